//! Watching an original step by step.

use super::Workspace;
use crate::tools::annotations::Steps;

/// A move of the step that is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    Back,
    Forward,
    FarBack,
    FarForward,
}

impl Workspace {
    /// The step at which the edited side is stopped, if it is.
    pub fn watched_step(&mut self) -> Option<u32> {
        self.edited().watched_step()
    }

    pub fn stop_at(&mut self, step: u32) {
        self.edited().options.common_mut().stop_at(step);
    }

    /// Goes to step 0 of the tab's original. Returns whether it has one.
    fn start_watching(&mut self) -> bool {
        if !self.tabs.current.description().has_steps || !self.edited().shaders.program.is_empty() {
            return false;
        }
        self.edited().options.common_mut().mark_steps();
        self.stop_at(0);
        self.navigation.is_spinning = false;
        true
    }

    /// Plays or pauses. `shown` are the steps of the picture on show. Returns whether there is anything to play.
    pub fn toggle_playing(&mut self, shown: Option<Steps>) -> bool {
        if self.watched_step().is_none() {
            self.playback.is_playing = self.start_watching();
            return self.playback.is_playing;
        }
        self.playback.is_playing = !self.playback.is_playing;
        if self.playback.is_playing && shown.is_some_and(Steps::is_finished) {
            self.stop_at(0);
        }
        true
    }

    /// Pauses, and moves the step. Returns whether there are steps.
    pub fn stride(&mut self, stride: Stride, shown: Option<Steps>) -> bool {
        self.playback.is_playing = false;
        let Some(wanted) = self.watched_step() else {
            return self.start_watching();
        };
        let total = shown.map_or(u32::MAX, |steps| steps.total);
        let step = wanted.min(total);
        let [far_back, far_forward] = shown.map_or([step; 2], |steps| steps.strides);
        self.stop_at(match stride {
            Stride::Back => step.saturating_sub(1),
            Stride::Forward => step.saturating_add(1).min(total),
            Stride::FarBack => far_back,
            Stride::FarForward => far_forward,
        });
        true
    }

    /// Moves on while playing. Returns whether that is so.
    pub fn play(&mut self, seconds: f64, shown: Option<Steps>) -> bool {
        let Some(wanted) = self.watched_step().filter(|_| self.playback.is_playing) else {
            self.playback.is_playing = false;
            return false;
        };
        if let Some(shown) = shown {
            let next = self.playback.advance(seconds, wanted, shown);
            self.stop_at(next);
        }
        true
    }
}
