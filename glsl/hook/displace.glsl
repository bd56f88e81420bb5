// The hook that moves the model's vertices. Edit it, and every technique works on the moved model: its surface,
// outlines, patches, voxels and exports. Uniforms, pictures and `time` can be added as in any other shader.

// The centre of the mesh's bounding box, and the length of its longest side.
uniform vec3 model_centre;
uniform float model_size;

// Returns a vertex's new position. All is in the file's own coordinates. Vertices that share a position are moved as
// one, so that no crack opens: `normal` is the mean of their normals, and `uv` is the first one's.
vec3 displace(vec3 position, vec3 normal, vec2 uv) {
    // For ripples, add: + 0.01 * model_size * sin(60.0 * position.y / model_size) * normal
    return position;
}
