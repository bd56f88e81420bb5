#version 400 core
// Says how finely each triangle is divided. Neighbours must give their shared edge the same level, or cracks open.

layout(vertices = 3) out;

in Corner {
    vec3 position;
    vec3 normal;
} corner[];

out Corner {
    vec3 position;
    vec3 normal;
} passed_on[];

// This starts at a level that suits the model's number of triangles. Try --uniform TessLevel=16.
uniform float TessLevel;

void main() {
    passed_on[gl_InvocationID].position = corner[gl_InvocationID].position;
    passed_on[gl_InvocationID].normal = corner[gl_InvocationID].normal;
    gl_TessLevelOuter[0] = TessLevel;
    gl_TessLevelOuter[1] = TessLevel;
    gl_TessLevelOuter[2] = TessLevel;
    gl_TessLevelInner[0] = TessLevel;
}
