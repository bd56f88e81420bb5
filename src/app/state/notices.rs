//! The messages in the corner of the view: the latest notice, and which warnings have been dismissed.

use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::app::launch::Terminal;

const NEWS_TIME: Duration = Duration::from_secs(12);

pub struct Notices {
    last: Option<Notice>,
    dismissed_warnings: Vec<String>,
    /// The shader errors that have been printed since a shader was last saved.
    shader_errors: Vec<String>,
    terminal: Terminal,
}

pub enum Notice {
    News {
        text: String,
        until: Instant,
    },
    /// An error, which stays until the next notice or until it is dismissed.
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

    /// Shows a message for a few seconds, and prints it to the terminal.
    pub fn announce(&mut self, text: String) {
        (self.terminal.print)(&text);
        let until = Instant::now() + NEWS_TIME;
        self.last = Some(Notice::News { text, until });
    }

    pub fn show_error(&mut self, error: impl Display) {
        self.last = Some(Notice::Error(error.to_string()));
    }

    /// Prints the shader errors that have not been printed yet.
    pub fn note_shader_errors(&mut self, errors: &[String]) {
        for error in errors {
            if !self.shader_errors.contains(error) {
                (self.terminal.print_error)(error);
                self.shader_errors.push(error.clone());
                // An earlier save's "reloaded" must not stand beside the error.
                self.last
                    .take_if(|notice| matches!(notice, Notice::News { .. }));
            }
        }
    }

    /// Call this after a shader is saved, so that an error which remains is printed again.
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

    /// Clears the notice and brings back dismissed warnings. Call this when a model has been loaded.
    pub fn reset(&mut self) {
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
