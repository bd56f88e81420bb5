#version 450 core
// Composites the line mask over the picture, with specks removed.

#include "outline/specks.glsl"

uniform sampler2D mask;
uniform vec4 line_color;

out vec4 color;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 ink = texelFetch(mask, pixel, 0).rg;
    if (MAY_HAVE_SPECKS && ink.r > ink.g && is_in_speck(mask, pixel)) {
        ink.r = ink.g;
    }
    color = line_color * ink.r;
}
