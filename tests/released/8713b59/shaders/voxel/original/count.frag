#version 450 core
// Adds 1 to the count of the cell that the fragment lies in. Nothing is drawn.

#include "voxel/original/fragment.glsl"
#include "voxel/slab.glsl"

uniform bool discards;

void main() {
    if (discards && is_outside_box()) {
        discard;
    }
    ivec3 cell = ivec3(clamp(fragment.in_world, vec3(-1.0), vec3(dims)));
    int start = row_start(cell);
    if (start >= 0) {
        // Many fragments may reach one cell at the same moment.
        atomicAdd(words[start + cell.z], 1u);
    }
}
