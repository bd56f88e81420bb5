#version 450 core
// Computes how much of a pixel a line covers. Visibility is tested at the nearest point of the line's spine, its centre
// line, so a wide line is neither cut off by its own surface nor seen through another.

#include "outline/depths.glsl"

in Line {
    flat vec4 pixels;
    flat vec2 depths;
    flat vec2 widths;
    flat float valley_depth;
} line;

uniform float hidden_opacity;
// The length of a dash and its gap in pixels, or 0 for no dashes.
uniform float dash_period;
// Whether the line may be scan noise, and so may be removed as a speck.
uniform bool is_weak;

// Red holds the coverage of all lines, and green that of the lines that cannot be noise. Hidden lines count in both.
out vec4 coverage;

// How far the rasterizer's rounding may have moved a surface, in pixels.
const float ROUNDING = 0.02;

// The depth at an offset in pixels from the corner where the four pixels around a point meet.
float depth_at(vec2 pixel, vec2 offset) {
    return textureLod(depths, (floor(pixel + 0.5) + offset) / picture_size, 0.0).r;
}

// Whether a point on the spine is visible. It lies between the four pixels x, y, z and w, whose depths are in `around`.
// The next pixels on both diagonals, marked o, tell how the surface bends there.
//
//     o . . o
//     . w z .
//     . x y .
//     o . . o
bool is_seen(vec2 pixel, float depth, vec4 around, float farthest) {
    float falling = depth_at(pixel, vec2(1.5)) + depth_at(pixel, vec2(-1.5)) - around.w - around.y;
    float rising = depth_at(pixel, vec2(1.5, -1.5)) + depth_at(pixel, vec2(-1.5, 1.5)) - around.x - around.z;
    float own = distance_at(depth);
    float pixel_width = pixel_width_at(own);

    // A line is hidden if all four are nearer, unless it runs along a valley between them.
    float valley = clamp(max(falling, rising), 0.0, farthest);
    float most_valley = max(line.valley_depth, LEAST_VALLEY) * pixel_width;
    float by_pixels = min(distance_at(farthest - valley), distance_at(farthest) + most_valley) + 0.1 * pixel_width;

    // The valley test would let a line through a slanted wall that is thinner than a pixel. But where the depths do not
    // bend, interpolating them gives the wall's own depth at the point.
    vec2 share = fract(pixel + 0.5);
    float between = mix(mix(around.w, around.z, share.x), mix(around.x, around.y, share.x), share.y);
    float bend = abs(falling) + abs(rising) + abs(around.w + around.y - around.x - around.z);
    float slope = abs(around.z - around.w) + abs(around.x - around.w);
    float by_plane = distance_at(max(between - 2.0 * bend - ROUNDING * slope, 0.0)) + ROUNDING * pixel_width;

    return own <= min(by_pixels, by_plane) + 1e-6 * abs(own);
}

// The coverage of the dash pattern at a pixel. Its phase follows x or y rather than arc length, so that the pattern
// runs on from one short edge to the next.
float dash_at(vec2 pixel, vec2 run) {
    if (dash_period == 0.0) {
        return 1.0;
    }
    float phase = fract((abs(run.x) > abs(run.y) ? pixel.x : pixel.y) / dash_period);
    return clamp((abs(phase - 0.5) - 0.25) * dash_period + 0.5, 0.0, 1.0);
}

void main() {
    vec2 run = line.pixels.zw - line.pixels.xy;
    float share = clamp(dot(gl_FragCoord.xy - line.pixels.xy, run) / max(dot(run, run), 1e-8), 0.0, 1.0);
    vec2 spine = line.pixels.xy + share * run;
    float width = mix(line.widths.x, line.widths.y, share);
    float covered = clamp(0.5 * width + 0.5 - distance(gl_FragCoord.xy, spine), 0.0, min(width, 1.0));
    float depth = mix(line.depths.x, line.depths.y, share);
    vec4 around = depths_around(spine);
    float farthest = farthest_of(around);
    if (is_seen(spine, depth, around, farthest)) {
        coverage = vec4(has_wanted_jump(depth, farthest) ? covered : 0.0);
        coverage.g *= float(!is_weak);
    } else {
        coverage = vec4(covered * hidden_opacity * dash_at(gl_FragCoord.xy, run));
    }
}
