#version 450 core
// The rectangle of one layer of cells, from no vertex data. Its local space is in cells.

#include "common/transform.glsl"

uniform vec2 slice_size;

const vec2 CORNERS[6] = vec2[](vec2(0, 0), vec2(1, 0), vec2(1, 1), vec2(0, 0), vec2(1, 1), vec2(0, 1));

out vec2 in_cells;

void main() {
    in_cells = CORNERS[gl_VertexID] * slice_size;
    gl_Position = clip_from_local * vec4(in_cells, 0.0, 1.0);
    // A small depth bias, so that the slice is drawn over a flat mesh in its own plane.
    gl_Position.z *= 1.0001;
}
