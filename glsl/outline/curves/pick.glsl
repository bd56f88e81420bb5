// Lists the faces that a curve runs across in this view, and counts their vertices into a draw command.
// A file that is included before this one must define find_curve().

#include "outline/sift.glsl"

layout(local_size_x = 256) in;

layout(std430, binding = 0) buffer DrawCommand {
    uint vertex_count;
};

layout(std430, binding = 1) writeonly buffer Picked {
    uint picked[];
};

uniform uint first_face;
uniform uint face_count;

const uint VERTICES_A_LINE = 6u;

void main() {
    if (gl_GlobalInvocationID.x >= face_count) {
        return;
    }
    uint index = first_face + gl_GlobalInvocationID.x;
    vec3 ends[2];
    if (find_curve(index, ends) && may_be_drawn(ends, 0.0)) {
        picked[atomicAdd(vertex_count, VERTICES_A_LINE) / VERTICES_A_LINE] = index;
    }
}
