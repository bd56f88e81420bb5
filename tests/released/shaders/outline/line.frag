#version 450 core
// How much of a pixel a line covers. Whether it is seen is decided at the nearest point of its spine,
// so a wide line is neither eaten by its own surface nor seen through another.

#include "common/transform.glsl"

in Line {
    flat vec4 pixels;
    flat vec2 depths;
    flat vec2 widths;
    flat float valley_depth;
} line;

uniform sampler2D depths;
uniform float hidden_opacity;
// In pixels; 0 for no dashes.
uniform float dash_period;

out vec4 coverage;

// Offsets count from the corner at which the four pixels around a point meet.
float depth_at(vec2 pixel, vec2 offset) {
    return textureLod(depths, (floor(pixel + 0.5) + offset) / picture_size, 0.0).r;
}

// Seen, unless all four pixels around the point are nearer. They are if the line runs along a valley
// between them, so it may lie as much deeper as the depths around it bend. Those of a wall do not.
bool is_seen(vec2 pixel, float depth) {
    vec4 around = textureGather(depths, floor(pixel + 0.5) / picture_size);
    float farthest = min(min(around.x, around.y), min(around.z, around.w));
    float falling = depth_at(pixel, vec2(1.5)) + depth_at(pixel, vec2(-1.5)) - around.w - around.y;
    float rising = depth_at(pixel, vec2(1.5, -1.5)) + depth_at(pixel, vec2(-1.5, 1.5)) - around.x - around.z;
    float bend = clamp(max(falling, rising), 0.0, farthest);

    float own = distance_at(depth);
    float pixel_width = pixel_width_at(own);
    float deepest = min(distance_at(farthest - bend), distance_at(farthest) + line.valley_depth * pixel_width);
    return own <= deepest + 0.1 * pixel_width + 1e-6 * abs(own);
}

// By x or by y rather than by length, so that the pattern runs on from one short edge to the next.
float dash_at(vec2 pixel, vec2 run) {
    if (dash_period == 0.0) {
        return 1.0;
    }
    float phase = fract((abs(run.x) > abs(run.y) ? pixel.x : pixel.y) / dash_period);
    return clamp((abs(phase - 0.5) - 0.25) * dash_period + 0.5, 0.0, 1.0);
}

void main() {
    vec2 run = line.pixels.zw - line.pixels.xy;
    float share = clamp(dot(gl_FragCoord.xy - line.pixels.xy, run) / max(dot(run, run), 1e-8), 0.0, 1.0);
    vec2 spine = line.pixels.xy + share * run;
    float width = mix(line.widths.x, line.widths.y, share);
    float covered = clamp(0.5 * width + 0.5 - distance(gl_FragCoord.xy, spine), 0.0, min(width, 1.0));
    bool seen = is_seen(spine, mix(line.depths.x, line.depths.y, share));
    coverage = vec4(covered * (seen ? 1.0 : hidden_opacity * dash_at(gl_FragCoord.xy, run)));
}
