#version 450 core
// One triangle that covers the picture, for a user's pass. Its texture coordinates run from (0, 0) at the bottom left
// to (1, 1) at the top right, and have each of their usual names.

out vec2 uv;
out vec2 TexCoord;
out vec2 TexCoords;
out vec2 v_texcoord;
layout(location = 0) out vec2 uv_at_location_0;

void main() {
    uv = vec2((gl_VertexID & 1) * 2, gl_VertexID & 2);
    TexCoord = uv;
    TexCoords = uv;
    v_texcoord = uv;
    uv_at_location_0 = uv;
    gl_Position = vec4(2.0 * uv - 1.0, 0.0, 1.0);
}
