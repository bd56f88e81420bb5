// The fragment inputs that common/surface.vert provides, and the shading functions that several techniques share.

#include "common/extras.glsl"
#include "common/lighting.glsl"
#include "common/material.glsl"
#include "common/paint.glsl"
#include "common/surface_point.glsl"
#include "common/transform.glsl"
#include "common/vertices.glsl"
#include "lighting/incoming.glsl"

in Surface {
    vec3 position;
    vec3 normal;
    vec4 tangent;
    vec2 uv;
    vec3 color;
} surface;

uniform usamplerBuffer triangles;
// The index in the mesh of the draw's first triangle, since gl_PrimitiveID restarts at 0 with every draw.
uniform uint first_primitive;
// Whether flat shading shows textures and vertex colours.
uniform bool flat_textures;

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

#include "common/fragment_point.glsl"

vec3 surface_color() {
    return with_vertex_color(material_color(surface.uv), surface.color);
}

vec3 surface_normal() {
    return normal_of_point(surface_point());
}

vec3 phong_color() {
    return phong_of_point(surface_point(), surface_color(), surface_normal());
}

// Flat shading: the surface's colour times |n.l|, where l points from the triangle's centroid to the eye. A key
// light that is moved or casts shadows takes the eye's place.
vec3 flat_color() {
    uvec3 corners = texelFetch(triangles, int(triangle_in_mesh())).xyz;
    vec3 a = vertex_position(corners.x);
    vec3 b = vertex_position(corners.y);
    vec3 c = vertex_position(corners.z);
    vec3 normal = direction_of(view_from_local_normal * cross(b - a, c - a));
    vec3 unlit = flat_textures ? surface_color() : base_color;
    float facing_eye = -dot(normal, direction_of(view_position((a + b + c) / 3.0)));
    if (!key_lights_flat_shading) {
        return banded_color(surface.position, unlit, 0.0, abs(facing_eye));
    }
    float facing = max(dot(gl_FrontFacing ? normal : -normal, light_direction), 0.0);
    return banded_color(surface.position, unlit, light_terms.x, (1.0 - light_terms.x) * facing);
}
