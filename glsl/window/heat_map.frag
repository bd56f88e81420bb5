#version 450 core
// A heat map of the pixels in which picture A differs from B, over a dim grey copy of A. src/picture/difference.rs does
// the same on the CPU.

#include "common/heat.glsl"

// Both pictures have premultiplied alpha.
uniform sampler2D picture_a;
uniform sampler2D picture_b;
// The largest difference in a channel that is ignored, in levels from 0 to 255.
uniform float tolerance;

out vec4 color;

vec4 levels_of(vec4 pixel) {
    return round(255.0 * vec4(pixel.rgb / max(pixel.a, 1e-6), pixel.a));
}

void main() {
    vec4 a = texelFetch(picture_a, ivec2(gl_FragCoord.xy), 0);
    vec4 b = texelFetch(picture_b, ivec2(gl_FragCoord.xy), 0);
    vec4 errors = abs(levels_of(a) - levels_of(b));
    float error = max(max(errors.r, errors.g), max(errors.b, errors.a));
    vec3 dim_grey = vec3(a.r + a.g + a.b) / 15.0;
    color = vec4(error > tolerance ? heat(sqrt(error / 255.0)) : dim_grey, 1.0);
}
