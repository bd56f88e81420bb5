//! Saves one frame's files on a background thread while the next frame is drawn. A report is printed only after its
//! files have been written.

use std::thread::{self, JoinHandle};

use crate::Result;
use crate::cli::outputs::{ResultKey, WrittenFiles};
use crate::cli::terminal::{self, ReportStyle};
use crate::formats::output::{Contents, Output};
use crate::tools::run::figure::Figure;

/// A picture or an array that is waiting to be saved. Writing these gives no warnings, so the background thread has
/// none to return.
pub struct UnsavedFile {
    pub output: Output,
    pub key: ResultKey,
    pub contents: Contents<'static>,
}

pub struct Outbox {
    pub written: WrittenFiles,
    style: ReportStyle,
    /// The thread that is saving files, if any. Only one frame's files are saved at a time, which bounds memory use.
    saving: Option<JoinHandle<Result<()>>>,
    /// The reports to print once the files that are being saved are complete.
    reports: Vec<Vec<Figure>>,
    has_printed: bool,
}

impl Outbox {
    pub fn new(style: ReportStyle) -> Self {
        Self {
            written: WrittenFiles::default(),
            style,
            saving: None,
            reports: Vec::new(),
            has_printed: false,
        }
    }

    /// Waits for the previous files, and starts saving `files` in the background. A returned error comes from the
    /// previous files.
    pub fn save(&mut self, files: Vec<UnsavedFile>) -> Result<()> {
        if files.is_empty() {
            return Ok(());
        }
        self.finish()?;
        let written = self.written.clone();
        self.saving = Some(thread::spawn(move || {
            for file in files {
                written.write(&file.output, file.key, &file.contents)?;
            }
            Ok(())
        }));
        Ok(())
    }

    /// Prints a report, or queues it if files are still being saved.
    pub fn report(&mut self, figures: Vec<Figure>) {
        self.reports.push(figures);
        if self.saving.is_none() {
            self.print_reports();
        }
    }

    /// Waits until all files are saved, and prints the queued reports. If saving failed, those reports are dropped.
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
