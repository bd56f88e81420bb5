// The outputs of a draw that fills a frame's buffers, for passes to read. Such a draw is made only when there is a pass
// or a buffer is shown.

// The normal in view space, and the distance from the eye along the direction of view.
layout(location = 0) out vec4 normal_and_distance;
// The index of the triangle, the patch or the cell.
layout(location = 1) out uint id;
