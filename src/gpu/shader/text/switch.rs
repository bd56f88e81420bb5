//! Preprocessor macros that specialise a program for a scene. A program that defines none of them can draw any scene
//! under the default light.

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
    /// Patches carry tangents, second texture coordinates and alpha. This switch is dropped from a program with an
    /// edited file that does not hand them on.
    PatchExtras,
    /// The key light has a colour, and materials may be unlit. The three switches below need this one.
    WithLights,
    WithPbr,
    WithShadows,
    WithOcclusion,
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
        Self::PatchExtras,
        Self::WithLights,
        Self::WithPbr,
        Self::WithShadows,
        Self::WithOcclusion,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::WithoutLightMixing => "WITHOUT_LIGHT_MIXING",
            Self::WithoutEmission => "WITHOUT_EMISSION",
            Self::WithoutExtras => "WITHOUT_EXTRAS",
            Self::WithoutOpacity => "WITHOUT_OPACITY",
            Self::WithoutSpecks => "WITHOUT_SPECKS",
            Self::Instancing => "INSTANCING",
            Self::PatchExtras => "PATCH_EXTRAS",
            Self::WithLights => "WITH_LIGHTS",
            Self::WithPbr => "WITH_PBR",
            Self::WithShadows => "WITH_SHADOWS",
            Self::WithOcclusion => "WITH_OCCLUSION",
        }
    }

    /// For a switch that the shaders of an earlier release lack: a word that every file which supports it contains,
    /// and what is left out of the picture without it.
    pub fn sign_of_support(self) -> Option<(&'static str, &'static str)> {
        match self {
            Self::PatchExtras => Some((
                self.name(),
                "tangents, vertex alpha and second texture coordinates",
            )),
            Self::WithLights => Some(("surface_point()", "some of the light that is asked for")),
            _ => None,
        }
    }
}
