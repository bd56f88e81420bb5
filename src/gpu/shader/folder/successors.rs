//! What has become of the shaders that a release had.

pub struct Successor {
    pub old: &'static str,
    pub new: &'static str,
    pub succession: Succession,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Succession {
    /// Only its name has changed, so an edited copy under the old name still serves.
    Moved,
    /// The new file does its work in another way.
    Rewritten,
    /// It is still in use, but no longer for the report's own picture.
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
