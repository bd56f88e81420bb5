//! The two views of a frame: the one that is rendered, and the one that decides which edges are silhouettes.

use crate::gpu::Placements;

#[derive(Clone, Copy)]
pub struct Views<'a> {
    /// The instances in the view that is rendered.
    pub seen: Placements<'a>,
    /// The instances in the view whose silhouettes are drawn. It differs from `seen` while the camera is frozen.
    pub judging: Placements<'a>,
}
