#version 450 core
// Projects the ends of the cage's edges.

#include "common/transform.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 color;

out vec4 edge_color;

void main() {
    edge_color = color;
    gl_Position = clip_from_local * vec4(position, 1.0);
    // An edge that lies in the surface is to win the depth test.
    gl_Position.z *= 1.001;
}
