#version 450 core
// Projection waits for the geometry shader, which sees the whole triangle.

// In cells from the grid's low corner.
layout(location = 0) in vec3 position;

out vec3 vertex;

void main() {
    vertex = position;
}
