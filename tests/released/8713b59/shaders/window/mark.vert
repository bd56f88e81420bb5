#version 450 core
// One pixel of a line that is laid over a finished picture, such as the frozen camera's frustum.

#include "common/transform.glsl"

layout(location = 0) in ivec2 pixel;
layout(location = 1) in vec4 color;

flat out vec4 mark_color;

void main() {
    mark_color = vec4(color.rgb * color.a, color.a);
    gl_Position = clip_of_pixel(vec2(pixel) + 0.5);
}
