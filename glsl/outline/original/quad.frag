#version 450 core
// Fills a candidate quad with the line's colour. A quad has fragments only if the vertex shader opened it.

uniform vec4 line_color;

out vec4 color;

void main() {
    color = line_color;
}
