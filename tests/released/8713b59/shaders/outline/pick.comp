#version 450 core
// Lists the edges that are lines in this view, and counts their vertices into a draw command.

#include "outline/edge.glsl"
#include "outline/sift.glsl"

layout(local_size_x = 256) in;

layout(std430, binding = 0) buffer DrawCommand {
    uint vertex_count;
};

layout(std430, binding = 1) writeonly buffer Picked {
    uint picked[];
};

uniform uint first_edge;
uniform uint edge_count;
uniform uint wanted_kinds;
uniform float least_smooth_cosine;

const uint VERTICES_A_LINE = 6u;

void main() {
    if (gl_GlobalInvocationID.x >= edge_count) {
        return;
    }
    uint index = first_edge + gl_GlobalInvocationID.x;
    Edge edge = read_edge(index);
    bool is_line = (kinds_of(edge, least_smooth_cosine) & wanted_kinds) != 0u;
    if (is_line && may_be_drawn(edge.ends, valley_depth_of(edge))) {
        picked[atomicAdd(vertex_count, VERTICES_A_LINE) / VERTICES_A_LINE] = index;
    }
}
