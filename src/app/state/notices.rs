//! The line in the corner of the view.

use std::fmt::Display;
use std::time::{Duration, Instant};

const NEWS_TIME: Duration = Duration::from_secs(12);

pub struct Notices {
    last: Option<Notice>,
    print: fn(&str),
}

pub enum Notice {
    News {
        text: String,
        until: Instant,
    },
    /// It stays until the next notice.
    Error(String),
}

impl Notices {
    pub fn new(print: fn(&str)) -> Self {
        Self { last: None, print }
    }

    /// Shows a line and prints it.
    pub fn tell(&mut self, text: String) {
        (self.print)(&text);
        let until = Instant::now() + NEWS_TIME;
        self.last = Some(Notice::News { text, until });
    }

    pub fn complain(&mut self, error: impl Display) {
        self.last = Some(Notice::Error(error.to_string()));
    }

    pub fn clear(&mut self) {
        self.last = None;
    }

    pub fn current(&self) -> Option<&Notice> {
        match &self.last {
            Some(Notice::News { until, .. }) if *until <= Instant::now() => None,
            notice => notice.as_ref(),
        }
    }
}
