#version 450 core
// Finds how much of the surrounding light reaches each pixel, from how high the picture's other surfaces rise over its
// own. src/raster/lighting/occlusion.rs does the same on the CPU, and explains it.

#include "common/transform.glsl"
#include "lighting/rays.glsl"

uniform sampler2D depths;

// The share of the light, and the pixel's depth.
out vec2 exposure_and_depth;

const int DIRECTIONS = 4;
const int STEPS = 6;
// How far a pixel looks, as a share of the picture's shorter side.
const float REACH = 0.12;
// What is this many times as far away as the reach, in space, no longer occludes.
const float FADING = 3.0;
// A horizon whose squared sine is less is not counted.
const float LOWEST_HORIZON = 0.015;
// The order in which the pixels of a 4x4 block turn their directions.
const int TURNS[16] = int[](0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5);

vec3 point_at(ivec2 pixel) {
    float stored = texelFetch(depths, nearest_in_picture(pixel), 0).r;
    float depth = is_in_picture(pixel) && stored > 0.0 ? distance_at(stored) : DEPTH_OF_NOTHING;
    return point_at_place(vec2(pixel) + 0.5, depth);
}

// The surface's change to the next pixel along an axis, taken from the side on which it goes on straighter.
vec3 tangent(ivec2 pixel, vec3 here, ivec2 axis) {
    vec3 next = point_at(pixel + axis);
    vec3 previous = point_at(pixel - axis);
    float bend_ahead = abs(2.0 * next.z - point_at(pixel + 2 * axis).z - here.z);
    float bend_behind = abs(2.0 * previous.z - point_at(pixel - 2 * axis).z - here.z);
    return bend_ahead < bend_behind ? next - here : here - previous;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec3 here = point_at(pixel);
    vec3 normal = direction_of(cross(tangent(pixel, here, ivec2(0, 1)), tangent(pixel, here, ivec2(1, 0))));
    float reach = REACH * min(picture_size.x, picture_size.y);
    float range = FADING * reach * pixel_width_at(-here.z);
    int turn = TURNS[4 * (pixel.y % 4) + pixel.x % 4];

    float hidden = 0.0;
    // The background has nothing to look for.
    int directions = -here.z < DEPTH_OF_NOTHING ? DIRECTIONS : 0;
    for (int direction = 0; direction < directions; direction++) {
        float angle = (float(direction) + (float(turn) + 0.5) / 16.0) * radians(90.0);
        vec2 along = vec2(cos(angle), sin(angle));
        float start = float((7 * turn + 4 * direction) % 16) / 16.0;
        float horizon = 0.0;
        for (int step = 0; step < STEPS; step++) {
            float share = (float(step) + start) / float(STEPS);
            vec3 to_there = point_at(pixel + ivec2(floor(along * (1.5 + reach * share * share) + 0.5))) - here;
            float rise = max(dot(normal, to_there), 0.0);
            float squared_distance = max(dot(to_there, to_there), 1e-30);
            float nearness = max(1.0 - squared_distance / (range * range), 0.0);
            horizon = max(horizon, (rise * rise / squared_distance - LOWEST_HORIZON) * nearness);
        }
        hidden += horizon;
    }
    exposure_and_depth = vec2(clamp(1.0 - hidden / float(DIRECTIONS), 0.0, 1.0), -here.z);
}
