// Early occlusion culling of short lines, in the picking pass. Most lines of a dense mesh are hidden, and need no quad.

#include "outline/depths.glsl"

// Whether to cull. It is off if hidden lines are drawn, if the camera is frozen, or if the shaders that draw the lines
// have been edited.
uniform bool sifts;

// Lines of more pixels than this are never culled.
const float LONGEST_SIFTED = 24.0;

// Whether any of a line may be visible. The test is conservative, except that it samples once a pixel and can miss a
// visible part that is shorter. The ends are in local space.
bool may_be_drawn(vec3 ends[2], float valley_depth) {
    vec4 start = clip_from_local * vec4(ends[0], 1.0);
    vec4 end = clip_from_local * vec4(ends[1], 1.0);
    vec3 first = vec3(pixel_of(start), start.z / start.w);
    vec3 last = vec3(pixel_of(end), end.z / end.w);
    float steps = ceil(distance(first.xy, last.xy));
    bool is_drawn = !(sifts && min(start.w, end.w) > 0.0 && steps <= LONGEST_SIFTED);

    for (float done = 0.0; done <= steps && !is_drawn; done++) {
        vec3 point = mix(first, last, done / max(steps, 1.0));
        float farthest = farthest_of(depths_around(point.xy));
        float own = distance_at(point.z);
        float most_valley = (max(valley_depth, LEAST_VALLEY) + 1.0) * pixel_width_at(own);
        is_drawn = own <= distance_at(farthest) + most_valley && has_wanted_jump(point.z, farthest);
    }
    return is_drawn;
}
