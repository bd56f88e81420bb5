#version 450 core
// Two-sided shading under a wireframe, in the report's look or the mended one.

#include "common/heat.glsl"
#include "common/lighting.glsl"
#include "common/material.glsl"
#include "common/opacity.glsl"
#include "common/paint.glsl"
#include "common/surface_point.glsl"
#include "common/transform.glsl"
#include "lighting/incoming.glsl"
#include "lighting/pbr.glsl"

in Fragment {
    vec3 local_position;
    vec3 normal;
    vec2 uv;
    vec3 color;
    vec3 edge_distances_times_w;
    flat float level;
    flat float area;
} fragment;

// The second texture coordinates and the alpha, and the tangent in view space. A subdivision surface's tangent is zero.
#ifdef PATCH_EXTRAS
in vec3 fragment_extras;
in vec4 fragment_tangent;
#else
const vec3 fragment_extras = vec3(0.0, 0.0, 1.0);
const vec4 fragment_tangent = vec4(0.0);
#endif

uniform bool has_wireframe;
uniform bool has_report_look;
// The position of the report's light, in view space.
uniform vec3 report_light;

out vec4 color;

const vec3 WIRE_COLOR = vec3(0.05, 0.0, 0.05);

// The area that each triangle would have at this level, if all of an octant's were alike.
float mean_area() {
    return radians(90.0) / floor(1.5 * pow(ceil(fragment.level), 2.0) + 0.01);
}

subroutine vec3 Coloring();
subroutine uniform Coloring color_by;

subroutine(Coloring) vec3 color_by_material() {
    return with_vertex_color(material_color(fragment.uv), fragment.color);
}

subroutine(Coloring) vec3 color_by_level() {
    return heat(log2(fragment.level) / 6.0);
}

// On the unit sphere, the centre of a small equilateral triangle lies under the surface by 0.385 of its area.
subroutine(Coloring) vec3 color_by_distance() {
    return heat(0.5 * abs(1.0 - length(fragment.local_position)) / (0.385 * mean_area()));
}

subroutine(Coloring) vec3 color_by_area() {
    return heat(0.5 * fragment.area / mean_area());
}

// The report flips a normal whose z is negative. In perspective such surfaces can still be seen from the front, and get
// a seam.
vec3 report_lighting(vec3 diffuse, vec3 position) {
    vec3 normal = fragment.normal.z > 0.0 ? fragment.normal : -fragment.normal;
    vec3 to_light = direction_of(report_light - position);
    return 0.1 + diffuse * max(dot(to_light, normal), 0.0) + 0.95 * highlight(normal, to_light, direction_of(-position), 100.0);
}

// The tangent that MikkTSpace gives a finely divided surface: the direction in which the normal map's u grows, made
// perpendicular to the normal. It comes from screen-space derivatives.
vec4 derived_tangent(SurfacePoint point) {
    mat2x3 steps = mat2x3(dFdx(point.position), dFdy(point.position));
    vec2 place = place_in_map(normal_map_from_uv, uv_of_point(point, normal_map_is_on_second_uv));
    vec2 across = dFdx(place);
    vec2 down = dFdy(place);
    float orientation = sign(across.x * down.y - across.y * down.x);
    vec3 along_u = direction_of(steps * vec2(down.y, -across.y)) * orientation;
    vec3 along_v = direction_of(steps * vec2(-down.x, across.x)) * orientation;
    vec3 normal = direction_of(point.normal);
    vec3 tangent = direction_of(along_u - dot(along_u, normal) * normal);
    return vec4(tangent, dot(cross(normal, tangent), along_v));
}

SurfacePoint surface_point() {
    vec3 position = view_position(fragment.local_position);
    float side = gl_FrontFacing ? 1.0 : -1.0;
    SurfacePoint point = SurfacePoint(position, fragment.normal, fragment_tangent, fragment.uv, fragment_extras.xy, side);
    vec4 derived = derived_tangent(point);
    point.tangent = point.tangent == vec4(0.0) ? derived : point.tangent;
    return point;
}

subroutine vec3 Shading(SurfacePoint point, vec3 diffuse);
subroutine uniform Shading shade;

subroutine(Shading) vec3 shade_smooth(SurfacePoint point, vec3 diffuse) {
    if (has_report_look) {
        return with_emission(report_lighting(diffuse, point.position), point.uv);
    }
    return phong_of_point(point, diffuse, normal_of_point(point));
}

#ifdef WITH_PBR
subroutine(Shading) vec3 shade_pbr(SurfacePoint point, vec3 diffuse) {
    return pbr_of_point(point, diffuse, normal_of_point(point));
}
#endif

#ifdef WITH_LIGHTS
subroutine(Shading) vec3 shade_unlit(SurfacePoint point, vec3 diffuse) {
    return diffuse;
}
#endif

// The smallest height of this fragment's triangle, in pixels. Each distance grows along its edge's normal, and the
// sides are in proportion to the sines between the other two normals. The sides times their distances add up to twice
// the area.
float least_height(vec3 distances) {
    vec3 sides = abs(cross(dFdx(distances), dFdy(distances)));
    return dot(sides, distances) / max(max(sides.x, sides.y), max(sides.z, 1e-12));
}

float wire_weight() {
    vec3 distances = fragment.edge_distances_times_w * gl_FragCoord.w;
    float nearest = min(distances.x, min(distances.y, distances.z));
    if (has_report_look) {
        float fade = nearest + 0.9;
        return nearest < 1.1 ? exp2(-2.0 * fade * fade) : 0.0;
    }
    // The wire is one pixel wide, half of it on either side of the edge. It fades out around triangles of a few pixels,
    // where it would cover the model.
    return 0.6 * clamp(1.0 - nearest, 0.0, 1.0) * smoothstep(1.5, 6.0, least_height(distances));
}

void main() {
    vec3 lit = shade(surface_point(), color_by());
    vec3 wired = mix(lit, WIRE_COLOR, has_wireframe ? wire_weight() : 0.0);
    color = with_opacity(vec4(wired, 1.0), fragment.uv, fragment_extras.z);
}
