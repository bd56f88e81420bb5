#version 330 core
// Normals drawn as lines. This stage only moves each vertex into view space; geometry.geom projects it.

in vec3 aPos;
in vec3 aNormal;

uniform mat4 modelView;
uniform mat3 normalMatrix;

out vec3 view_normal;

void main() {
    view_normal = normalize(normalMatrix * aNormal);
    gl_Position = modelView * vec4(aPos, 1.0);
}
