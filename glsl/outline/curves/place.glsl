// Makes a quad around the piece of a curve in each picked face.
// A file that is included before this one must define find_curve().

#include "outline/quad_around.glsl"

uniform usamplerBuffer picked;

void main() {
    vec3 ends[2];
    if (!find_curve(texelFetch(picked, gl_VertexID / 6).x, ends)) {
        // This stage may round differently from the compute shader that picked the face.
        gl_Position = vec4(0.0, 0.0, 0.0, 1.0);
        return;
    }
    place_quad(ends, 0.0);
}
