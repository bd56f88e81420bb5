// A pass in Shadertoy's form. iChannel0 is the picture so far; --uniform iChannel1=FILE adds another.

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = fragCoord / iResolution.xy;
    uv.x += 0.01 * sin(40.0 * uv.y + 4.0 * iTime);
    fragColor = texture(iChannel0, uv);
}
