#version 450 core
// Gives each corner its distance in pixels to the opposite edge, for the wireframe (Baerentzen and
// others, "Single-Pass Wireframe Rendering", 2006).
//
// The distance times w is linear in clip space, so that is what is handed on, and the fragment shader
// divides by w again. Nothing is divided here by a w that may be zero or negative, so it holds for
// triangles that cross the near plane; and it takes no angles, so it holds for slivers.

#include "common/transform.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in vec3 point_position[];
in vec3 point_normal[];
in vec2 point_uv[];
in vec3 point_color[];
in float point_level[];
#ifdef PATCH_EXTRAS
in vec3 point_extras[];
in vec4 point_tangent[];
#endif
#ifdef INSTANCING
in int point_instance[];
#endif

out Fragment {
    vec3 local_position;
    vec3 normal;
    vec2 uv;
    vec3 color;
    vec3 edge_distances_times_w;
    flat float level;
    // The triangle's area in local space. It is negative if the triangle faces the origin.
    flat float area;
} fragment;
#ifdef PATCH_EXTRAS
out vec3 fragment_extras;
out vec4 fragment_tangent;
#endif

void main() {
    vec3 points[3];
    for (int i = 0; i < 3; i++) {
        points[i] = gl_in[i].gl_Position.xyw * vec3(0.5 * picture_size, 1.0);
    }
    float volume = abs(dot(points[0], cross(points[1] - points[0], points[2] - points[0])));
    vec3 across = cross(point_position[1] - point_position[0], point_position[2] - point_position[0]);
    float area = 0.5 * length(across) * sign(dot(across, point_position[0]));

    for (int i = 0; i < 3; i++) {
#ifdef INSTANCING
        instance = point_instance[0];
#endif
        vec3 start = points[(i + 1) % 3];
        vec3 opposite_line = cross(start, points[(i + 2) % 3] - start);
        fragment.edge_distances_times_w = vec3(equal(ivec3(i), ivec3(0, 1, 2))) * volume / max(length(opposite_line.xy), 1e-20);
        fragment.local_position = point_position[i];
        fragment.normal = direction_of(view_from_local_normal * point_normal[i]);
        fragment.uv = point_uv[i];
        fragment.color = point_color[i];
        fragment.level = point_level[0];
        fragment.area = area;
#ifdef PATCH_EXTRAS
        mat3 linear = mat3(view_from_local);
        fragment_extras = point_extras[i];
        fragment_tangent = vec4(direction_of(linear * point_tangent[i].xyz), sign(determinant(linear)) * point_tangent[i].w);
#endif
        gl_Position = gl_in[i].gl_Position;
        EmitVertex();
    }
}
