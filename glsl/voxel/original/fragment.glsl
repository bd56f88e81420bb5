// The inputs that voxel/original/count.geom passes to a fragment.

in Fragment {
    vec3 in_world;
    vec2 in_clip;
    flat vec4 box;
    flat int best_camera;
} fragment;

// Whether the fragment is outside its triangle's expanded bounding box. A dilated triangle's sharp corners reach far
// beyond the pixels that the true one touches.
bool is_outside_box() {
    return any(lessThan(fragment.in_clip, fragment.box.xy)) || any(greaterThan(fragment.in_clip, fragment.box.zw));
}
