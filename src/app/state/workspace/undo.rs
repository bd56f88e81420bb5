//! Undoing changes to the settings and the camera.

use super::Workspace;
use crate::app::state::tabs::Tabs;
use crate::scene::ViewOptions;
use crate::tools::split::Side;

/// All that an undo brings back.
#[derive(Clone, PartialEq)]
pub struct Snapshot {
    tabs: Tabs,
    /// The view options of the document and of the octants.
    views: [ViewOptions; 2],
    is_split: bool,
    frames_as_command_line: bool,
}

impl Workspace {
    fn snapshot(&self) -> Snapshot {
        Snapshot {
            tabs: self.tabs.clone(),
            views: [self.view.clone(), self.octants.1.clone()],
            is_split: self.comparison.is_split,
            frames_as_command_line: self.frames_as_command_line,
        }
    }

    /// Makes whatever has changed since the last call of this or of [`Self::pass_over_changes`] a step to undo.
    pub fn record_changes(&mut self) {
        self.bring_b_up_to_date();
        self.history.record(self.snapshot());
    }

    /// Accepts what has changed by itself, with no step to undo.
    pub fn pass_over_changes(&mut self) {
        self.bring_b_up_to_date();
        self.history.follow(self.snapshot());
    }

    /// B follows A only when it is looked at, which would otherwise count as a change of its own.
    fn bring_b_up_to_date(&mut self) {
        if self.comparison.is_split {
            self.side(Side::B);
        }
    }

    /// Returns whether there was anything to undo.
    pub fn undo(&mut self) -> bool {
        self.record_changes();
        self.history
            .undo()
            .map(|snapshot| self.restore(snapshot))
            .is_some()
    }

    /// Returns whether there was anything to redo.
    pub fn redo(&mut self) -> bool {
        self.record_changes();
        self.history
            .redo()
            .map(|snapshot| self.restore(snapshot))
            .is_some()
    }

    fn restore(&mut self, snapshot: Snapshot) {
        self.tabs = snapshot.tabs;
        self.comparison.is_split = snapshot.is_split;
        self.frames_as_command_line = snapshot.frames_as_command_line;
        for (view, before) in [&mut self.view, &mut self.octants.1]
            .into_iter()
            .zip(snapshot.views)
        {
            // The textures are part of the loaded model.
            let files = view.model_files(None);
            *view = before;
            view.name_maps_of(files);
        }
        self.fitting.forget();
        self.playback.is_playing = false;
        self.pass_over_changes();
    }
}
