#version 450 core
// A mark has one colour.

flat in vec4 mark_color;

out vec4 color;

void main() {
    color = mark_color;
}
