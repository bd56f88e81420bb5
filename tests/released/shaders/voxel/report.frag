#version 450 core
// Counts the fragments that fall in each cell, in 32 bits a cell.

#include "voxel/slab.glsl"

in Fragment {
    vec3 in_cells;
    vec2 in_picture;
    flat vec4 box;
} fragment;

// Without this, the corners of dilated triangles stand out as spikes.
uniform bool discards;

void main() {
    if (discards && (any(lessThan(fragment.in_picture, fragment.box.xy)) || any(greaterThan(fragment.in_picture, fragment.box.zw)))) {
        discard;
    }
    ivec3 cell = ivec3(clamp(fragment.in_cells, vec3(-1.0), vec3(dims)));
    int start = row_start(cell);
    if (start >= 0) {
        atomicAdd(words[start + cell.z], 1u);
    }
}
