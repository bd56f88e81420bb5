#version 450 core
// The report's three steps: one axis for every triangle, the dominant axis of each, and conservative
// rasterization (Hasselgren, Akenine-Moller and Ohlsson, GPU Gems 2, chapter 42).

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in vec3 vertex[];

// 0, 1 or 2 to look along x, y or z; otherwise each triangle's dominant one.
uniform int fixed_axis;
uniform bool dilates;
uniform ivec3 dims;
// What each view takes in, in cells: the mesh's box and a little more.
uniform vec3 view_centre;
uniform vec3 view_reach;

out Fragment {
    vec3 in_cells;
    vec2 in_picture;
    flat vec4 box;
} fragment;

// The two coordinates that run across and up the view along an axis.
vec2 seen_along(int axis, vec3 v) {
    return axis == 0 ? v.zy : axis == 1 ? v.xz : v.xy;
}

float cross_of(vec2 a, vec2 b) {
    return a.x * b.y - a.y * b.x;
}

void main() {
    vec3 size = abs(cross(vertex[1] - vertex[0], vertex[2] - vertex[0]));
    int dominant = size.x > max(size.y, size.z) ? 0 : size.y > max(size.x, size.z) ? 1 : 2;
    int axis = fixed_axis >= 0 ? fixed_axis : dominant;
    vec2 points[3];
    for (int i = 0; i < 3; i++) {
        points[i] = seen_along(axis, (vertex[i] - view_centre) / view_reach);
    }
    float area = abs(cross_of(points[1] - points[0], points[2] - points[0]));
    if (area == 0.0) {
        return;
    }

    // The report calls this half a pixel, but it is half a cell, and a cell is many pixels. Cells
    // that only the dilated triangle reaches are its wrong ones.
    vec2 half_cell = dilates ? 1.0 / seen_along(axis, vec3(dims)) : vec2(0.0);
    vec4 box = vec4(min(points[0], min(points[1], points[2])) - half_cell, max(points[0], max(points[1], points[2])) + half_cell);

    // Pushing an edge outwards takes the weight of the corner opposite it below zero, by this much.
    vec3 pushes;
    for (int i = 0; i < 3; i++) {
        pushes[i] = dot(half_cell, abs(points[(i + 2) % 3] - points[(i + 1) % 3]).yx) / area;
    }
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        int k = (i + 2) % 3;
        fragment.in_cells = vertex[i] + pushes[j] * (vertex[i] - vertex[j]) + pushes[k] * (vertex[i] - vertex[k]);
        fragment.in_picture = points[i] + pushes[j] * (points[i] - points[j]) + pushes[k] * (points[i] - points[k]);
        fragment.box = box;
        gl_Position = vec4(fragment.in_picture, 0.5, 1.0);
        EmitVertex();
    }
}
