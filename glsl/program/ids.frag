#version 450 core
// Takes the place of a user's fragment shader, to find the triangle that it has left at each pixel. That is the one
// whose depth is there: a nearer one was discarded.

uniform sampler2D drawn_depths;
uniform uint first_triangle_of_mesh;
// The index in the mesh of the draw's first triangle.
uniform uint first_primitive;

out uint id;

// Two programs may round one position differently. This is four steps of a depth near 1.
const float ROUNDING = 2.4e-7;

void main() {
    if (abs(gl_FragCoord.z - texelFetch(drawn_depths, ivec2(gl_FragCoord.xy), 0).r) > ROUNDING) {
        discard;
    }
    id = first_triangle_of_mesh + first_primitive + uint(gl_PrimitiveID);
}
