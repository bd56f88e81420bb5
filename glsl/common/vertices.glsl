// Random access to the vertices of the mesh that is being drawn.

// Each vertex takes five texels, of which the first is its position (src/mesh/shaded.rs).
uniform samplerBuffer vertices;

vec3 vertex_position(uint index) {
    return texelFetch(vertices, int(5u * index)).xyz;
}
