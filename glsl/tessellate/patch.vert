#version 450 core
// Passes the corners on unchanged. They are projected only after the patch has been subdivided.

#include "tessellate/corner.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;
layout(location = 4) in vec3 next_edge_normal;
layout(location = 5) in vec3 previous_edge_normal;
#ifdef PATCH_EXTRAS
layout(location = 6) in vec3 extras;
layout(location = 7) in vec4 tangent;
#endif

out Corner vertex;
#ifdef INSTANCING
out int vertex_instance;
#endif

void main() {
#ifdef INSTANCING
    vertex_instance = gl_InstanceID;
#endif
#ifdef PATCH_EXTRAS
    vertex = Corner(position, normal, uv, color, next_edge_normal, previous_edge_normal, extras, tangent);
#else
    vertex = Corner(position, normal, uv, color, next_edge_normal, previous_edge_normal);
#endif
}
