// The `normal` method: the surface takes the line's colour where it is nearly edge-on.

uniform vec4 line_color;
// The sine of the angle from edge-on within which the surface is inked. It is negative for the other methods.
uniform float grazing_sine;

vec4 with_grazing_lines(vec4 color, float normal_dot_eye) {
    float facing = abs(normal_dot_eye);
    float blur = clamp(fwidth(facing), 1e-4, 0.2);
    vec4 ink = line_color * clamp((grazing_sine - facing) / blur + 0.5, 0.0, 1.0);
    return ink + color * (1.0 - ink.a);
}
