#version 450 core
// Passes the vertices on. They are projected by the geometry shader, which sees the whole triangle.

// The vertex position, in cells from the grid's low corner.
layout(location = 0) in vec3 position;

out vec3 vertex;

void main() {
    vertex = position;
}
