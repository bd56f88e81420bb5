// Ambient occlusion at a point: the mean of what lighting/horizons.frag has found for the 4x4 pixels around it, as far
// as they lie in its plane.

#include "common/transform.glsl"
#include "lighting/rays.glsl"

#ifdef WITH_OCCLUSION

// Each pixel's share of the surrounding light, and its depth.
uniform sampler2D occlusion_of_pixels;

float unoccluded_share(vec3 position, vec3 face_normal) {
    // How far from the plane a pixel may be and still count, in widths of a pixel.
    const float PLANE_TOLERANCE = 2.0;
    float tolerance = PLANE_TOLERANCE * pixel_width_at(-position.z);
    ivec2 first = ivec2(floor(place_of_point(position))) - 1;
    // A point that no pixel lies in a plane with, such as one of glass, is not occluded.
    float weights = 1e-3;
    float sum = weights;
    for (int index = 0; index < 16; index++) {
        ivec2 pixel = first + ivec2(index % 4, index / 4);
        vec2 found = texelFetch(occlusion_of_pixels, nearest_in_picture(pixel), 0).rg;
        float off_plane = abs(dot(face_normal, point_at_place(vec2(pixel) + 0.5, found.g) - position));
        bool is_counted = is_in_picture(pixel) && found.g < DEPTH_OF_NOTHING;
        float weight = is_counted ? max(1.0 - off_plane / tolerance, 0.0) : 0.0;
        weights += weight;
        sum += weight * found.r;
    }
    return sum / weights;
}

#endif
