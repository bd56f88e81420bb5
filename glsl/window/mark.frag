#version 450 core
// Gives one pixel of an overlay line the colour that window/mark.vert passes on.

flat in vec4 mark_color;

out vec4 color;

void main() {
    color = mark_color;
}
