//! The stages of the pipeline, which a shader's file extension tells apart.

use std::path::Path;

use crate::base::files::input;

/// The stages are in the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Vertex,
    TessControl,
    TessEvaluation,
    Geometry,
    Fragment,
    Compute,
}

impl Stage {
    pub const ALL: [Self; 6] = [
        Self::Vertex,
        Self::TessControl,
        Self::TessEvaluation,
        Self::Geometry,
        Self::Fragment,
        Self::Compute,
    ];

    pub(in crate::gpu) fn gl_name(self) -> u32 {
        match self {
            Self::Vertex => glow::VERTEX_SHADER,
            Self::TessControl => glow::TESS_CONTROL_SHADER,
            Self::TessEvaluation => glow::TESS_EVALUATION_SHADER,
            Self::Geometry => glow::GEOMETRY_SHADER,
            Self::Fragment => glow::FRAGMENT_SHADER,
            Self::Compute => glow::COMPUTE_SHADER,
        }
    }

    /// The stage's name, which is also the one in NVIDIA's link log.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vertex => "vertex",
            Self::TessControl => "tessellation control",
            Self::TessEvaluation => "tessellation evaluation",
            Self::Geometry => "geometry",
            Self::Fragment => "fragment",
            Self::Compute => "compute",
        }
    }

    /// The file extension that glslang and the built-in shaders use, and the short one that courses use.
    pub fn extensions(self) -> [&'static str; 2] {
        match self {
            Self::Vertex => ["vert", "vs"],
            Self::TessControl => ["tesc", "tcs"],
            Self::TessEvaluation => ["tese", "tes"],
            Self::Geometry => ["geom", "gs"],
            Self::Fragment => ["frag", "fs"],
            Self::Compute => ["comp", "cs"],
        }
    }

    pub(super) fn macro_name(self) -> &'static str {
        match self {
            Self::Vertex => "VERTEX_STAGE",
            Self::TessControl => "TESS_CONTROL_STAGE",
            Self::TessEvaluation => "TESS_EVALUATION_STAGE",
            Self::Geometry => "GEOMETRY_STAGE",
            Self::Fragment => "FRAGMENT_STAGE",
            Self::Compute => "COMPUTE_STAGE",
        }
    }

    /// The stage that a file's extension gives. A further `.glsl` may follow it.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Self> {
        let extension = input::extension(without_glsl(path.as_ref()));
        Self::ALL
            .into_iter()
            .find(|stage| stage.extensions().contains(&extension.as_str()))
    }
}

/// Whether a file's extension is that of a stage or of an include.
pub fn is_shader_file(path: &Path) -> bool {
    Stage::of_file(path).is_some() || input::extension(path) == "glsl"
}

/// A shader's file name without its folder and its extensions: `phong` for `shaders/phong.frag.glsl`.
pub fn stem_of(path: &Path) -> &std::ffi::OsStr {
    without_glsl(path).file_stem().unwrap_or_default()
}

fn without_glsl(path: &Path) -> &Path {
    match path.file_stem() {
        Some(stem) if input::extension(path) == "glsl" => Path::new(stem),
        _ => path,
    }
}
