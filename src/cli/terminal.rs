//! Everything that is printed. Results go to standard output, and all else to standard error. A
//! reader that has gone away is no reason to stop writing files, so failures to print are ignored.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value};

use crate::base::progress::Progress;

pub fn print(line: impl Display) {
    let _ = writeln!(io::stdout(), "{line}");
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

/// One JSON object, or a line for each figure.
pub fn figures(figures: Map<String, Value>, as_json: bool) {
    if as_json {
        return print(Value::Object(figures));
    }
    let width = figures.keys().map(String::len).max().unwrap_or(0);
    for (name, value) in figures
        .iter()
        .filter(|(_, value)| value.as_array().is_none_or(|items| !items.is_empty()))
    {
        print(format_args!(
            "{:width$}  {}",
            name.replace('_', " "),
            crate::tool::figure_text(value)
        ));
    }
}

/// Runs `work`, with a bar on a terminal if it takes a while.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = Progress::default();
    if !io::stderr().is_terminal() {
        return work(&progress);
    }
    let (still_working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let progress = &progress;
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}%")
                .expect("the template is valid")
                .progress_chars("=> ");
            let mut bar = None;
            while finished.recv_timeout(Duration::from_millis(200))
                == Err(RecvTimeoutError::Timeout)
            {
                if let Some((stage, share)) = progress.current() {
                    let bar =
                        bar.get_or_insert_with(|| ProgressBar::new(100).with_style(style.clone()));
                    bar.set_message(stage);
                    bar.set_position((100.0 * share) as u64);
                }
            }
            if let Some(bar) = bar {
                bar.finish_and_clear();
            }
        });
        let result = work(progress);
        drop(still_working);
        result
    })
}

/// The windowing crates report a missing library or pixel format by panicking. `gpu::context` turns
/// that into an error, and it would only frighten to print it as well.
pub fn keep_library_panics_quiet() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_caught = |file: &str| {
            file.contains("xkbcommon-dl") || file.ends_with("context.rs") && file.contains("gpu")
        };
        if !panic
            .location()
            .is_some_and(|location| is_caught(location.file()))
        {
            usual(panic);
        }
    }));
}
