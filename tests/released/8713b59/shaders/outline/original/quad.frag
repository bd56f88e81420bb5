#version 450 core
// A candidate quad has fragments only if it was opened.

uniform vec4 line_color;

out vec4 color;

void main() {
    color = line_color;
}
