//! The seconds that a `uniform float time` is given.

use crate::gpu::shader::{Addition, AdditionKind, Tweak};

const UNIFORM: &str = "time";

#[derive(Clone, Copy)]
pub struct Clock {
    pub is_running: bool,
    /// As they were last given.
    seconds: f64,
}

impl Clock {
    /// A time that was given holds still.
    pub fn new(tweaks: &[Tweak]) -> Self {
        Self {
            is_running: !tweaks.iter().any(|tweak| tweak.name == UNIFORM),
            seconds: 0.0,
        }
    }

    pub fn drives(addition: &Addition) -> bool {
        addition.name == UNIFORM
            && matches!(&addition.kind, AdditionKind::Floats(numbers) if numbers.len() == 1)
    }

    /// Returns whether it moved, which it does only while a shader asks for the time.
    pub fn advance(&mut self, seconds: f64, added: &[Addition], tweaks: &mut Vec<Tweak>) -> bool {
        if !self.is_running {
            return false;
        }
        if !added.iter().any(Self::drives) {
            // A copied command would be refused with it.
            if !added.iter().any(|addition| addition.name == UNIFORM) {
                tweaks.retain(|tweak| tweak.name != UNIFORM);
            }
            return false;
        }
        let tweak = tweaks.iter().rfind(|tweak| tweak.name == UNIFORM);
        // The user may have dragged it.
        let shown = tweak.and_then(|tweak| tweak.value.parse().ok());
        self.seconds = shown.unwrap_or(self.seconds) + seconds;
        Tweak::set_in(tweaks, UNIFORM, format!("{:.4}", self.seconds));
        true
    }
}
