#version 450 core
// Sets the levels by depth: near_level up to near_depth, far_level from far_depth on, and a blend between.

layout(vertices = 3) out;

// The transform into the view that sets the levels. It is not the drawn view if the camera is frozen.
uniform mat4 judged_from_local;
uniform float near_depth;
uniform float far_depth;
uniform float near_level;
uniform float far_level;

// The report takes a corner's depth for the whole patch. The middle of an edge is the same for both
// patches on it, so that no crack opens between them.
float edge_level(int from, int to) {
    vec4 middle = judged_from_local * (0.5 * (gl_in[from].gl_Position + gl_in[to].gl_Position));
    float farness = clamp((abs(middle.z) - near_depth) / (far_depth - near_depth), 0.0, 1.0);
    return near_level + (far_level - near_level) * farness;
}

void main() {
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;

    // Levels belong to the whole patch, so more than one writer would be a race.
    if (gl_InvocationID == 0) {
        // The outer levels are for the edges on which u, v and the third coordinate are 0, in that order.
        vec3 levels = vec3(edge_level(0, 1), edge_level(1, 2), edge_level(2, 0));
        gl_TessLevelOuter[0] = levels.x;
        gl_TessLevelOuter[1] = levels.y;
        gl_TessLevelOuter[2] = levels.z;
        gl_TessLevelInner[0] = max(levels.x, max(levels.y, levels.z));
    }
}
