// The material of the mesh part that is being drawn: its base colour, colour map and normal map.

#include "common/paint.glsl"

#ifdef INSTANCING
#include "common/instancing.glsl"
uniform vec3 part_color;
#define base_color mix(part_color, instance_color.rgb, instance_color.a)
#else
uniform vec3 base_color;
#endif

uniform bool has_color_map;
uniform bool has_normal_map;
uniform sampler2D color_map;
uniform sampler2D normal_map;
// How far the normal map tilts the normals.
uniform float normal_scale;

vec3 look_up(sampler2D map, vec2 place) {
    return texture(map, from_top_left(place)).rgb;
}

vec3 material_color(vec2 uv) {
    if (!has_color_map) {
        return base_color;
    }
    return color_product(base_color, look_up(color_map, place_in_map(color_map_from_uv, uv)));
}

// The normal from the normal map, in tangent space. It is not normalised.
vec3 mapped_normal(vec2 uv) {
    if (!has_normal_map) {
        return vec3(0.0, 0.0, 1.0);
    }
    vec3 stored = 2.0 * look_up(normal_map, place_in_map(normal_map_from_uv, uv)) - 1.0;
    return stored * vec3(normal_scale, normal_scale, 1.0);
}
