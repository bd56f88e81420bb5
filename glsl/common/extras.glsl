// Vertex attributes that few meshes have: a second set of texture coordinates, and an alpha. They are fetched and
// interpolated per fragment, so that the vertices of all other meshes need not carry them.

#include "common/transform.glsl"
#include "common/vertices.glsl"

#ifdef WITHOUT_EXTRAS
const bool has_extras = false;
#else
uniform bool has_extras;
#endif
uniform samplerBuffer extras;

uniform bool normal_map_is_on_second_uv;
uniform bool emission_map_is_on_second_uv;

struct Extras {
    vec2 second_uv;
    float alpha;
};

// Interpolates the attributes at `position`, a point in view space on the triangle with the vertex indices `corners`.
Extras extras_at(uvec3 corners, vec3 position) {
    if (!has_extras) {
        return Extras(vec2(0.0), 1.0);
    }
    vec3 a = vertex_position(corners.x);
    vec3 to_b = mat3(view_from_local) * (vertex_position(corners.y) - a);
    vec3 to_c = mat3(view_from_local) * (vertex_position(corners.z) - a);
    vec3 from_a = position - view_position(a);

    // Barycentric coordinates: a corner's weight is the fraction of the triangle's area that lies opposite it.
    vec3 normal = cross(to_b, to_c);
    vec2 weights = vec2(dot(cross(from_a, to_c), normal), dot(cross(to_b, from_a), normal));
    weights /= max(dot(normal, normal), 1e-37);

    vec3 at_a = texelFetch(extras, int(corners.x)).xyz;
    vec3 mixed = at_a + weights.x * (texelFetch(extras, int(corners.y)).xyz - at_a)
        + weights.y * (texelFetch(extras, int(corners.z)).xyz - at_a);
    return Extras(mixed.xy, mixed.z);
}
