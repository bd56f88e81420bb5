//! Saving one frame's files while the next frame is drawn. A report is printed only once its files are there.

use std::thread::{self, JoinHandle};

use crate::Result;
use crate::cli::outputs::{Subject, Written};
use crate::cli::terminal::{self, ReportStyle};
use crate::formats::output::{Contents, Output};
use crate::tools::run::figure::Figure;

/// A picture or an array. Their formats lose nothing, so writing them gives no warnings.
pub struct UnsavedFile {
    pub output: Output,
    pub subject: Subject,
    pub contents: Contents<'static>,
}

pub struct Outbox {
    pub written: Written,
    style: ReportStyle,
    /// One frame's files at a time, which bounds the memory that they take.
    saving: Option<JoinHandle<Result<()>>>,
    /// The reports that wait for those files.
    reports: Vec<Vec<Figure>>,
    has_printed: bool,
}

impl Outbox {
    pub fn new(style: ReportStyle) -> Self {
        Self {
            written: Written::default(),
            style,
            saving: None,
            reports: Vec::new(),
            has_printed: false,
        }
    }

    /// The error is that of the files before these.
    pub fn save(&mut self, files: Vec<UnsavedFile>) -> Result<()> {
        if files.is_empty() {
            return Ok(());
        }
        self.finish()?;
        let written = self.written.clone();
        self.saving = Some(thread::spawn(move || {
            for file in files {
                written.write(&file.output, file.subject, &file.contents)?;
            }
            Ok(())
        }));
        Ok(())
    }

    pub fn report(&mut self, figures: Vec<Figure>) {
        self.reports.push(figures);
        if self.saving.is_none() {
            self.print_reports();
        }
    }

    /// Waits until all is saved and printed.
    pub fn finish(&mut self) -> Result<()> {
        let Some(saving) = self.saving.take() else {
            return Ok(());
        };
        let saved = saving
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        if saved.is_err() {
            self.reports.clear();
        }
        self.print_reports();
        saved
    }

    fn print_reports(&mut self) {
        for figures in self.reports.drain(..) {
            if self.has_printed && self.style == ReportStyle::Text {
                terminal::print("");
            }
            terminal::figures(figures, self.style);
            self.has_printed = true;
        }
    }
}
