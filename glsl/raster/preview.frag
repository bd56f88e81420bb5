#version 450 core
// The CPU renderers' shading modes for OpenGL, one subroutine each.

#include "common/extras.glsl"
#include "common/opacity.glsl"
#include "common/surface.glsl"
#include "common/fragment_point.glsl"
#include "lighting/pbr.glsl"

#ifndef INSTANCING
uniform uint first_triangle_of_mesh;
#endif
// The view-space depths that depth shading shows as white and as darkest.
uniform vec2 depth_range;
uniform vec4 layer_color;

out vec4 color;

uint triangle_in_scene() {
    return first_triangle_of_mesh + triangle_in_mesh();
}

uvec4 bytes_of(uint word) {
    return uvec4(word) >> uvec4(0, 8, 16, 24) & 255u;
}

vec3 random_color(uint triangle) {
    uint hash = (triangle ^ 0x9E3779B9u) * 0x7FEB352Du;
    hash = (hash ^ hash >> 15) * 0x846CA68Bu;
    return vec3(48u + bytes_of(hash ^ hash >> 16).xyz * 5u / 8u) / 255.0;
}

subroutine vec4 Shading();
subroutine uniform Shading shade;

subroutine(Shading) vec4 shade_flat() {
    return vec4(flat_color(), 1.0);
}

subroutine(Shading) vec4 shade_smooth() {
    return vec4(phong_color(), 1.0);
}

#ifdef WITH_PBR
subroutine(Shading) vec4 shade_pbr() {
    return vec4(pbr_of_point(surface_point(), surface_color(), surface_normal()), 1.0);
}
#endif

#ifdef WITH_LIGHTS
subroutine(Shading) vec4 shade_unlit() {
    return vec4(surface_color(), 1.0);
}
#endif

subroutine(Shading) vec4 shade_id() {
    return vec4(random_color(triangle_in_scene()), 1.0);
}

subroutine(Shading) vec4 shade_depth() {
    float share = (-surface.position.z - depth_range.x) / (depth_range.y - depth_range.x);
    return vec4(vec3(1.0 - 0.85 * clamp(share, 0.0, 1.0)), 1.0);
}

subroutine(Shading) vec4 shade_normal() {
    return vec4(0.5 * surface_normal() + 0.5, 1.0);
}

// Overdraw shading first paints the model black, and then adds this colour for every triangle at the pixel.
subroutine(Shading) vec4 shade_overdraw() {
    return layer_color;
}

subroutine(Shading) vec4 shade_black() {
    return vec4(0.0, 0.0, 0.0, 1.0);
}

// The triangle's index in the scene, one byte in each channel, for --ids.
subroutine(Shading) vec4 shade_index() {
    return vec4(bytes_of(triangle_in_scene())) / 255.0;
}

void main() {
    Extras extras = extras_at(texelFetch(triangles, int(triangle_in_mesh())).xyz, surface.position);
    color = with_opacity(shade(), surface.uv, extras.alpha);
}
