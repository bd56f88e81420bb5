#version 450 core
// Gives each corner its height in pixels over the opposite edge. Interpolated across the triangle, the
// three heights become a fragment's distances to the three edges (Baerentzen and others, "Single-Pass
// Wireframe Rendering", 2006).
//
//              2
//             /|\          a, b and c are the sides opposite corners 0, 1 and 2.
//          b / | \ a       The height of corner 2 is b sin(alpha).
//           /  |  \
//    alpha 0-------1 beta
//              c

#include "common/transform.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in vec3 point_position[];
in vec3 point_normal[];

out Fragment {
    vec3 position;
    vec3 normal;
    // These are screen-space distances, so they must not be corrected for perspective.
    noperspective vec3 edge_distances;
} fragment;

// The angle between two sides, by the law of cosines. Pass 3 makes triangles with no area, which would take acos() out
// of its range.
float angle_between(float side, float other_side, float opposite) {
    float cosine = (side * side + other_side * other_side - opposite * opposite) / max(2.0 * side * other_side, 1e-12);
    return acos(clamp(cosine, -1.0, 1.0));
}

void main() {
    vec2 pixels[3];
    for (int i = 0; i < 3; i++) {
        pixels[i] = pixel_of(gl_in[i].gl_Position);
    }
    float a = distance(pixels[1], pixels[2]);
    float b = distance(pixels[2], pixels[0]);
    float c = distance(pixels[0], pixels[1]);
    float alpha = angle_between(b, c, a);
    float beta = angle_between(a, c, b);
    vec3 heights = abs(vec3(c * sin(beta), c * sin(alpha), b * sin(alpha)));

    for (int i = 0; i < 3; i++) {
        // A corner lies on the other two edges.
        vec3 distances = vec3(0.0);
        distances[i] = heights[i];
        fragment.edge_distances = distances;
        fragment.position = point_position[i];
        fragment.normal = point_normal[i];
        gl_Position = gl_in[i].gl_Position;
        EmitVertex();
    }
}
