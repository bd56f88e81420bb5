//! The reference's file, which is read again whenever another program has written it.

use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;

use crate::Result;
use crate::base::files::watch::{POLL_INTERVAL, Watcher};
use crate::tools::Technique;
use crate::tools::comparing::{Reference, ReferenceOptions};

pub struct ReferenceFile {
    /// The last contents that could be read.
    pub reference: Reference,
    /// Why the file cannot be read as it is now. It may be only half written.
    pub fault: Option<String>,
    results: Receiver<Result<Reference>>,
    /// Nothing is ever sent. Dropping this sender tells the thread to stop.
    _keeps_watching: Sender<()>,
}

impl ReferenceFile {
    pub fn open(
        path: &Path,
        technique: Technique,
        options: ReferenceOptions,
        window: &egui::Context,
    ) -> Result<Self> {
        // The watch starts before the file is read, so that no change in between is missed.
        let mut watcher = Watcher::default();
        watcher.watch(path);
        let reference = Reference::load(path, technique, options)?;

        let (sender, results) = mpsc::channel();
        let (_keeps_watching, dropped) = mpsc::channel();
        let path = path.to_path_buf();
        let window = window.clone();
        thread::spawn(move || {
            while dropped.recv_timeout(2 * POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if watcher.poll() {
                    // Sending fails only when the result is no longer wanted.
                    let _ = sender.send(Reference::load(&path, technique, options));
                    window.request_repaint();
                }
            }
        });
        Ok(Self {
            reference,
            fault: None,
            results,
            _keeps_watching,
        })
    }

    /// Takes over what has been read since the last call. Returns whether the reference has new contents.
    pub fn poll(&mut self) -> bool {
        let mut is_new = false;
        for result in self.results.try_iter() {
            match result {
                Ok(reference) => {
                    self.reference = reference;
                    self.fault = None;
                    is_new = true;
                }
                Err(error) => {
                    self.fault = Some(format!("{error}. Its last readable contents are shown."));
                }
            }
        }
        is_new
    }
}
