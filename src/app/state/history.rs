//! Undo and redo, by keeping whole states.

use std::collections::VecDeque;

const MOST_UNDOS: usize = 500;

pub struct History<State> {
    /// The state as it was last seen, or `None` before the first.
    present: Option<State>,
    past: VecDeque<State>,
    future: Vec<State>,
    /// Whether the user is in the middle of a gesture, such as a drag. All of its changes are undone as one.
    pub is_in_gesture: bool,
    /// Whether the present gesture has changed anything yet.
    has_gesture_begun: bool,
}

impl<State> Default for History<State> {
    fn default() -> Self {
        Self {
            present: None,
            past: VecDeque::new(),
            future: Vec::new(),
            is_in_gesture: false,
            has_gesture_begun: false,
        }
    }
}

impl<State: Clone + PartialEq> History<State> {
    /// Takes a state that the user has brought about.
    pub fn record(&mut self, state: State) {
        let has_changed = self
            .present
            .as_ref()
            .is_some_and(|present| *present != state);
        let before = self.present.replace(state);
        if has_changed && !self.has_gesture_begun {
            self.past.extend(before);
            self.future.clear();
            if self.past.len() > MOST_UNDOS {
                self.past.pop_front();
            }
        }
        self.has_gesture_begun = self.is_in_gesture && (has_changed || self.has_gesture_begun);
    }

    /// Takes a state that has come about by itself, as a turntable's does. There is nothing to undo in it.
    pub fn follow(&mut self, state: State) {
        self.present = Some(state);
    }

    pub fn undo(&mut self) -> Option<State> {
        let state = self.past.pop_back()?;
        self.future.extend(self.present.replace(state.clone()));
        self.has_gesture_begun = false;
        Some(state)
    }

    pub fn redo(&mut self) -> Option<State> {
        let state = self.future.pop()?;
        self.past.extend(self.present.replace(state.clone()));
        self.has_gesture_begun = false;
        Some(state)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drag_is_one_change_and_a_turntable_is_none() {
        let mut history = History::default();
        history.record(0);
        history.record(1);
        history.is_in_gesture = true;
        for state in [1, 2, 3, 3] {
            history.record(state);
        }
        history.is_in_gesture = false;
        history.record(4);
        history.follow(5);
        history.record(5);
        assert_eq!(
            [history.undo(), history.undo(), history.undo()],
            [Some(1), Some(0), None]
        );
        assert_eq!(
            [history.redo(), history.redo(), history.redo()],
            [Some(1), Some(5), None]
        );

        history.undo();
        history.record(7);
        assert_eq!([history.redo(), history.undo()], [None, Some(1)]);
    }
}
