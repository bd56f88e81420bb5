//! The fixed-function state of a draw, as a value. All of it is set for every draw.

use glow::HasContext;

use super::Gpu;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Ignored,
    /// Tested and written. Of two equal depths the first drawn stays.
    Nearest,
    /// Tested, but not written.
    Nearer,
    /// Only what is at the depth that is there already.
    Same,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Blend {
    Replace,
    /// For colours that are multiplied by their alpha.
    Over,
    Add,
    Max,
    /// Leaves the colours alone.
    Keep,
}

#[derive(Clone, Copy)]
pub struct DrawState {
    pub depth: Depth,
    pub blend: Blend,
    pub cull_back_faces: bool,
}

impl DrawState {
    pub const OPAQUE: Self = Self {
        depth: Depth::Nearest,
        blend: Blend::Replace,
        cull_back_faces: false,
    };

    /// Over whatever is there.
    pub const fn blended(blend: Blend) -> Self {
        Self {
            depth: Depth::Ignored,
            blend,
            cull_back_faces: false,
        }
    }

    pub(super) fn apply(self, gpu: &Gpu) {
        let gl = gpu.gl();
        let switches = [
            (glow::DEPTH_TEST, self.depth != Depth::Ignored),
            (
                glow::BLEND,
                !matches!(self.blend, Blend::Replace | Blend::Keep),
            ),
            (glow::CULL_FACE, self.cull_back_faces),
            (glow::MULTISAMPLE, true),
            (glow::DITHER, false),
            (glow::FRAMEBUFFER_SRGB, false),
            (glow::SCISSOR_TEST, false),
            (glow::RASTERIZER_DISCARD, false),
        ];
        unsafe {
            for (switch, on) in switches {
                if on {
                    gl.enable(switch);
                } else {
                    gl.disable(switch);
                }
            }
            // The top row first, as in a picture, and depth from 0 to 1 without a rounding detour.
            (gpu.extra().clip_control)(glow::UPPER_LEFT, glow::ZERO_TO_ONE);
            gl.depth_func(if self.depth == Depth::Same {
                glow::EQUAL
            } else {
                glow::GREATER
            });
            gl.depth_mask(self.depth == Depth::Nearest);
            let writes = self.blend != Blend::Keep;
            gl.color_mask(writes, writes, writes, writes);
            gl.front_face(glow::CCW);
            gl.cull_face(glow::BACK);
            gl.blend_equation(if self.blend == Blend::Max {
                glow::MAX
            } else {
                glow::FUNC_ADD
            });
            gl.blend_func(
                glow::ONE,
                if self.blend == Blend::Over {
                    glow::ONE_MINUS_SRC_ALPHA
                } else {
                    glow::ONE
                },
            );
        }
    }
}
