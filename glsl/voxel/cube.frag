#version 450 core
// Shades a cell as a cube. Each face has a tone of its own, and darkens towards the corners where other cells stand in
// front of it (Lysenko, "Ambient occlusion for Minecraft-like worlds", 2013). Details fade as the cell nears the size
// of a pixel, where they would only make moire.

#include "voxel/cell.glsl"

// The grid, at one bit a cell: rows along z, in order of x and then y.
uniform usamplerBuffer grid_bits;
uniform ivec3 grid_dims;
// The high corner of the part of the grid that is shown, exclusive. It is zero if grid_bits was not uploaded.
uniform ivec3 grid_high;

out vec4 color;

// The direction to the light, in view space: above, and a little to the left.
const vec3 TO_SKY = vec3(-0.36, 0.8, 0.48);

float is_filled(ivec3 cell) {
    if (any(lessThan(cell, ivec3(0))) || any(greaterThanEqual(cell, grid_high))) {
        return 0.0;
    }
    int words_a_row = 2 * ((grid_dims.z + 63) / 64);
    uint word = texelFetch(grid_bits, (cell.x * grid_dims.y + cell.y) * words_a_row + cell.z / 32).x;
    return float((word >> (cell.z % 32)) & 1u);
}

// The occlusion by neighbouring cells, from 0 to 1. Only the three cells around the face's nearest corner count, each
// weighted by how near it is.
float corner_shadow() {
    vec3 normal = fragment.normal;
    vec3 across = abs(normal.yzx);
    vec3 down = abs(normal.zxy);
    vec2 place = vec2(dot(fragment.in_cell, across), dot(fragment.in_cell, down));
    ivec3 before = ivec3(floor(fragment.centre + normal));
    ivec3 step_across = ivec3(across) * (place.x < 0.0 ? -1 : 1);
    ivec3 step_down = ivec3(down) * (place.y < 0.0 ? -1 : 1);

    vec2 sides = vec2(is_filled(before + step_across), is_filled(before + step_down));
    float corner = max(is_filled(before + step_across + step_down), sides.x * sides.y);
    vec2 nearness = min(abs(place), 0.5);
    return mix(sides.x * nearness.x, mix(sides.y, corner, nearness.x), nearness.y) / 0.75;
}

float rim(float pixel) {
    vec3 to_rims = 0.5 - abs(fragment.in_cell) + abs(fragment.normal);
    return 1.0 - smoothstep(0.0, 0.015 + 0.6 * pixel, min(to_rims.x, min(to_rims.y, to_rims.z)));
}

void main() {
    // The width of a pixel, in cells.
    float pixel = pixel_width_at(-view_position(fragment.centre).z) / length(view_from_local[0].xyz);
    vec3 normal = direction_of(view_from_local_normal * fragment.normal);
    float tone = 0.72 + 0.32 * dot(normal, TO_SKY);
    tone *= 1.0 - 0.5 * corner_shadow() * (1.0 - smoothstep(0.2, 0.6, pixel));
    tone *= 1.0 - 0.25 * rim(pixel) * (1.0 - smoothstep(0.06, 0.14, pixel));
    color = vec4(fragment.color * tone, 1.0);
}
