//! All terminal output. Results go to standard output, and everything else to standard error. A failure to print is no
//! reason to stop writing files, so it is reported only at the end.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

use crate::base::foreign;
use crate::settings::table;
use crate::tools::run::figure::{self, Figure};
use crate::{Error, Progress};

static FAULT_OF_PRINTING: OnceLock<Error> = OnceLock::new();

pub fn print(line: impl Display) {
    note_outcome_of_printing(writeln!(io::stdout(), "{line}"));
}

/// Keeps the first failure to write to standard output. A closed pipe is none: its reader has had what it wanted.
pub fn note_outcome_of_printing(outcome: io::Result<()>) {
    if let Err(error) = outcome
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        FAULT_OF_PRINTING
            .get_or_init(|| Error::io(Path::new("standard output"), "write to it", &error));
    }
}

/// The reason why standard output lacks something that was printed, if it does.
pub fn fault_of_printing() -> Option<Error> {
    note_outcome_of_printing(io::stdout().flush());
    FAULT_OF_PRINTING.get().cloned()
}

pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warning(message: impl Display) {
    note(format_args!("warning: {message}"));
}

pub fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}

/// Warns that `--flag` has no effect. `lack` says what the flag would need.
pub fn no_effect(flag: &str, lack: &str) {
    warning(table::no_effect(flag, lack));
}

#[derive(Clone, Copy, PartialEq)]
pub enum ReportStyle {
    /// A line for each figure.
    Text,
    /// One JSON object for each result, on one line.
    Json,
}

pub fn figures(figures: Vec<Figure>, style: ReportStyle) {
    let object = figure::json_object(figures);
    if style == ReportStyle::Json {
        print(Value::Object(object));
        return;
    }
    let width = object.keys().map(String::len).max().unwrap_or(0);
    for (name, value) in &object {
        let is_empty_list = value.as_array().is_some_and(Vec::is_empty);
        if !is_empty_list {
            let name = name.replace('_', " ");
            print(format_args!("{name:width$}  {}", figure::readable(value)));
        }
    }
}

/// Runs `work`, and shows a progress bar if it takes a while and standard error is a terminal.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return work(progress);
    }
    let (still_working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || show_bar(progress, &finished));
        let result = work(progress);
        drop(still_working);
        result
    })
}

/// Shows and updates the progress bar until the sender of `finished` is dropped.
fn show_bar(progress: &Progress, finished: &Receiver<()>) {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}%")
        .expect("the template is valid")
        .progress_chars("=> ");
    let mut bar = None;
    while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
        if let Some((stage, share)) = progress.current() {
            let bar = bar.get_or_insert_with(|| ProgressBar::new(100).with_style(style.clone()));
            bar.set_message(stage);
            bar.set_position((100.0 * share) as u64);
        }
    }
    if let Some(bar) = bar {
        bar.finish_and_clear();
    }
}

/// Installs a panic hook that stays silent about panics that are caught and reported as errors. The windowing crates
/// panic on a missing library or pixel format, which `gpu::context` catches, and the file readers catch a decoder's
/// panic. Printing the panic as well as the error would only alarm the user.
pub fn keep_library_panics_quiet() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_caught = |file: &str| {
            file.contains("xkbcommon-dl") || Path::new(file).ends_with("gpu/context/mod.rs")
        };
        let place = panic.location();
        if !foreign::is_decoding() && !place.is_some_and(|place| is_caught(place.file())) {
            usual(panic);
        }
    }));
}
