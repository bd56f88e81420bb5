//! The two views of a frame.

use crate::scene::View;

/// The view that is drawn, and the one whose silhouettes are shown: the same unless that is frozen.
pub struct Views {
    pub seen: View,
    pub judging: View,
}
