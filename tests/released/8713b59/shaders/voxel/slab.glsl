// The part of the grid that is on the GPU: some of its rows, which run along z.

layout(std430, binding = 0) buffer Slab {
    uint words[];
};

uniform ivec3 dims;
uniform int first_row;
uniform int row_count;
uniform int words_a_row;

// Where the row of a cell starts in `words`, or -1 if the cell is not in the slab.
int row_start(ivec3 cell) {
    if (any(lessThan(cell, ivec3(0))) || any(greaterThanEqual(cell, dims))) {
        return -1;
    }
    int row = cell.x * dims.y + cell.y - first_row;
    return row >= 0 && row < row_count ? row * words_a_row : -1;
}
