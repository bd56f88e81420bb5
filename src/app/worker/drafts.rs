//! Keeps the window fluid where the full picture is slow. While the view moves, it is drawn as a *draft* that leaves
//! out the costliest parts of the light, and once it rests, in full.

use std::time::Duration;

use super::request::{SideB, ViewRequest};
use crate::Lights;
use crate::scene::Samples;

/// A frame that takes longer than this is not fluid.
const SLOW_FRAME: Duration = Duration::from_millis(50);

/// From the best to the quickest. Each leaves out what the one before does, too.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Quality {
    #[default]
    Full,
    OneSample,
    WithoutOcclusion,
    WithoutShadows,
}

impl Quality {
    fn quicker(self) -> Self {
        match self {
            Self::Full => Self::OneSample,
            Self::OneSample => Self::WithoutOcclusion,
            _ => Self::WithoutShadows,
        }
    }

    fn better_draft(self) -> Self {
        match self {
            Self::WithoutShadows => Self::WithoutOcclusion,
            _ => Self::OneSample,
        }
    }
}

/// Chooses the quality of a moving view from the times of its frames. Within one movement that only ever falls, so the
/// picture does not flicker.
#[derive(Default)]
pub struct Drafts {
    pub quality: Quality,
    /// Whether the last draft had so much time to spare that the next movement can try a better one.
    has_time_to_spare: bool,
}

impl Drafts {
    pub fn note_frame(&mut self, drawn: Quality, took: Duration) {
        if drawn != Quality::Full {
            self.has_time_to_spare = took < SLOW_FRAME / 2;
            if took > SLOW_FRAME {
                self.quality = drawn.quicker();
            }
        } else if took <= SLOW_FRAME {
            self.quality = Quality::Full;
        } else if self.quality == Quality::Full || std::mem::take(&mut self.has_time_to_spare) {
            self.quality = self.quality.better_draft();
        }
    }
}

impl ViewRequest {
    /// The request at a lower quality, or `None` if it has to be drawn as it is. Only a view with shadows or occlusion
    /// has drafts, and none that is compared with a reference.
    pub fn draft(&self, quality: Quality) -> Option<Self> {
        if quality == Quality::Full || self.reference().is_some() {
            return None;
        }
        let mut draft = self.clone();
        draft.view.samples = Samples::One;
        let mut sides = vec![&mut draft.a];
        if let Some(SideB::Drawn(b)) = &mut draft.b {
            sides.push(b);
        }
        let mut is_costly = false;
        for side in sides {
            if let Some(Lights {
                shadows, occlusion, ..
            }) = side.options.common_mut().lights()
            {
                is_costly |= *shadows || *occlusion;
                *occlusion &= quality < Quality::WithoutOcclusion;
                *shadows &= quality < Quality::WithoutShadows;
            }
        }
        is_costly.then_some(draft)
    }
}

#[cfg(test)]
mod tests {
    use super::Quality::*;
    use super::*;

    #[test]
    fn slow_frames_lower_the_quality_at_once_and_quick_ones_raise_it_after_a_rest() {
        let mut drafts = Drafts::default();
        for (drawn, milliseconds, next) in [
            (Full, 40, Full),
            (Full, 300, OneSample),
            (OneSample, 90, WithoutOcclusion),
            (WithoutOcclusion, 40, WithoutOcclusion),
            (Full, 300, WithoutOcclusion),
            (WithoutOcclusion, 10, WithoutOcclusion),
            (Full, 100, OneSample),
            (Full, 30, Full),
        ] {
            drafts.note_frame(drawn, Duration::from_millis(milliseconds));
            assert_eq!(drafts.quality, next, "after {drawn:?} in {milliseconds} ms");
        }
    }
}
