//! Playing an original's steps one after another.

use crate::tools::annotations::Steps;

/// At the usual speed, all steps take this long, unless they are so few that each would be too slow.
const SECONDS_FOR_ALL: f64 = 30.0;
const LEAST_STEPS_A_SECOND: f64 = 1.0;

pub struct Playback {
    pub is_playing: bool,
    /// A multiple of the usual speed.
    pub speed: f64,
    /// The steps that are due but not yet taken. It grows while a picture is being drawn.
    steps_due: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            is_playing: false,
            speed: 1.0,
            steps_due: 0.0,
        }
    }
}

impl Playback {
    /// The step to ask for, once `seconds` more have passed. It is the `wanted` one until that is `shown`: a newer
    /// request would cancel a slow picture, and none would ever appear.
    pub fn advance(&mut self, seconds: f64, wanted: u32, shown: Steps) -> u32 {
        let rate = (f64::from(shown.total) / SECONDS_FOR_ALL).max(LEAST_STEPS_A_SECOND);
        self.steps_due += seconds * rate * self.speed;
        if shown.done != wanted.min(shown.total) {
            return wanted;
        }
        let next = shown
            .done
            .saturating_add(self.steps_due as u32)
            .min(shown.total);
        self.steps_due = self.steps_due.fract();
        self.is_playing = next < shown.total;
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn playing_waits_for_the_picture_catches_up_and_stops_at_the_end() {
        let mut playback = Playback {
            is_playing: true,
            ..Playback::default()
        };
        assert_eq!(playback.advance(0.25, 0, Steps::new(0, 300)), 2);
        assert_eq!(playback.advance(1.0, 2, Steps::new(0, 300)), 2);
        assert_eq!(playback.advance(0.25, 2, Steps::new(2, 300)), 15);
        assert!(playback.is_playing);
        assert_eq!(playback.advance(99.0, 15, Steps::new(15, 300)), 300);
        assert!(!playback.is_playing);
    }
}
