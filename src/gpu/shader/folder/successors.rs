//! The shaders of earlier releases that have been moved or replaced, each with its successor.

pub struct Successor {
    pub old: &'static str,
    pub new: &'static str,
    pub succession: Succession,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Succession {
    /// Only the file's name has changed, so an edited copy under the old name still works.
    Moved,
    /// The new file does the old one's job in another way.
    Rewritten,
    /// The old file is still in use, but the new one has replaced it for the report's own picture.
    Shared,
}

impl Succession {
    const fn of(self, old: &'static str, new: &'static str) -> Successor {
        Successor {
            old,
            new,
            succession: self,
        }
    }
}

pub const SUCCESSORS: &[Successor] = &[
    Succession::Moved.of("outline/quad.vert", "outline/original/quad.vert"),
    Succession::Moved.of("outline/quad.frag", "outline/original/quad.frag"),
    Succession::Moved.of("outline/report.vert", "outline/original/phong.vert"),
    Succession::Moved.of("outline/report.frag", "outline/original/phong.frag"),
    Succession::Moved.of("voxel/report.vert", "voxel/original/count.vert"),
    Succession::Rewritten.of("voxel/report.geom", "voxel/original/count.geom"),
    Succession::Rewritten.of("voxel/report.frag", "voxel/original/count.frag"),
    Succession::Shared.of("tessellate/patch.vert", "tessellate/original/patch.vert"),
    Succession::Shared.of("tessellate/corner.glsl", "tessellate/original/patch.vert"),
    Succession::Shared.of("tessellate/levels.tesc", "tessellate/original/depth.tesc"),
    Succession::Shared.of("tessellate/equal.tese", "tessellate/original/passes.tese"),
    Succession::Shared.of(
        "tessellate/evaluate.glsl",
        "tessellate/original/passes.tese",
    ),
    Succession::Shared.of("tessellate/wire.geom", "tessellate/original/heights.geom"),
    Succession::Shared.of("tessellate/shade.frag", "tessellate/original/phong.frag"),
];

/// The shaders whose declarations have only grown since format 2, each with the hash of those that it had then. An
/// edited copy of that version still fits. If a picture needs what the copy lacks, its program warns of that.
pub const STILL_FITTING: &[(&str, u64)] = &[
    ("outline/surface.frag", 0xD10B_9DAE_CC37_989D),
    ("raster/preview.frag", 0x6F58_027E_4FC1_E20D),
    ("tessellate/corner.glsl", 0x6882_CE24_150D_D561),
    ("tessellate/evaluate.glsl", 0x3894_37C2_09CF_CB40),
    ("tessellate/patch.vert", 0x7FB1_6F2A_7852_177F),
    ("tessellate/shade.frag", 0x01D1_8F3B_8219_55BA),
    ("tessellate/wire.geom", 0x5ED3_1A28_7B36_6E93),
];
