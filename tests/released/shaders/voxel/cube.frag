#version 450 core
// A cell as a cube, with darker rims while it is large enough to show them.

#include "voxel/cell.glsl"

out vec4 color;

void main() {
    vec3 to_rims = 0.5 - abs(fragment.in_cell) + abs(fragment.normal);
    float pixel = max(length(fwidth(fragment.in_cell)), 1e-6);
    float rim = 1.0 - smoothstep(0.0, 0.04 + 0.5 * pixel, min(to_rims.x, min(to_rims.y, to_rims.z)));
    color = vec4(lit(fragment.in_cell, fragment.normal) * (1.0 - 0.35 * rim * (1.0 - smoothstep(0.2, 0.7, pixel))), 1.0);
}
