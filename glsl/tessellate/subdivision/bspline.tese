#version 450 core
// Evaluates a patch of a Catmull-Clark surface. Where the cage is regular, that surface is a uniform bicubic B-spline.
//
// Neighbours have other control points, so their sums would round differently, and cracks would open. A vertex on a
// side therefore takes its position from that side's curve, of which there is only one.

#include "common/transform.glsl"
#include "tessellate/subdivision/patch.glsl"

layout(quads, equal_spacing, ccw) in;

in ControlPoint control_points[];
patch in int patch_number;
patch in vec4 first_segments;
patch in vec4 second_segments;

uniform bool colors_by_kind;

// The new vertex, in local space. An export records these, and follows gl_Position if that lies elsewhere.
out vec3 point_position;
out vec3 point_normal;
out vec2 point_uv;
out vec3 point_color;
// The vertex's place in the tessellator's grid, and the patch's number. They tell which triangles make a quad.
out vec3 point_place;
out float point_level;
out vec3 point_extras;

#ifdef INSTANCING
patch in int patch_instance;
out int point_instance;
#endif

// The weights of four control points at t, from 0 at the second to 1 at the third.
vec4 weights(float t) {
    float s = 1.0 - t;
    return vec4(s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t) / 6.0;
}

// The derivatives of those weights.
vec4 slopes(float t) {
    float s = 1.0 - t;
    return vec4(-s * s, t * (3.0 * t - 4.0), -s * (3.0 * s - 4.0), t * t) / 2.0;
}

// The surface at a place. An irregular patch has only its corners, where these same weights would blur it.
ControlPoint surface_at(vec2 place, bool is_irregular) {
    vec4 across = is_irregular ? vec4(0.0, 1.0 - place.x, place.x, 0.0) : weights(place.x);
    vec4 up = is_irregular ? vec4(0.0, 1.0 - place.y, place.y, 0.0) : weights(place.y);
    vec4 across_slopes = slopes(place.x);
    vec4 up_slopes = slopes(place.y);
    ControlPoint point = ControlPoint(vec3(0.0), vec3(0.0), vec2(0.0), vec3(0.0), vec3(0.0));
    vec3 along_u = vec3(0.0);
    vec3 along_v = vec3(0.0);
    for (int row = 0; row < 4; row++) {
        for (int column = 0; column < 4; column++) {
            ControlPoint control = control_points[4 * row + column];
            float weight = across[column] * up[row];
            point.position += weight * control.position;
            point.normal += weight * control.normal;
            point.uv += weight * control.uv;
            point.color += weight * control.color;
            point.extras += weight * control.extras;
            // Slopes add up to zero, so any origin will do, and a near one keeps small patches accurate.
            vec3 offset = control.position - control_points[5].position;
            along_u += across_slopes[column] * up[row] * offset;
            along_v += across[column] * up_slopes[row] * offset;
        }
    }
    point.normal = direction_of(is_irregular ? point.normal : cross(along_u, along_v));
    return point;
}

// The end of one of a curve's segments. It is counted in the curve's own direction, so every patch gets the same bits.
vec3 on_curve(uint curve, float segment, float segments) {
    float own_segment = is_reversed(curve) ? segments - segment : segment;
    precise float t = own_segment == segments ? 1.0 : own_segment / segments;
    precise float s = 1.0 - t;
    precise vec3 position = s * s * s * bezier_point(curve, 0).xyz + t * t * t * bezier_point(curve, 3).xyz
        + 3.0 * s * t * (s * bezier_point(curve, 1).xyz + t * bezier_point(curve, 2).xyz);
    return position;
}

// The tessellator spaces a side's vertices evenly. This moves one to where it belongs on the side's one or two curves,
// and gives its place in the patch.
vec3 on_side(int side, inout vec2 place) {
    const vec2 CORNERS[5] = vec2[](vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(1.0, 1.0), vec2(0.0, 1.0), vec2(0.0, 0.0));
    vec2 segments = vec2(first_segments[side], second_segments[side]);
    float segment = round(distance(CORNERS[side], place) * (segments.x + segments.y));
    int which_half = int(segment > segments.x);
    segment -= float(which_half) * segments.x;
    float along = (float(which_half) + segment / segments[which_half]) * (segments.y > 0.0 ? 0.5 : 1.0);
    place = mix(CORNERS[side], CORNERS[side + 1], along);
    return on_curve(curves_of(patch_number, which_half)[side], segment, segments[which_half]);
}

void main() {
#ifdef INSTANCING
    instance = patch_instance;
    point_instance = instance;
#endif
    vec4 kind = kind_of(patch_number);
    vec2 place = gl_TessCoord.xy;
    int side = place.y == 0.0 ? 0 : place.x == 1.0 ? 1 : place.y == 1.0 ? 2 : place.x == 0.0 ? 3 : -1;
    vec3 shared_position = vec3(0.0);
    if (side >= 0) {
        shared_position = on_side(side, place);
    }
    ControlPoint point = surface_at(place, kind.w > 0.0);

    point_position = side >= 0 ? shared_position : point.position;
    point_normal = point.normal;
    point_uv = point.uv;
    point_color = colors_by_kind ? kind.rgb : point.color;
    point_extras = point.extras;
    point_place = vec3(gl_TessCoord.xy, float(patch_number));
    point_level = first_segments.x / bezier_point(curves_of(patch_number, 0).x, 0).w;
    precise vec4 clip = clip_from_local * vec4(point_position, 1.0);
    gl_Position = clip;
}
