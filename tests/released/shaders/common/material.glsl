// What colours the part of a mesh that is being drawn.

uniform vec3 base_color;
uniform bool has_color_map;
uniform bool has_normal_map;
uniform sampler2D color_map;
uniform sampler2D normal_map;

// Pictures are stored from the top row, and v runs up from the bottom.
vec3 look_up(sampler2D map, vec2 uv) {
    return textureLod(map, vec2(uv.x, 1.0 - uv.y), 0.0).rgb;
}

vec3 material_color(vec2 uv) {
    return has_color_map ? base_color * look_up(color_map, uv) : base_color;
}

// In tangent space, and not of length 1.
vec3 mapped_normal(vec2 uv) {
    return has_normal_map ? 2.0 * look_up(normal_map, uv) - 1.0 : vec3(0.0, 0.0, 1.0);
}
