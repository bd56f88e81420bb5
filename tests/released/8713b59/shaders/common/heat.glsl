// Blue at 0, red at one half, yellow at 1.
vec3 heat(float amount) {
    const vec3 COLD = vec3(0.2, 0.35, 0.95);
    const vec3 WARM = vec3(0.95, 0.25, 0.3);
    const vec3 HOT = vec3(1.0, 0.95, 0.35);
    float t = 2.0 * clamp(amount, 0.0, 1.0);
    return t < 1.0 ? mix(COLD, WARM, t) : mix(WARM, HOT, t - 1.0);
}
