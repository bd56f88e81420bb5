// Makes a quad around the piece of a curve in each picked face.
// What is included before it defines find_curve().

#include "outline/quad_around.glsl"

uniform usamplerBuffer picked;

void main() {
    vec3 ends[2];
    if (!find_curve(texelFetch(picked, gl_VertexID / 6).x, ends)) {
        // This stage may round otherwise than the one that picked the face.
        gl_Position = vec4(0.0, 0.0, 0.0, 1.0);
        return;
    }
    place_quad(ends, 0.0);
}
