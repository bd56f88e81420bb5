#version 450 core
// Lays the gathered lines over the picture.

uniform sampler2D mask;
uniform vec4 line_color;

out vec4 color;

void main() {
    color = line_color * texelFetch(mask, ivec2(gl_FragCoord.xy), 0).r;
}
