#version 450 core
// A vertex of the remeshed solid. Its local space is in cells from the grid's low corner.

#include "common/transform.glsl"

layout(location = 0) in vec3 position;

out vec3 in_cells;
out vec3 in_view;

void main() {
    in_cells = position;
    in_view = view_position(position);
    gl_Position = clip_from_local * vec4(position, 1.0);
}
