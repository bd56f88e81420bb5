// This is put after a pass that has Shadertoy's mainImage and no main. As on Shadertoy, the picture is opaque.

void main() {
    fragColor = vec4(0.0);
    mainImage(fragColor, gl_FragCoord.xy);
    fragColor.a = 1.0;
}
