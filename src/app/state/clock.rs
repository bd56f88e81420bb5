//! The clock that drives a shader's `uniform float time`.

use crate::gpu::shader::{Addition, AdditionKind, CLOCK, NumberType, Tweak};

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
            is_running: Tweak::value_in(tweaks, CLOCK).is_none(),
            seconds: 0.0,
        }
    }

    pub fn drives(addition: &Addition) -> bool {
        addition.name == CLOCK
            && matches!(addition.kind, AdditionKind::Numbers(NumberType::FLOAT, _))
    }

    /// Adds `seconds` to the time in `tweaks`. Returns whether it did: the clock advances only while it is running and
    /// a shader has the uniform.
    pub fn advance(&mut self, seconds: f64, added: &[Addition], tweaks: &mut Vec<Tweak>) -> bool {
        if !self.is_running || !added.iter().any(Self::drives) {
            return false;
        }
        // Continue from the value in the control, which the user may have dragged.
        let shown = Tweak::value_in(tweaks, CLOCK).and_then(|value| value.parse().ok());
        self.seconds = shown.unwrap_or(self.seconds) + seconds;
        Tweak::set_in(tweaks, CLOCK, format!("{:.4}", self.seconds));
        true
    }
}
