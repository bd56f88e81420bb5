// The level of an edge of the cage, by the rule of tessellate/levels.tesc. That file stands alone, so that the copies
// that users have edited keep working.

#ifdef INSTANCING
#include "common/instancing.glsl"
#else
// The transforms into the view that sets levels and culling. It is not the drawn view if the camera is frozen.
uniform mat4 judged_from_local;
uniform mat4 judged_clip_from_local;
#endif
uniform bool judges_in_perspective;

uniform float most_level;
// For adaptive levels, the number of segments for a length of 1 at a distance of 1; otherwise 0.
uniform float parts_per_unit;
// For the report's levels, the depths of most_level and of far_level; otherwise 0.
uniform vec2 depth_range;
uniform float far_level;

// The tessellation level of one edge. It chooses with mix() instead of branching on uniforms, whose values Zink 22
// compiles into a control shader and then fails to update.
float edge_level(vec3 start, vec3 end) {
    precise vec3 middle = (judged_from_local * vec4(0.5 * (start + end), 1.0)).xyz;
    precise vec3 run = mat3(judged_from_local) * (end - start);
    precise float by_length = parts_per_unit * length(run) / mix(1.0, max(length(middle), 1e-6), judges_in_perspective);
    precise float share = clamp((abs(middle.z) - depth_range.x) / max(depth_range.y - depth_range.x, 1e-6), 0.0, 1.0);
    precise float by_depth = most_level + (far_level - most_level) * share;
    float level = mix(mix(most_level, by_depth, depth_range.y > 0.0), by_length, parts_per_unit > 0.0);
    return clamp(level, 1.0, most_level);
}
