// The exact voxelizer works in integers, on a lattice of 256 steps to a cell
// (src/voxel/surface/lattice.rs). A cell includes its low faces and not its high ones.

const int CELL_BITS = 8;
const int CELL = 1 << CELL_BITS;

// The cross product in integers. No triangle is more than 64 cells across, so it cannot overflow.
ivec3 cross_of(ivec3 a, ivec3 b) {
    return a.yzx * b.zxy - a.zxy * b.yzx;
}

// Permutes a vector's coordinates so that `axis` comes last.
ivec3 with_depth_along(int axis, ivec3 v) {
    return axis == 0 ? v.yzx : axis == 1 ? v.zxy : v;
}

// The inverse of with_depth_along.
ivec3 in_grid_order(int axis, ivec3 v) {
    return axis == 0 ? v.zxy : axis == 1 ? v.yzx : v;
}
