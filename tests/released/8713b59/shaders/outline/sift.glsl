// A quick look at a short line while it is picked. Most lines of a dense mesh are hidden, and need no quad.

#include "outline/depths.glsl"

// It is off if hidden lines are drawn, or if outline/line.frag has been edited.
uniform bool sifts;

const float LONGEST_SIFTED = 24.0;

// It errs only towards true, but for a part of a pixel. The ends are in local space.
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
