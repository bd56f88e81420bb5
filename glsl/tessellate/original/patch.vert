#version 450 core
// Passes a corner on unchanged. It is projected only after the triangle has been subdivided.

layout(location = 0) in vec3 position;

void main() {
    gl_Position = vec4(position, 1.0);
}
