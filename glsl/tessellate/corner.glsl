// A corner of a patch, in local space (src/tessellate/triangles/corners.rs).
struct Corner {
    vec3 position;
    vec3 normal;
    vec2 uv;
    vec3 color;
    // The normals that bend the edges to the next corner and to the previous one. The face across each edge has the
    // same value, so no crack opens between the two. Zero leaves an edge straight.
    vec3 next_edge_normal;
    vec3 previous_edge_normal;
#ifdef PATCH_EXTRAS
    // The second texture coordinates and the alpha, and MikkTSpace's tangent. Only a scene that needs them has them.
    vec3 extras;
    vec4 tangent;
#endif
};
