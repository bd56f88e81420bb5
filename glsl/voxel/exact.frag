#version 450 core
// Tests the cells of one column against the triangle with the separating-axis test (Akenine-Moller, "Fast 3D
// Triangle-Box Overlap Testing", 2001), and sets the bits of those that overlap. Every deciding step is exact, and none
// needs doubles, which Intel's Xe lacks.

#include "voxel/lattice.glsl"
#include "voxel/slab.glsl"

in Triangle {
    flat ivec3 a;
    flat ivec3 b;
    flat ivec3 c;
    flat int axis;
} triangle;

// Whether the normal of the edge from a to b is a separating axis for a triangle and a cell, in two dimensions. The
// cell's low corner is at the origin. An end of the cell's projected interval is open if only its high sides reach it.
bool edge_separates(ivec2 a, ivec2 b, ivec2 c) {
    ivec2 normal = ivec2(a.y - b.y, b.x - a.x);
    int of_edge = normal.x * a.x + normal.y * a.y;
    int of_apex = normal.x * c.x + normal.y * c.y;
    ivec2 up = max(normal, 0);
    ivec2 down = min(normal, 0);
    return min(of_edge, of_apex) > max(CELL * (up.x + up.y) - 1, 0) || max(of_edge, of_apex) < min(CELL * (down.x + down.y) + 1, 0);
}

bool shadows_meet(ivec2 a, ivec2 b, ivec2 c) {
    return !(edge_separates(a, b, c) || edge_separates(b, c, a) || edge_separates(c, a, b));
}

// The exact sign of a dot product of up to 46 bits. Floats give the sign of a large product, and a small one fits in
// the low 32 bits.
int sign_of_dot(ivec3 a, ivec3 b) {
    float rough = dot(vec3(a), vec3(b));
    uvec3 low_bits = uvec3(a) * uvec3(b);
    return abs(rough) > 1e9 ? int(sign(rough)) : sign(int(low_bits.x + low_bits.y + low_bits.z));
}

// Whether the plane through the point passes between the cell's highest and lowest corners along the normal. Only the
// corner at the origin belongs to the cell.
bool plane_meets(ivec3 normal, ivec3 point) {
    ivec3 highest = CELL * ivec3(greaterThan(normal, ivec3(0)));
    ivec3 lowest = CELL * ivec3(lessThan(normal, ivec3(0)));
    bool is_under_highest = sign_of_dot(normal, highest - point) >= int(highest != ivec3(0));
    bool is_over_lowest = sign_of_dot(normal, point - lowest) >= int(lowest != ivec3(0));
    return is_under_highest && is_over_lowest;
}

void main() {
    ivec2 column = ivec2(gl_FragCoord.xy);
    ivec3 corner = ivec3(column * CELL, 0);
    ivec3 a = triangle.a - corner;
    ivec3 b = triangle.b - corner;
    ivec3 c = triangle.c - corner;
    ivec3 low = min(a, min(b, c)) >> CELL_BITS;
    ivec3 high = max(a, max(b, c)) >> CELL_BITS;
    if (any(greaterThan(low.xy, ivec2(0))) || any(lessThan(high.xy, ivec2(0))) || !shadows_meet(a.xy, b.xy, c.xy)) {
        return;
    }

    // Seen along its dominant axis, the plane passes through three cells of a column at most.
    ivec3 normal = cross_of(b - a, c - a);
    if (normal.z != 0) {
        vec2 slope = vec2(normal.xy) / float(normal.z);
        float middle = dot(slope, vec2(a.xy) - 0.5 * CELL);
        float spread = 0.5 * CELL * (abs(slope.x) + abs(slope.y)) + 1.0;
        low.z = max(low.z, a.z + int(floor(middle - spread)) >> CELL_BITS);
        high.z = min(high.z, a.z + int(ceil(middle + spread)) >> CELL_BITS);
    }
    for (int depth = low.z; depth <= high.z; depth++) {
        ivec3 lift = ivec3(0, 0, depth * CELL);
        ivec3 p = a - lift;
        ivec3 q = b - lift;
        ivec3 r = c - lift;
        ivec3 cell = in_grid_order(triangle.axis, ivec3(column, depth));
        int start = row_start(cell);
        if (start >= 0 && plane_meets(normal, p) && shadows_meet(p.yz, q.yz, r.yz) && shadows_meet(p.zx, q.zx, r.zx)) {
            atomicOr(words[start + (cell.z >> 5)], 1u << (cell.z & 31));
        }
    }
}
