#version 450 core
// Projects the triangle along its dominant axis, with a pixel for each column of cells, and dilates it so that every
// column that it touches gets a fragment.
//
// Pushing three edges outwards makes long spikes of a sliver. So the shape drawn is a parallelogram
// along the longest edge, which is never much larger than the triangle needs.

#include "voxel/lattice.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 4) out;

flat in ivec3 vertex[];

// The framebuffer's width and height.
uniform float columns;

// The triangle's corners in lattice steps, with their coordinates permuted so that z is the dominant axis.
out Triangle {
    flat ivec3 a;
    flat ivec3 b;
    flat ivec3 c;
    flat int axis;
} triangle;

// The dilation, in columns: half a column, and a little for the rasterizer's own snapping.
const float REACH = 0.625;

int dominant_axis() {
    ivec3 size = abs(cross_of(vertex[1] - vertex[0], vertex[2] - vertex[0]));
    if (size == ivec3(0)) {
        // A line or a point is best seen along the axis in which it is shortest.
        size = min(vertex[0], min(vertex[1], vertex[2])) - max(vertex[0], max(vertex[1], vertex[2]));
    }
    return size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;
}

void main() {
    int axis = dominant_axis();
    ivec3 a = with_depth_along(axis, vertex[0]);
    ivec3 b = with_depth_along(axis, vertex[1]);
    ivec3 c = with_depth_along(axis, vertex[2]);

    // Vectors are in columns from a, with x and y swapped if need be so that the triangle is longest in x.
    vec2 to_b = vec2(b.xy - a.xy) / CELL;
    vec2 to_c = vec2(c.xy - a.xy) / CELL;
    vec2 extent = max(abs(to_b - to_c), max(abs(to_b), abs(to_c)));
    bool is_swapped = extent.y > extent.x;
    to_b = is_swapped ? to_b.yx : to_b;
    to_c = is_swapped ? to_c.yx : to_c;

    vec2 longest = abs(to_b.x) > abs(to_c.x) ? to_b : to_c;
    longest = abs(to_b.x - to_c.x) > abs(longest.x) ? to_b - to_c : longest;
    float slope = longest.x == 0.0 ? 0.0 : longest.y / longest.x;
    vec2 xs = vec2(to_b.x, to_c.x);
    vec2 heights = vec2(to_b.y, to_c.y) - slope * xs;
    vec2 margin = REACH * vec2(1.0, 1.0 + abs(slope));
    vec2 low = min(vec2(0.0), vec2(min(xs.x, xs.y), min(heights.x, heights.y))) - margin;
    vec2 high = max(vec2(0.0), vec2(max(xs.x, xs.y), max(heights.x, heights.y))) + margin;

    for (int corner = 0; corner < 4; corner++) {
        vec2 point = mix(low, high, bvec2(corner & 1, corner & 2));
        point.y += slope * point.x;
        vec2 unit = 2.0 * ((is_swapped ? point.yx : point) + vec2(a.xy) / CELL) / columns - 1.0;
        // Row 0 is at the top.
        gl_Position = vec4(unit.x, -unit.y, 0.5, 1.0);
        triangle.a = a;
        triangle.b = b;
        triangle.c = c;
        triangle.axis = axis;
        EmitVertex();
    }
}
