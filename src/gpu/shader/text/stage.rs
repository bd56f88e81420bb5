//! The stages of the pipeline, which a shader's file extension tells apart.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Stage {
    Vertex = glow::VERTEX_SHADER,
    TessControl = glow::TESS_CONTROL_SHADER,
    TessEvaluation = glow::TESS_EVALUATION_SHADER,
    Geometry = glow::GEOMETRY_SHADER,
    Fragment = glow::FRAGMENT_SHADER,
    Compute = glow::COMPUTE_SHADER,
}

impl Stage {
    /// Every stage, with its file extension and its name in NVIDIA's link log.
    pub(super) const ALL: [(Self, &str, &str); 6] = [
        (Self::Vertex, ".vert", "vertex"),
        (Self::TessControl, ".tesc", "tessellation control"),
        (Self::TessEvaluation, ".tese", "tessellation evaluation"),
        (Self::Geometry, ".geom", "geometry"),
        (Self::Fragment, ".frag", "fragment"),
        (Self::Compute, ".comp", "compute"),
    ];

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

    pub fn of_file(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|(_, extension, _)| name.ends_with(extension))
            .map(|(stage, ..)| stage)
    }
}
