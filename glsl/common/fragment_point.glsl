// The fragment of common/surface.glsl as a SurfacePoint, to be included after that file's inputs. It stands apart so
// that it also serves a copy of that file from an earlier release.

#include "common/surface_point.glsl"

SurfacePoint surface_point() {
    float side = gl_FrontFacing ? 1.0 : -1.0;
    return SurfacePoint(surface.position, surface.normal, surface.tangent, surface.uv, surface_uv(true), side);
}
