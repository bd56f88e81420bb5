// Alpha testing, which cuts holes, and alpha blending, for translucent surfaces. src/gpu/scene/layers.rs gives the order in
// which they are drawn, and src/mesh/material.rs has the same rules on the CPU.

#include "common/paint.glsl"

uniform float alpha_factor;
uniform bool has_opacity_map;
uniform sampler2D opacity_map;
uniform mat3 opacity_map_from_uv;

// Whether alpha also scales the surface's coverage: the fraction of a pixel that it hides.
uniform bool is_blended;
// The surface's coverage where its alpha is 1. It is less than 1 for glass.
uniform float full_coverage;

// The values of `layer`, which selects the fragments that a draw keeps: all, the opaque ones, or the translucent ones.
const int WHOLE_SURFACE = 0;
const int SOLID_PART = 1;
const int TRANSLUCENT_PART = 2;

#ifdef WITHOUT_OPACITY
const int layer = WHOLE_SURFACE;
const float alpha_cutoff = 0.0;
#else
uniform int layer;
// There is a hole where alpha is below this.
uniform float alpha_cutoff;
#endif

// Applies the alpha test, and in the translucent layer premultiplies `color` by its coverage. Call this last: it may
// discard the fragment, after which no texture can be filtered.
vec4 with_opacity(vec4 color, vec2 uv, float vertex_alpha) {
    // The alpha test uses alphas.x, sampled without mipmaps, so that a hole is the same in every view.
    vec2 alphas = vec2(alpha_factor * vertex_alpha);
    if (has_opacity_map) {
        vec2 place = from_top_left(place_in_map(opacity_map_from_uv, uv));
        alphas *= vec2(textureLod(opacity_map, place, 0.0).a, texture(opacity_map, place).a);
    }
    float coverage = full_coverage * (is_blended ? min(alphas.y, 1.0) : 1.0);
    bool is_hole = alpha_cutoff > 0.0 && alphas.x < alpha_cutoff;
    bool is_solid = coverage > 254.5 / 255.0;
    if (is_hole || (layer == SOLID_PART && !is_solid) || (layer == TRANSLUCENT_PART && is_solid)) {
        discard;
    }
    return layer == TRANSLUCENT_PART ? min(color, 1.0) * coverage : color;
}
