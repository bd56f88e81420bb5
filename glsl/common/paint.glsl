// A material's texture transforms, the multiplication of its colours, and its emission.
// src/scene/paint.rs does the same on the CPU.

#include "common/srgb.glsl"

uniform mat3 color_map_from_uv;
uniform mat3 normal_map_from_uv;
uniform mat3 emission_map_from_uv;

// Whether colours are multiplied and interpolated in linear light, as in glTF. The other formats use sRGB values as
// they are.
#ifdef WITHOUT_LIGHT_MIXING
const bool mixes_as_light = false;
#else
uniform bool mixes_as_light;
#endif

#ifdef WITHOUT_EMISSION
const vec3 emission = vec3(0.0);
#else
uniform vec3 emission;
#endif
uniform bool has_emission_map;
uniform sampler2D emission_map;

vec2 place_in_map(mat3 map_from_uv, vec2 uv) {
    return (map_from_uv * vec3(uv, 1.0)).xy;
}

// Pictures are stored from the top row, and v runs up from the bottom.
vec2 from_top_left(vec2 place) {
    return vec2(place.x, 1.0 - place.y);
}

vec3 color_product(vec3 first, vec3 second) {
    return mixes_as_light ? srgb_from_linear(srgb_to_linear(first) * srgb_to_linear(second)) : first * second;
}

// Multiplies `color` by a vertex colour, which is already linear if `mixes_as_light` is set.
vec3 with_vertex_color(vec3 color, vec3 vertex_color) {
    return mixes_as_light ? srgb_from_linear(srgb_to_linear(color) * vertex_color) : color * vertex_color;
}

vec3 with_emission(vec3 lit, vec2 uv) {
    if (emission == vec3(0.0)) {
        return lit;
    }
    vec3 emitted = srgb_to_linear(emission);
    if (has_emission_map) {
        emitted *= srgb_to_linear(texture(emission_map, from_top_left(place_in_map(emission_map_from_uv, uv))).rgb);
    }
    return srgb_from_linear(srgb_to_linear(lit) + emitted);
}
