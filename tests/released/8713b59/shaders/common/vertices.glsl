// The vertices of the mesh that is being drawn, for shaders that need others than their own.

// Each is five texels long, and starts with its position (src/mesh/shaded.rs).
uniform samplerBuffer vertices;

vec3 vertex_position(uint index) {
    return texelFetch(vertices, int(5u * index)).xyz;
}
