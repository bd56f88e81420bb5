// A point of a surface, as every technique hands it to shading. src/scene/material.rs has the same on the CPU.

#include "common/extras.glsl"
#include "common/material.glsl"
#include "common/paint.glsl"
#include "common/transform.glsl"

// Positions and directions are in view space. MikkTSpace wants the normal and the tangent as they were interpolated,
// not normalised.
struct SurfacePoint {
    vec3 position;
    vec3 normal;
    // The sign of w is that of the bitangent.
    vec4 tangent;
    vec2 uv;
    vec2 second_uv;
    // -1 where the back of the triangle is seen, and otherwise 1.
    float side;
};

vec2 uv_of_point(SurfacePoint point, bool is_second) {
    return is_second ? point.second_uv : point.uv;
}

// The shading normal, after normal mapping, on the viewer's side.
vec3 normal_of_point(SurfacePoint point) {
    vec3 bent = mapped_normal(uv_of_point(point, normal_map_is_on_second_uv));
    vec3 bitangent = sign(point.tangent.w) * cross(point.normal, point.tangent.xyz);
    return point.side * direction_of(mat3(point.tangent.xyz, bitangent, point.normal) * bent);
}
