// Clipping a line segment. `kept` is the parameter interval that remains, where 0 is the segment's start and 1 its end.
// Nothing remains if kept.x > kept.y.

// Narrows `kept` to where a linear function with these values at the two ends is positive.
void keep_positive(inout vec2 kept, float at_start, float at_end) {
    if (at_start < 0.0 && at_end < 0.0) {
        kept = vec2(1.0, 0.0);
    } else if (at_start < 0.0) {
        kept.x = max(kept.x, at_start / (at_start - at_end));
    } else if (at_end < 0.0) {
        kept.y = min(kept.y, at_start / (at_start - at_end));
    }
}
