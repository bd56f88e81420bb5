//! The open model file. It is loaded on a background thread, and reloaded when it or any file that it refers to is
//! saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;

use crate::base::files::input;
use crate::base::files::watch::{POLL_INTERVAL, Watcher};
use crate::tools::Model;
use crate::tools::run::model::ModelFiles;
use crate::{Error, Progress, Result};

pub fn title(file: Option<&Path>) -> String {
    let name = file.map_or("sample".into(), input::file_name);
    format!("Rastrum - {name}")
}

pub struct Document {
    open: Option<(ReaderThread, Model)>,
    loading: Option<ReaderThread>,
    window: egui::Context,
}

pub enum DocumentChange {
    FirstOpened,
    OtherOpened,
    Reloaded,
    /// Loading failed. The model that was open, if any, stays open.
    Failed(Error),
}

impl Document {
    /// Starts loading `files` in the background.
    pub fn new(files: ModelFiles, window: &egui::Context) -> Self {
        Self {
            open: None,
            loading: Some(ReaderThread::start(files, window.clone())),
            window: window.clone(),
        }
    }

    pub fn load(&mut self, files: ModelFiles) {
        self.loading = Some(ReaderThread::start(files, self.window.clone()));
    }

    /// Cancels the load. If no model is open, loads the default sample instead.
    pub fn cancel_loading(&mut self) {
        self.loading = None;
        if self.open.is_none() {
            self.load(ModelFiles::SAMPLE);
        }
    }

    pub fn loading(&self) -> Option<&Progress> {
        self.loading.as_ref().map(|reader| &*reader.progress)
    }

    /// The files of the open model or, if none is open yet, those that are loading.
    pub fn files(&self) -> &ModelFiles {
        match (&self.open, &self.loading) {
            (Some((reader, _)), _) | (None, Some(reader)) => &reader.files,
            (None, None) => &ModelFiles::SAMPLE,
        }
    }

    /// The folder of the open file, or else the working directory.
    pub fn folder(&self) -> PathBuf {
        let file = self
            .files()
            .file
            .as_ref()
            .and_then(|file| file.canonicalize().ok());
        match file.as_deref().and_then(Path::parent) {
            Some(folder) => folder.into(),
            None => std::env::current_dir().unwrap_or_default(),
        }
    }

    pub fn model(&self) -> Option<&Model> {
        self.open.as_ref().map(|(_, model)| model)
    }

    pub fn poll(&mut self) -> Option<DocumentChange> {
        self.poll_loading().or_else(|| self.poll_open())
    }

    fn poll_loading(&mut self) -> Option<DocumentChange> {
        let result = self.loading.as_ref()?.results.try_recv().ok()?;
        let reader = self.loading.take()?;
        let model = match result {
            Ok(model) => model,
            Err(error) => return Some(DocumentChange::Failed(error)),
        };
        let change = match &self.open {
            None => DocumentChange::FirstOpened,
            Some((before, _)) if before.files.file == reader.files.file => DocumentChange::Reloaded,
            Some(_) => DocumentChange::OtherOpened,
        };
        self.open = Some((reader, model));
        Some(change)
    }

    fn poll_open(&mut self) -> Option<DocumentChange> {
        let (reader, shown) = self.open.as_mut()?;
        match reader.results.try_iter().last()? {
            Ok(model) => {
                *shown = model;
                Some(DocumentChange::Reloaded)
            }
            Err(error) => Some(DocumentChange::Failed(error)),
        }
    }
}

/// A thread that reads one model, and then watches its files until this is dropped.
struct ReaderThread {
    files: ModelFiles,
    progress: Arc<Progress>,
    results: Receiver<Result<Model>>,
    /// Nothing is ever sent. Dropping this sender tells the thread to stop.
    _keeps_watching: Sender<()>,
}

impl ReaderThread {
    fn start(files: ModelFiles, window: egui::Context) -> Self {
        let (sender, results) = mpsc::channel();
        let (_keeps_watching, dropped) = mpsc::channel();
        let reader = Self {
            files: files.clone(),
            progress: Arc::default(),
            results,
            _keeps_watching,
        };
        let progress = reader.progress.clone();
        thread::spawn(move || {
            read_after_each_save(&files, &progress, &dropped, |result| {
                // Sending fails only when the result is no longer wanted.
                let _ = sender.send(result);
                window.request_repaint();
            });
        });
        reader
    }
}

impl Drop for ReaderThread {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

fn read_after_each_save(
    files: &ModelFiles,
    progress: &Progress,
    dropped: &Receiver<()>,
    deliver: impl Fn(Result<Model>),
) {
    let mut watcher = Watcher::default();
    for path in files.paths() {
        watcher.watch(path);
    }
    loop {
        let result = Model::load(files, progress);
        if let Ok(model) = &result {
            for path in model.scene.sources() {
                watcher.watch(path);
            }
        }
        deliver(result);
        while !watcher.poll() {
            if dropped.recv_timeout(2 * POLL_INTERVAL) != Err(RecvTimeoutError::Timeout) {
                return;
            }
        }
    }
}
