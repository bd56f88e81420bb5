#version 450 core
// The surface between the lines, with a subroutine for each --shading.

#include "common/extras.glsl"
#include "common/opacity.glsl"
#include "common/paint.glsl"
#include "common/surface.glsl"
#include "common/fragment_point.glsl"
#include "lighting/incoming.glsl"
#include "lighting/pbr.glsl"
#include "outline/grazing.glsl"

uniform vec4 background;

out vec4 color;

Extras extras_here() {
    return extras_at(texelFetch(triangles, int(triangle_in_mesh())).xyz, surface.position);
}

subroutine vec4 Shading();
subroutine uniform Shading shade;

subroutine(Shading) vec4 shade_smooth() {
    return vec4(phong_color(), 1.0);
}

subroutine(Shading) vec4 shade_flat() {
    return vec4(flat_color(), 1.0);
}

subroutine(Shading) vec4 shade_toon() {
    // Toon shading ignores the normal map, whose detail would fray the bands.
    float facing = dot(direction_of(surface.normal), light_direction) * (gl_FrontFacing ? 1.0 : -1.0);
    float light = 0.5 + 0.27 * smoothstep(0.24, 0.26, facing) + 0.23 * smoothstep(0.69, 0.71, facing);
    vec2 emission_uv = emission_map_is_on_second_uv ? extras_here().second_uv : surface.uv;
    vec3 lit = banded_color(surface.position, surface_color(), 0.5, light - 0.5);
    return vec4(material_is_unlit ? lit : with_emission(lit, emission_uv), 1.0);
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

subroutine(Shading) vec4 shade_none() {
    return background;
}

void main() {
    float facing = dot(direction_of(surface.normal), direction_to_eye(surface.position));
    color = with_opacity(with_grazing_lines(shade(), facing), surface.uv, extras_here().alpha);
}
