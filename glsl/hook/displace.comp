#version 450 core
// Runs the hook of hook/displace.glsl on a batch of vertices.

#include "hook/displace.glsl"

layout(local_size_x = 64) in;

struct Vertex {
    vec3 position;
    float u;
    vec3 normal;
    float v;
};

layout(std430, binding = 0) readonly buffer Vertices {
    Vertex vertices[];
};

layout(std430, binding = 1) writeonly buffer Moved {
    vec4 moved[];
};

uniform uint vertex_count;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < vertex_count) {
        Vertex vertex = vertices[index];
        moved[index] = vec4(displace(vertex.position, vertex.normal, vec2(vertex.u, vertex.v)), 1.0);
    }
}
