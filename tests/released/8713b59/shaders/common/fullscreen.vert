#version 450 core
// One triangle that covers the whole picture, from no vertex data.

void main() {
    gl_Position = vec4((gl_VertexID & 1) * 4 - 1, (gl_VertexID & 2) * 2 - 1, 0.5, 1.0);
}
