#version 450 core
// Colours the cage's edges. They are drawn faintly through the surface, and then fully where they are in front of it.

in vec4 edge_color;

uniform float opacity;

out vec4 color;

void main() {
    color = opacity * edge_color;
}
