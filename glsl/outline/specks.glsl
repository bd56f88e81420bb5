// Whether a pixel of the line mask belongs to a speck: a small connected mark that holds only weak lines, those that
// may be scan noise.
//
// The mark's boundary is traced from pixel corner to pixel corner, with the ink on the right. The mark is no speck as
// soon as the trace spans more than widest_speck, or passes a line that is not weak.

#ifdef WITHOUT_SPECKS
const bool MAY_HAVE_SPECKS = false;
#else
const bool MAY_HAVE_SPECKS = true;
#endif

// The largest width or height of a speck, in pixels.
uniform int widest_speck;
// The least coverage at which a pixel is part of a mark.
uniform float least_ink;

// Red holds the coverage of all lines, and green that of the lines that cannot be noise.
vec2 ink_at(sampler2D lines, ivec2 pixel) {
    return texelFetch(lines, clamp(pixel, ivec2(0), textureSize(lines, 0) - 1), 0).rg;
}

// Moves `pixel` to an inked pixel of its 3 x 3 neighbourhood, and returns whether there is one. So a line's faint
// antialiased rim is kept or removed with the mark beside it.
bool find_inked_neighbour(sampler2D lines, inout ivec2 pixel) {
    ivec2 middle = pixel;
    bool is_found = false;
    // The search starts with the pixel itself.
    for (int i = 4; !is_found && i < 13; i++) {
        pixel = middle + ivec2(i % 3, i / 3 % 3) - 1;
        is_found = ink_at(lines, pixel).r >= least_ink;
    }
    return is_found;
}

bool is_in_speck(sampler2D lines, ivec2 pixel) {
    const ivec2 UP = ivec2(0, -1);
    // A corner has the coordinates of the pixel to its lower right.
    ivec2 start = pixel;
    if (!find_inked_neighbour(lines, start)) {
        return false;
    }
    ivec2 corner = start;
    ivec2 heading = UP;
    ivec2 low = start;
    ivec2 high = start;
    bool has_found_rim = false;
    int right_turns = 0;
    int left_end_of_row = start.x;

    for (int step = 0; step < 12 * widest_speck; step++) {
        ivec2 right = ivec2(-heading.y, heading.x);
        // Until the boundary is found, the trace goes left through the ink.
        vec2 ahead_left = ink_at(lines, has_found_rim ? corner + (heading - right - 1) / 2 : corner - ivec2(1, 0));
        vec2 ahead_right = ink_at(lines, corner + (heading + right - 1) / 2);
        if (!has_found_rim) {
            has_found_rim = ahead_left.r < least_ink;
            corner.x -= int(!has_found_rim);
            start = corner;
            left_end_of_row = corner.x;
        } else {
            int turn = ahead_left.r >= least_ink ? -1 : ahead_right.r >= least_ink ? 0 : 1;
            heading = turn == 0 ? heading : turn * right;
            right_turns += turn;
            corner += heading;
            if (corner.y == start.y + 1 && heading == -UP) {
                left_end_of_row = min(left_end_of_row, corner.x);
            }
            if (corner == start && heading == UP) {
                if (right_turns > 0) {
                    return true;
                }
                // The trace went around a hole in the mark. Look for the outer boundary from the hole's left side.
                corner.x = left_end_of_row - 1;
                has_found_rim = false;
                right_turns = 0;
            }
        }
        low = min(low, corner);
        high = max(high, corner);
        if (any(greaterThan(high - low, ivec2(widest_speck))) || max(ahead_left.g, ahead_right.g) >= least_ink) {
            return false;
        }
    }
    return false;
}
