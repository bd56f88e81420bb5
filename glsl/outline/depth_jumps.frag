#version 450 core
// The first pass of the `depth` method. It marks the pixels on both sides of a jump in depth. A steep plane is no jump:
// depth is linear across a plane, so extrapolating from either side predicts the other.

#include "common/transform.glsl"

uniform sampler2D depths;
// The smallest jump that is marked, in view space, where the scene's radius is 1.
uniform float least_jump;

out vec4 is_jump;

float depth_at(ivec2 offset) {
    return texelFetch(depths, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), textureSize(depths, 0) - 1), 0).r;
}

float gap(float depth, float other) {
    return abs(distance_at(clamp(depth, 0.0, 1.0)) - distance_at(other));
}

// Whether the depth jumps between the middle two of four pixels in a row. The background has depth 0.
bool jumps(float before, float first, float second, float after) {
    if (first == 0.0 || second == 0.0) {
        return first != second;
    }
    float surprise = min(gap(2.0 * first - before, second), gap(2.0 * second - after, first));
    return min(surprise, gap(first, second)) > least_jump;
}

bool jumps_along(ivec2 axis, float here) {
    float back = depth_at(-axis);
    float ahead = depth_at(axis);
    return jumps(depth_at(-2 * axis), back, here, ahead) || jumps(back, here, ahead, depth_at(2 * axis));
}

void main() {
    float here = depth_at(ivec2(0));
    is_jump = vec4(jumps_along(ivec2(1, 0), here) || jumps_along(ivec2(0, 1), here));
}
