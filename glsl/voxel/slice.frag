#version 450 core
// Shades a slice of a distance field: one colour for each sign, darker with distance, and a contour line at each whole
// level. A level is a distance in units of the lines' spacing.

// The cells' distances, row by row, in units of the lines' spacing.
uniform samplerBuffer levels;
uniform vec2 slice_size;
uniform float slice_opacity;
uniform vec4 outside_color;
uniform vec4 inside_color;
uniform vec4 surface_color;
uniform vec4 contour_color;

in vec2 in_cells;

out vec4 color;

float level_of_cell(vec2 cell) {
    ivec2 clamped = ivec2(clamp(cell, vec2(0.0), slice_size - 1.0));
    return texelFetch(levels, clamped.y * int(slice_size.x) + clamped.x).r;
}

// The level at a point, interpolated bilinearly between the four nearest cell centres.
float level_at(vec2 point) {
    vec2 cell = floor(point - 0.5);
    vec2 share = point - 0.5 - cell;
    float first_row = mix(level_of_cell(cell), level_of_cell(cell + vec2(1, 0)), share.x);
    float second_row = mix(level_of_cell(cell + vec2(0, 1)), level_of_cell(cell + vec2(1, 1)), share.x);
    return mix(first_row, second_row, share.y);
}

// How much of this pixel is covered by a line that is `offset` levels away.
float line_cover(float offset, float levels_a_pixel, float width) {
    // Beyond a narrow band the level is constant, which must not be drawn as a line.
    if (levels_a_pixel < 1e-4) {
        return 0.0;
    }
    return clamp(0.5 * width + 0.5 - abs(offset) / levels_a_pixel, 0.0, 1.0);
}

void main() {
    float level = level_at(in_cells);
    float levels_a_pixel = length(vec2(dFdx(level), dFdy(level)));

    vec3 painted = level < 0.0 ? inside_color.rgb : outside_color.rgb;
    painted *= mix(0.5, 1.0, exp(-0.2 * abs(level)));
    // Lines that would be under a few pixels apart fade out.
    float clarity = 1.0 - smoothstep(0.15, 0.4, levels_a_pixel);
    painted = mix(painted, contour_color.rgb, clarity * line_cover(level - round(level), levels_a_pixel, 1.0));
    painted = mix(painted, surface_color.rgb, line_cover(level, levels_a_pixel, 2.0));
    color = slice_opacity * vec4(painted, 1.0);
}
