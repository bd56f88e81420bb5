//! The file that is open. It is read in the background, and read again when it or anything that it
//! names is saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;

use crate::base::files::input;
use crate::base::files::watch::{POLL_INTERVAL, Watcher};
use crate::base::progress::Progress;
use crate::tool::Staging;
use crate::{Error, Result, Scene};

pub fn title(file: Option<&Path>) -> String {
    format!(
        "Rastrum - {}",
        file.map_or("sample".into(), input::file_name)
    )
}

/// A scene, compared by identity.
#[derive(Clone)]
pub struct Subject {
    pub scene: Arc<Scene>,
    pub is_own_scene: bool,
}

impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
    }
}

/// What is to be read: the file, or the sample, with these textures in place of its own.
#[derive(Clone, PartialEq)]
pub struct Wish {
    pub file: Option<PathBuf>,
    pub textures: [Option<PathBuf>; 2],
}

/// A thread that reads one file, and then watches it until this is dropped.
struct Source {
    wish: Wish,
    progress: Arc<Progress>,
    results: Receiver<Result<Scene>>,
    _keeps_watching: Sender<()>,
}

impl Source {
    fn start(wish: Wish, wake: egui::Context) -> Self {
        let (send, results) = mpsc::channel();
        let (_keeps_watching, closed) = mpsc::channel();
        let progress = Arc::<Progress>::default();
        let Wish {
            file,
            textures: [texture, normal_map],
        } = wish.clone();
        let own_progress = progress.clone();
        thread::spawn(move || {
            let staging = Staging {
                texture,
                normal_map,
                ..Staging::default()
            };
            let mut watcher = Watcher::default();
            loop {
                if let Some(file) = &file {
                    watcher.watch(file);
                }
                let scene = staging.load(file.as_deref(), &own_progress);
                for path in scene.iter().flat_map(|scene| &scene.sources) {
                    watcher.watch(path);
                }
                let _ = send.send(scene);
                wake.request_repaint();
                while !watcher.poll() {
                    if closed.recv_timeout(2 * POLL_INTERVAL) != Err(RecvTimeoutError::Timeout) {
                        return;
                    }
                }
            }
        });
        Self {
            wish,
            progress,
            results,
            _keeps_watching,
        }
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

#[derive(Default)]
pub struct Document {
    open: Option<(Source, Subject)>,
    loading: Option<Source>,
}

pub enum Change {
    /// Another file is open, or the first.
    Opened {
        is_first: bool,
    },
    Reloaded,
    /// What was open still is.
    Failed(Error),
}

impl Document {
    pub fn load(&mut self, wish: Wish, wake: &egui::Context) {
        self.loading = Some(Source::start(wish, wake.clone()));
    }

    pub fn cancel(&mut self) {
        self.loading = None;
    }

    pub fn loading(&self) -> Option<&Progress> {
        self.loading.as_ref().map(|source| &*source.progress)
    }

    pub fn wish(&self) -> Option<&Wish> {
        self.open.as_ref().map(|(source, _)| &source.wish)
    }

    pub fn file(&self) -> Option<&Path> {
        self.wish()
            .or(self.loading.as_ref().map(|source| &source.wish))?
            .file
            .as_deref()
    }

    pub fn subject(&self) -> Option<&Subject> {
        self.open.as_ref().map(|(_, subject)| subject)
    }

    pub fn poll(&mut self) -> Option<Change> {
        let subject = |scene| Subject {
            scene: Arc::new(scene),
            is_own_scene: false,
        };
        if let Some(result) = self
            .loading
            .as_ref()
            .and_then(|source| source.results.try_recv().ok())
        {
            let source = self.loading.take()?;
            let is_first = self.open.is_none();
            let is_same_file = self
                .wish()
                .is_some_and(|wish| wish.file == source.wish.file);
            return Some(result.map_or_else(Change::Failed, |scene| {
                self.open = Some((source, subject(scene)));
                if is_same_file {
                    Change::Reloaded
                } else {
                    Change::Opened { is_first }
                }
            }));
        }
        let (source, shown) = self.open.as_mut()?;
        Some(
            source
                .results
                .try_iter()
                .last()?
                .map_or_else(Change::Failed, |scene| {
                    *shown = subject(scene);
                    Change::Reloaded
                }),
        )
    }
}
