#version 450 core
// The report's lighting is done in tangent space, so each vertex transforms the directions to the light and to the eye
// into that space.

#include "common/transform.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;
layout(location = 4) in vec4 tangent;

// The light's position in view space.
uniform vec3 light_position;

out Lit {
    vec3 to_light;
    vec3 to_eye;
    vec2 uv;
    vec3 color;
} lit;

void main() {
#ifdef INSTANCING
    instance = gl_InstanceID;
#endif
    vec3 n = direction_of(view_from_local_normal * normal);
    // Without a normal map there are no tangents, and any frame will do.
    vec3 spare = cross(n, abs(n.x) < 0.9 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0));
    vec3 t = direction_of(tangent.w == 0.0 ? spare : mat3(view_from_local) * tangent.xyz);
    vec3 b = direction_of(cross(n, t)) * (tangent.w < 0.0 ? -1.0 : 1.0);
    mat3 tangent_from_view = transpose(mat3(t, b, n));

    // As in the report, the eye is a point even under the parallel projection.
    vec3 here = view_position(position);
    lit.to_light = tangent_from_view * direction_of(light_position - here);
    lit.to_eye = tangent_from_view * direction_of(-here);
    lit.uv = uv;
    lit.color = color;
    gl_Position = clip_from_local * vec4(position, 1.0);
}
