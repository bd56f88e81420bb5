#version 330 core
// Shows the colour that geometry.geom has chosen.

in vec3 shade;

out vec4 color;

void main() {
    color = vec4(shade, 1.0);
}
