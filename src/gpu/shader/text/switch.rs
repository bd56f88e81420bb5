//! Preprocessor macros that specialise a program for a scene. A program that defines none of them can draw any scene.

/// A macro that is defined ahead of a program's GLSL. The `Without` switches turn uniforms into constants, so that the
/// compiler drops code that the scene does not need. Unused code is not free: llvmpipe runs both sides of a branch, and
/// on any GPU a possible `discard` delays the depth test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    WithoutLightMixing,
    WithoutEmission,
    WithoutExtras,
    WithoutOpacity,
    WithoutSpecks,
    /// Matrices come from a table of instances. This switch is dropped from a program with an edited file, which may
    /// not support the table.
    Instancing,
}

impl Switch {
    #[cfg(all(test, feature = "app"))]
    pub const ALL: &[Self] = &[
        Self::WithoutLightMixing,
        Self::WithoutEmission,
        Self::WithoutExtras,
        Self::WithoutOpacity,
        Self::WithoutSpecks,
        Self::Instancing,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::WithoutLightMixing => "WITHOUT_LIGHT_MIXING",
            Self::WithoutEmission => "WITHOUT_EMISSION",
            Self::WithoutExtras => "WITHOUT_EXTRAS",
            Self::WithoutOpacity => "WITHOUT_OPACITY",
            Self::WithoutSpecks => "WITHOUT_SPECKS",
            Self::Instancing => "INSTANCING",
        }
    }
}
