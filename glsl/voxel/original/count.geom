#version 450 core
// Projects each triangle along its dominant axis, and dilates it so that the rasterizer misses no pixel that it touches
// (Hasselgren, Akenine-Moller and Ohlsson, "Conservative Rasterization", GPU Gems 2, 2005). The world is measured in
// cells, from the grid's low corner.

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in vec3 vertex[];

// The three cameras look along x, y and z; src/voxel/original/cameras.rs sets them up. They are not one
// array of structs, because Mesa 22 reads a vec2 in such a uniform as zero.
uniform mat4 clip_from_world[3];
uniform mat4 world_from_clip[3];
// How far each camera's triangles are dilated, in clip space. The report makes it half a cell, and a cell is many
// pixels: that is where its extra cells come from.
uniform vec2 half_pixel[3];
// The camera for all triangles, or -1 for each triangle's dominant axis.
uniform int only_camera;
uniform bool is_conservative;

out Fragment {
    vec3 in_world;
    vec2 in_clip;
    // The triangle's expanded bounding box in clip space: the low corner in xy, and the high one in zw.
    flat vec4 box;
    flat int best_camera;
} fragment;

// A triangle's projected area along an axis is in proportion to its normal's component on that axis.
int choose_camera() {
    vec3 shadows = abs(cross(vertex[1] - vertex[0], vertex[2] - vertex[0]));
    if (shadows.x > max(shadows.y, shadows.z)) {
        return 0;
    }
    return shadows.y > max(shadows.x, shadows.z) ? 1 : 2;
}

vec4 box_around(vec4 corners[3], vec2 margin) {
    vec2 low = min(corners[0].xy, min(corners[1].xy, corners[2].xy));
    vec2 high = max(corners[0].xy, max(corners[1].xy, corners[2].xy));
    return vec4(low - margin, high + margin);
}

// In the space of (x, y, w), an edge and the origin span a plane. The dot product of its normal with
// (x, y, 1) is 0 on the edge, and negative inside a counter-clockwise triangle. Lowering that product by
// the most that it changes from a pixel's centre to a corner moves the edge outward.
vec3 moved_edge_plane(vec4 from, vec4 to, vec2 reach) {
    vec3 plane = cross(to.xyw - from.xyw, from.xyw);
    plane.z -= dot(reach, abs(plane.xy));
    return plane;
}

// Two edge planes meet in a line through the origin, and the new corner is where that has w = 1.
// Its depth is that of the triangle's own plane there.
vec4 corner_between(vec3 edge_plane, vec3 next_edge_plane, vec4 triangle_plane) {
    vec3 line = cross(edge_plane, next_edge_plane);
    vec2 place = line.xy / line.z;
    float depth = -(dot(triangle_plane.xy, place) + triangle_plane.w) / triangle_plane.z;
    return vec4(place, depth, 1.0);
}

void main() {
    int best_camera = choose_camera();
    int camera = only_camera >= 0 ? only_camera : best_camera;
    vec4 corners[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = clip_from_world[camera] * vec4(vertex[i], 1.0);
    }

    vec3 normal = cross(corners[1].xyz - corners[0].xyz, corners[2].xyz - corners[0].xyz);
    if (normal.z == 0.0) {
        return;
    }
    vec4 triangle_plane = vec4(normal, -dot(normal, corners[0].xyz));
    // The edges of a triangle that is seen from behind would move inward.
    if (normal.z < 0.0) {
        corners = vec4[](corners[0], corners[2], corners[1]);
    }

    vec4 box = box_around(corners, half_pixel[camera]);
    if (is_conservative) {
        vec3 edge_planes[3];
        for (int i = 0; i < 3; i++) {
            edge_planes[i] = moved_edge_plane(corners[(i + 2) % 3], corners[i], half_pixel[camera]);
        }
        for (int i = 0; i < 3; i++) {
            corners[i] = corner_between(edge_planes[i], edge_planes[(i + 1) % 3], triangle_plane);
        }
    }

    for (int i = 0; i < 3; i++) {
        fragment.in_world = (world_from_clip[camera] * corners[i]).xyz;
        fragment.in_clip = corners[i].xy;
        fragment.box = box;
        fragment.best_camera = best_camera;
        gl_Position = corners[i];
        EmitVertex();
    }
}
