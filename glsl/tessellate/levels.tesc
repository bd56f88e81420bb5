#version 450 core
// Sets each patch's tessellation levels, and culls the patches that are out of view. An edge's level comes from its two
// ends alone, in either order, so the two patches on it always agree.

#include "tessellate/corner.glsl"

layout(vertices = 3) out;

in Corner vertex[];
out Corner corners[];

#ifdef INSTANCING
#include "common/instancing.glsl"
in int vertex_instance[];
out int corner_instance[];
#else
// The transforms into the view that sets levels and culling. It is not the drawn view if the camera is frozen.
uniform mat4 judged_from_local;
uniform mat4 judged_clip_from_local;
#endif
uniform bool judges_in_perspective;
uniform bool culls_patches;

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

// Whether a curved patch is outside the view frustum. No surface strays from its triangle by more than half of the
// longest side.
bool is_out_of_view(vec3 a, vec3 b, vec3 c) {
    float bulge = 0.5 * max(distance(a, b), max(distance(b, c), distance(c, a)));
    mat4 rows = transpose(judged_clip_from_local);
    vec4 planes[6] = vec4[](rows[3] + rows[0], rows[3] - rows[0], rows[3] + rows[1], rows[3] - rows[1], rows[2], rows[3] - rows[2]);
    bool is_out = false;
    for (int i = 0; i < 6; i++) {
        vec3 normal = planes[i].xyz;
        float highest = max(dot(normal, a), max(dot(normal, b), dot(normal, c))) + planes[i].w;
        is_out = is_out || highest + bulge * length(normal) < 0.0;
    }
    return is_out;
}

void main() {
#ifdef INSTANCING
    instance = vertex_instance[0];
    corner_instance[gl_InvocationID] = instance;
#endif
    corners[gl_InvocationID] = vertex[gl_InvocationID];

    // Levels belong to the whole patch, so more than one writer would be a race.
    if (gl_InvocationID == 0) {
        vec3 a = vertex[0].position;
        vec3 b = vertex[1].position;
        vec3 c = vertex[2].position;
        vec3 levels = vec3(edge_level(b, c), edge_level(c, a), edge_level(a, b));
        // A level of 0 drops the patch.
        levels *= 1.0 - float(culls_patches) * float(is_out_of_view(a, b, c));
        gl_TessLevelOuter[0] = levels.x;
        gl_TessLevelOuter[1] = levels.y;
        gl_TessLevelOuter[2] = levels.z;
        gl_TessLevelInner[0] = max(levels.x, max(levels.y, levels.z));
    }
}
