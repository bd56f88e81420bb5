//! The clock that drives a shader's `uniform float time`.

use crate::gpu::shader::{Addition, AdditionKind, Tweak};

const UNIFORM: &str = "time";

#[derive(Clone, Copy)]
pub struct Clock {
    pub is_running: bool,
    /// The time that was last written to the uniform.
    seconds: f64,
}

impl Clock {
    /// The clock starts paused if `tweaks` sets the time, as `--uniform time=...` does.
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

    /// Adds `seconds` to the time in `tweaks`. Returns whether it did: the clock advances only while it is running and
    /// a shader has the uniform.
    pub fn advance(&mut self, seconds: f64, added: &[Addition], tweaks: &mut Vec<Tweak>) -> bool {
        if !self.is_running {
            return false;
        }
        if !added.iter().any(Self::drives) {
            // A copied command would be refused if it set a uniform that no shader has.
            if !added.iter().any(|addition| addition.name == UNIFORM) {
                tweaks.retain(|tweak| tweak.name != UNIFORM);
            }
            return false;
        }
        let tweak = tweaks.iter().rfind(|tweak| tweak.name == UNIFORM);
        // Continue from the value in the control, which the user may have dragged.
        let shown = tweak.and_then(|tweak| tweak.value.parse().ok());
        self.seconds = shown.unwrap_or(self.seconds) + seconds;
        Tweak::set_in(tweaks, UNIFORM, format!("{:.4}", self.seconds));
        true
    }
}
