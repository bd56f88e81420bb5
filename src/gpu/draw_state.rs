//! The fixed-function state of a draw, as a value. All of it is set for every draw.

use glow::HasContext;

use super::Gpu;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Depth is neither tested nor written.
    Ignored,
    /// Nearer fragments pass and write their depth. At equal depths, the one drawn first stays.
    Nearest,
    /// Nearer fragments pass, but do not write their depth.
    Nearer,
    /// Only fragments at exactly the stored depth pass.
    Same,
    /// All fragments pass, and write their depth.
    Overwritten,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Blend {
    Replace,
    /// The "over" operator, for colours with premultiplied alpha.
    Over,
    Add,
    Max,
    /// Colour writes are masked off.
    Keep,
}

/// Which way rows and depths run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Convention {
    /// Row 0 is the top, as in a picture. Depth is reversed, and clip depth runs from 0 to 1, since mapping it from -1
    /// to 1 would lose precision.
    Rastrum,
    /// OpenGL's defaults, which users' own shaders expect: row 0 is the bottom, and clip depth runs from -1 on the near
    /// plane to 1 on the far one.
    OpenGl,
}

#[derive(Clone, Copy)]
pub struct DrawState {
    pub convention: Convention,
    pub depth: Depth,
    pub blend: Blend,
    pub cull_back_faces: bool,
    /// It overrules the culling of back faces, and spares no material.
    pub cull_front_faces: bool,
}

impl DrawState {
    pub const OPAQUE: Self = Self {
        convention: Convention::Rastrum,
        depth: Depth::Nearest,
        blend: Blend::Replace,
        cull_back_faces: false,
        cull_front_faces: false,
    };

    /// A state that blends with the framebuffer, without a depth test or culling.
    pub const fn blended(blend: Blend) -> Self {
        Self {
            depth: Depth::Ignored,
            blend,
            ..Self::OPAQUE
        }
    }

    pub const fn in_convention(self, convention: Convention) -> Self {
        Self { convention, ..self }
    }

    pub(super) fn apply(self, gpu: &Gpu) {
        let gl = gpu.gl();
        let (origin, depth_range, nearer) = match self.convention {
            Convention::Rastrum => (glow::UPPER_LEFT, glow::ZERO_TO_ONE, glow::GREATER),
            Convention::OpenGl => (glow::LOWER_LEFT, glow::NEGATIVE_ONE_TO_ONE, glow::LESS),
        };
        let switches = [
            (
                glow::PROGRAM_POINT_SIZE,
                self.convention == Convention::OpenGl,
            ),
            (glow::DEPTH_TEST, self.depth != Depth::Ignored),
            (
                glow::BLEND,
                !matches!(self.blend, Blend::Replace | Blend::Keep),
            ),
            (
                glow::CULL_FACE,
                self.cull_back_faces || self.cull_front_faces,
            ),
            (glow::MULTISAMPLE, true),
            (glow::TEXTURE_CUBE_MAP_SEAMLESS, true),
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
            (gpu.extra().clip_control)(origin, depth_range);
            gl.depth_func(match self.depth {
                Depth::Same => glow::EQUAL,
                Depth::Overwritten => glow::ALWAYS,
                _ => nearer,
            });
            gl.depth_mask(matches!(self.depth, Depth::Nearest | Depth::Overwritten));
            let writes = self.blend != Blend::Keep;
            gl.color_mask(writes, writes, writes, writes);
            gl.front_face(glow::CCW);
            gl.cull_face(if self.cull_front_faces {
                glow::FRONT
            } else {
                glow::BACK
            });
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
