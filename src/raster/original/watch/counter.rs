//! Counting an algorithm's steps, to find the wanted one.

pub struct Counter {
    /// The step to record, counted from 1. With 0, no step is.
    pub wanted: u32,
    pub done: u32,
}

impl Counter {
    pub fn new(wanted: u32) -> Self {
        Self { wanted, done: 0 }
    }

    /// Whether the step that is under way is the wanted one.
    pub fn is_at_wanted(&self) -> bool {
        self.wanted.checked_sub(1) == Some(self.done)
    }

    /// Whether the step that is under way is the wanted one, or comes before it.
    pub fn is_within_wanted(&self) -> bool {
        self.done < self.wanted
    }

    /// Counts a finished step, and returns whether it was the wanted one.
    pub fn count(&mut self) -> bool {
        let was_wanted = self.is_at_wanted();
        self.done = self.done.saturating_add(1);
        was_wanted
    }
}
