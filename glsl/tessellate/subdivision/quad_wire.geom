#version 450 core
// Measures each triangle for the wireframe, as tessellate/wire.geom does, but leaves out the diagonals of quads.

#include "common/transform.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in vec3 point_position[];
in vec3 point_normal[];
in vec2 point_uv[];
in vec3 point_color[];
in vec3 point_extras[];
in vec3 point_place[];
in float point_level[];
#ifdef INSTANCING
in int point_instance[];
#endif

// Whether each triangle is half of a quad, with the diagonal opposite its first corner.
uniform bool draws_halves;

out Fragment {
    vec3 local_position;
    vec3 normal;
    vec2 uv;
    vec3 color;
    vec3 edge_distances_times_w;
    flat float level;
    flat float area;
} fragment;
#ifdef PATCH_EXTRAS
out vec3 fragment_extras;
out vec4 fragment_tangent;
#endif

// Whether the edge opposite a corner runs along neither u nor v.
bool is_slanted(int corner) {
    vec2 run = abs(point_place[(corner + 1) % 3].xy - point_place[(corner + 2) % 3].xy);
    return min(run.x, run.y) > 1e-3;
}

void main() {
    vec3 points[3];
    for (int i = 0; i < 3; i++) {
        points[i] = gl_in[i].gl_Position.xyw * vec3(0.5 * picture_size, 1.0);
    }
    float volume = abs(dot(points[0], cross(points[1] - points[0], points[2] - points[0])));
    // Each corner's distance in pixels to the opposite edge, times its w.
    vec3 heights;
    for (int i = 0; i < 3; i++) {
        vec3 start = points[(i + 1) % 3];
        heights[i] = volume / max(length(cross(start, points[(i + 2) % 3] - start).xy), 1e-20);
    }

    // A triangle with just one slanted edge is half of a cell of the tessellator's grid.
    vec3 slanted = vec3(is_slanted(0), is_slanted(1), is_slanted(2));
    vec3 diagonal = draws_halves ? vec3(1.0, 0.0, 0.0) : slanted * float(slanted.x + slanted.y + slanted.z == 1.0);
    // The diagonal is given one distance everywhere, that of its corner. So it is not drawn, and the fragment shader
    // still learns how large the triangle is.
    float apex_w = dot(diagonal, vec3(points[0].z, points[1].z, points[2].z));
    float beyond_diagonal = dot(diagonal, heights) / max(apex_w, 1e-6);

    for (int i = 0; i < 3; i++) {
#ifdef INSTANCING
        instance = point_instance[0];
#endif
        vec3 own = heights * vec3(equal(ivec3(i), ivec3(0, 1, 2)));
        fragment.edge_distances_times_w = mix(own, vec3(beyond_diagonal * points[i].z), greaterThan(diagonal, vec3(0.0)));
        fragment.local_position = point_position[i];
        fragment.normal = direction_of(view_from_local_normal * point_normal[i]);
        fragment.uv = point_uv[i];
        fragment.color = point_color[i];
        fragment.level = point_level[0];
        fragment.area = 0.0;
#ifdef PATCH_EXTRAS
        fragment_extras = point_extras[i];
        fragment_tangent = vec4(0.0);
#endif
        gl_Position = gl_in[i].gl_Position;
        EmitVertex();
    }
}
