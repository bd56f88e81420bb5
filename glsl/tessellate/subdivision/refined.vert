#version 450 core
// Projects a mesh that was subdivided or displaced on the CPU. Its outputs are those of an evaluation shader.

#include "common/transform.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;
layout(location = 4) in vec3 extras;

uniform float most_level;

out vec3 point_position;
out vec3 point_normal;
out vec2 point_uv;
out vec3 point_color;
out vec3 point_extras;
out vec3 point_place;
out float point_level;
#ifdef INSTANCING
out int point_instance;
#endif

void main() {
#ifdef INSTANCING
    instance = gl_InstanceID;
    point_instance = instance;
#endif
    point_position = position;
    point_normal = normal;
    point_uv = uv;
    point_color = color;
    point_extras = extras;
    point_place = vec3(0.0);
    point_level = most_level;
    gl_Position = clip_from_local * vec4(position, 1.0);
}
