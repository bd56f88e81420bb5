//! Macros that are defined ahead of a program's GLSL, to fit it to a scene. With none of them, it draws anything.

/// Those that start with `Without` turn uniforms into constants, so that the compiler drops what the scene has no
/// use for. llvmpipe runs both sides of a branch, and on any GPU a `discard` that may happen delays the depth test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    WithoutLightMixing,
    WithoutEmission,
    WithoutExtras,
    WithoutOpacity,
    WithoutSpecks,
    /// Matrices come from a table of instances. It is left out once a file that may not know of it is edited.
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
