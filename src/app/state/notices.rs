//! The line in the corner of the view.

use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::app::launch::Terminal;

const NEWS_TIME: Duration = Duration::from_secs(12);

pub struct Notices {
    last: Option<Notice>,
    dismissed_warnings: Vec<String>,
    /// Those that have been printed, and still hold.
    shader_errors: Vec<String>,
    terminal: Terminal,
}

pub enum Notice {
    News {
        text: String,
        until: Instant,
    },
    /// It stays until the next notice, or until it is dismissed.
    Error(String),
}

impl Notices {
    pub fn new(terminal: Terminal) -> Self {
        Self {
            last: None,
            dismissed_warnings: Vec::new(),
            shader_errors: Vec::new(),
            terminal,
        }
    }

    /// Shows a line and prints it.
    pub fn tell(&mut self, text: String) {
        (self.terminal.print)(&text);
        let until = Instant::now() + NEWS_TIME;
        self.last = Some(Notice::News { text, until });
    }

    pub fn complain(&mut self, error: impl Display) {
        self.last = Some(Notice::Error(error.to_string()));
    }

    /// Prints those that are new.
    pub fn note_shader_errors(&mut self, errors: &[String]) {
        for error in errors {
            if !self.shader_errors.contains(error) {
                (self.terminal.print_error)(error);
                self.shader_errors.push(error.clone());
            }
        }
    }

    /// After a save, an error that is still there is news again.
    pub fn forget_shader_errors(&mut self) {
        self.shader_errors.clear();
    }

    pub fn clear(&mut self) {
        self.last = None;
    }

    pub fn dismiss(&mut self, warnings: Vec<String>) {
        self.clear();
        self.dismissed_warnings.extend(warnings);
    }

    pub fn is_dismissed(&self, warning: &String) -> bool {
        self.dismissed_warnings.contains(warning)
    }

    /// For a model that has just been read.
    pub fn start_again(&mut self) {
        self.clear();
        self.dismissed_warnings.clear();
    }

    pub fn current(&self) -> Option<&Notice> {
        match &self.last {
            Some(Notice::News { until, .. }) if *until <= Instant::now() => None,
            notice => notice.as_ref(),
        }
    }
}
