#version 450 core
// Transforms a mesh's vertices into view space, for any fragment shader that includes common/surface.glsl.

#include "common/transform.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;
layout(location = 4) in vec4 tangent;

out Surface {
    vec3 position;
    vec3 normal;
    vec4 tangent;
    vec2 uv;
    vec3 color;
} surface;

void main() {
#ifdef INSTANCING
    instance = gl_InstanceID;
#endif
    mat3 linear = mat3(view_from_local);
    surface.position = view_position(position);
    surface.normal = direction_of(view_from_local_normal * normal);
    surface.tangent = vec4(direction_of(linear * tangent.xyz), determinant(linear) < 0.0 ? -tangent.w : tangent.w);
    surface.uv = uv;
    surface.color = color;
    gl_Position = clip_from_local * vec4(position, 1.0);
}
