//! The two views of a frame.

use crate::gpu::Placements;

#[derive(Clone, Copy)]
pub struct Views<'a> {
    pub seen: Placements<'a>,
    /// The one whose silhouettes are drawn. It is another if the camera is frozen.
    pub judging: Placements<'a>,
}
