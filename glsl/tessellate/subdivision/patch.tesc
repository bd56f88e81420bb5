#version 450 core
// Sets a bicubic patch's tessellation levels, and culls it if it is out of view. A curve's number of segments comes from
// the curve alone, so all patches on it agree. A side that is two curves gets the sum of theirs.

#include "tessellate/subdivision/edge_level.glsl"
#include "tessellate/subdivision/patch.glsl"

layout(vertices = 16) out;

in ControlPoint vertex[];
in int vertex_patch[];
out ControlPoint control_points[];

patch out int patch_number;
// The number of segments on each side's first curve, and on its second.
patch out vec4 first_segments;
patch out vec4 second_segments;

#ifdef INSTANCING
in int vertex_instance[];
patch out int patch_instance;
#endif

uniform bool culls_patches;

// A curve's share of the segments that a whole edge of the cage would get in its place.
float segments_of(uint curve) {
    // NO_CURVE has no texels, so another is read in its place.
    uint existing = curve == NO_CURVE ? 0u : curve;
    vec4 start = bezier_point(existing, 0);
    vec3 end = bezier_point(existing, 3).xyz;
    float most = bezier_point(existing, 1).w;
    precise vec3 middle = 0.5 * (start.xyz + end);
    precise vec3 reach = 0.5 * (end - start.xyz) / start.w;
    precise float level = start.w * edge_level(middle - reach, middle + reach);
    return curve == NO_CURVE ? 0.0 : min(ceil(level), most);
}

vec4 segments_of_sides(uvec4 curves) {
    return vec4(segments_of(curves.x), segments_of(curves.y), segments_of(curves.z), segments_of(curves.w));
}

// A B-spline patch lies within the convex hull of its control points.
bool is_out_of_view() {
    // For each plane of the frustum, how far within it the innermost point is.
    vec3 within_low = vec3(-1.0);
    vec3 within_high = vec3(-1.0);
    for (int i = 0; i < 16; i++) {
        vec4 clip = judged_clip_from_local * vec4(vertex[i].position, 1.0);
        within_low = max(within_low, clip.xyz + vec3(clip.ww, 0.0));
        within_high = max(within_high, clip.w - clip.xyz);
    }
    return any(lessThan(min(within_low, within_high), vec3(0.0)));
}

void main() {
#ifdef INSTANCING
    instance = vertex_instance[0];
#endif
    control_points[gl_InvocationID] = vertex[gl_InvocationID];

    // These outputs belong to the whole patch, so more than one writer would be a race.
    if (gl_InvocationID == 0) {
#ifdef INSTANCING
        patch_instance = instance;
#endif
        vec4 first = segments_of_sides(curves_of(vertex_patch[0], 0));
        vec4 second = segments_of_sides(curves_of(vertex_patch[0], 1));
        patch_number = vertex_patch[0];
        first_segments = first;
        second_segments = second;

        // A level of 0 drops the patch. OpenGL counts the sides from u = 0.
        vec4 levels = (first + second) * (1.0 - float(culls_patches) * float(is_out_of_view()));
        gl_TessLevelOuter[0] = levels.w;
        gl_TessLevelOuter[1] = levels.x;
        gl_TessLevelOuter[2] = levels.y;
        gl_TessLevelOuter[3] = levels.z;
        gl_TessLevelInner[0] = max(levels.x, levels.z);
        gl_TessLevelInner[1] = max(levels.y, levels.w);
    }
}
