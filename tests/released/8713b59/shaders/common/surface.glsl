// A fragment of a mesh as common/surface.vert hands it on, and the ways to shade it that several
// techniques share.

#include "common/extras.glsl"
#include "common/lighting.glsl"
#include "common/material.glsl"
#include "common/paint.glsl"
#include "common/transform.glsl"
#include "common/vertices.glsl"

in Surface {
    vec3 position;
    vec3 normal;
    vec4 tangent;
    vec2 uv;
    vec3 color;
} surface;

uniform usamplerBuffer triangles;
// gl_PrimitiveID starts again with every draw.
uniform uint first_primitive;

uint triangle_in_mesh() {
    return first_primitive + uint(gl_PrimitiveID);
}

// The texture coordinates of this fragment, from the first set or the second.
vec2 surface_uv(bool is_second) {
    if (!is_second) {
        return surface.uv;
    }
    return extras_at(texelFetch(triangles, int(triangle_in_mesh())).xyz, surface.position).second_uv;
}

vec3 surface_color() {
    return with_vertex_color(material_color(surface.uv), surface.color);
}

// On the viewer's side. MikkTSpace wants the frame as it was interpolated, not normalised.
vec3 surface_normal() {
    vec3 bent = mapped_normal(surface_uv(normal_map_is_on_second_uv));
    vec3 bitangent = sign(surface.tangent.w) * cross(surface.normal, surface.tangent.xyz);
    vec3 normal = direction_of(mat3(surface.tangent.xyz, bitangent, surface.normal) * bent);
    return gl_FrontFacing ? normal : -normal;
}

vec3 phong_color() {
    vec3 lit = phong(surface_color(), surface_normal(), direction_to_eye(surface.position));
    return with_emission(lit, surface_uv(emission_map_is_on_second_uv));
}

// One colour for the whole triangle: |n.l|, with l from its centre to the eye.
vec3 flat_color() {
    uvec3 corners = texelFetch(triangles, int(triangle_in_mesh())).xyz;
    vec3 a = vertex_position(corners.x);
    vec3 b = vertex_position(corners.y);
    vec3 c = vertex_position(corners.z);
    vec3 normal = direction_of(view_from_local_normal * cross(b - a, c - a));
    return base_color * abs(dot(normal, direction_of(view_position((a + b + c) / 3.0))));
}
