#version 450 core
// Places each new vertex, by one of the report's three passes. A patch's corners are the pole, the front
// and the side of the unit sphere. u runs from the front to the side, and v from the front to the pole.

#include "common/transform.glsl"

layout(triangles, equal_spacing, ccw) in;

// The new vertex, in view space.
out vec3 point_position;
out vec3 point_normal;

struct Point {
    vec3 position;
    vec3 normal;
};

vec3 corner(int index) {
    return gl_in[index].gl_Position.xyz;
}

subroutine Point Pass(float u, float v);
subroutine uniform Pass evaluate;

// Pass 1: in the triangle, with two of its sides as the axes.
subroutine(Pass) Point evaluate_flat(float u, float v) {
    vec3 to_side = corner(2) - corner(1);
    vec3 to_pole = corner(0) - corner(1);
    return Point(corner(1) + u * to_side + v * to_pole, normalize(cross(to_side, to_pole)));
}

// Pass 2: the point of pass 1, pushed out onto the sphere. There a position is its own normal.
subroutine(Pass) Point evaluate_normalized(float u, float v) {
    vec3 on_sphere = normalize(evaluate_flat(u, v).position);
    return Point(on_sphere, on_sphere);
}

// Pass 3: by latitude and longitude. The argument of asin passes 1 well before a row ends, and the rest of the row then
// piles up on the octant's edge.
subroutine(Pass) Point evaluate_angles(float u, float v) {
    // At the pole both divisors would be 0.
    float latitude = atan(v, max(1.0 - v, 1e-4));
    float longitude = asin(min(u / max(1.0 - sin(latitude), 1e-9), 1.0));
    vec3 on_equator = sin(longitude) * corner(2) + cos(longitude) * corner(1);
    vec3 on_sphere = cos(latitude) * on_equator + sin(latitude) * corner(0);
    return Point(on_sphere, on_sphere);
}

void main() {
    Point point = evaluate(gl_TessCoord.x, gl_TessCoord.y);
    point_position = view_position(point.position);
    point_normal = normalize(view_from_local_normal * point.normal);
    gl_Position = clip_from_local * vec4(point.position, 1.0);
}
