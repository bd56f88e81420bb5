#version 450 core
// Passes a patch's sixteen control points on unchanged.

#include "tessellate/subdivision/patch.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;
layout(location = 4) in vec3 extras;

out ControlPoint vertex;
out int vertex_patch;
#ifdef INSTANCING
out int vertex_instance;
#endif

void main() {
#ifdef INSTANCING
    vertex_instance = gl_InstanceID;
#endif
    vertex = ControlPoint(position, normal, uv, color, extras);
    vertex_patch = gl_VertexID / 16;
}
