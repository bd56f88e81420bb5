// The surfaces' depths, which lines are tested against.

#include "common/transform.glsl"

uniform sampler2D depths;
// The least and greatest depth jump, in local space. A visible line is drawn only if the distance to the surface behind
// it is in this range.
uniform vec2 jumps;

// The valley depth that every line is allowed, in pixel widths. A line's own two faces do not tell whether it lies in a
// valley that other parts form.
const float LEAST_VALLEY = 3.0;

// The depths of the four pixels around a point.
vec4 depths_around(vec2 pixel) {
    return textureGather(depths, floor(pixel + 0.5) / picture_size);
}

float farthest_of(vec4 four) {
    return min(min(four.x, four.y), min(four.z, four.w));
}

bool has_wanted_jump(float depth, float farthest) {
    float least_scale = min(length(view_from_local[0]), min(length(view_from_local[1]), length(view_from_local[2])));
    float jump = farthest > 0.0 ? (distance_at(farthest) - distance_at(depth)) / least_scale : 1e9;
    return jumps.x <= jump && jump <= jumps.y;
}
