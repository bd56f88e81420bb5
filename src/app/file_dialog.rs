//! The system's dialog for opening a file. It runs on its own thread, so that the window stays responsive.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};
use std::{env, thread};

use winit::window::Window;

use crate::base::files::input;
use crate::formats::{Reads, table};
use crate::gpu::Stage;
use crate::tools::saved_view;

/// What a file is being chosen for.
#[derive(Clone)]
pub enum Wanted {
    /// A model, or a result to compare with.
    Anything,
    /// A picture for the sampler of this name.
    PictureFor(String),
    /// A stage of the user's own program.
    Program,
    Pass,
}

impl Wanted {
    /// The name of the dialog's filter, and the extensions that it lets through.
    pub fn filter(&self) -> (&'static str, Vec<&'static str>) {
        let extensions_of = |is_wanted: fn(&Reads) -> bool| {
            let formats = table::reading(is_wanted);
            formats
                .into_iter()
                .flat_map(|format| format.extensions)
                .copied()
                .chain([input::GZIP_EXTENSION])
                .collect()
        };
        let mut shader_extensions: Vec<&str> =
            Stage::ALL.into_iter().flat_map(Stage::extensions).collect();
        shader_extensions.push("glsl");
        match self {
            Self::Program | Self::Pass => ("Shaders", shader_extensions),
            Self::Anything => {
                let can_open =
                    |reads: &Reads| reads.is_model() || reads.is_picture() || reads.is_array();
                (
                    "Meshes, scenes, views, pictures, arrays and shaders",
                    [
                        extensions_of(can_open),
                        shader_extensions,
                        vec![saved_view::EXTENSION],
                    ]
                    .concat(),
                )
            }
            Self::PictureFor(_) => ("Pictures", extensions_of(Reads::is_picture)),
        }
    }
}

/// A dialog that closes sooner than this has failed to open. rfd reports a failure as it does a cancelled dialog, but
/// nobody cancels one this fast.
const TOO_QUICK_FOR_A_PERSON: Duration = Duration::from_millis(400);

pub struct FileDialog {
    with_parent: rfd::FileDialog,
    /// Receives the dialog's result. `None` while no dialog is open.
    answer: Option<(Wanted, Receiver<Answer>)>,
}

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

impl FileDialog {
    pub fn new(parent: &Window) -> Self {
        Self {
            with_parent: rfd::FileDialog::new().set_parent(parent),
            answer: None,
        }
    }

    pub fn open(&mut self, wanted: Wanted, folder: &Path, window: &egui::Context) {
        if self.answer.is_some() {
            return;
        }
        let (sender, answer) = mpsc::channel();
        let (name, extensions) = wanted.filter();
        // On Linux the patterns are case-sensitive, and CAD programs write `.STL`.
        let in_both_cases = |extension: &&str| [extension.to_string(), extension.to_uppercase()];
        let extensions: Vec<String> = extensions.iter().flat_map(in_both_cases).collect();
        self.answer = Some((wanted, answer));
        let dialog = self
            .with_parent
            .clone()
            .add_filter(name, &extensions)
            .add_filter("All files", &["*"])
            .set_directory(folder);
        let window = window.clone();
        thread::spawn(move || {
            // Sending fails only when the window has closed.
            let _ = sender.send(ask(dialog));
            window.request_repaint();
        });
    }

    pub fn take_answer(&mut self) -> Option<(Wanted, Answer)> {
        let (_, receiver) = self.answer.as_ref()?;
        let answer = match receiver.try_recv() {
            Ok(answer) => answer,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Answer::NoDialog,
        };
        let (wanted, _) = self.answer.take()?;
        Some((wanted, answer))
    }
}

fn ask(dialog: rfd::FileDialog) -> Answer {
    if !may_have_a_dialog() {
        return Answer::NoDialog;
    }
    let start = Instant::now();
    match dialog.pick_file() {
        Some(path) => Answer::Chosen(path),
        None if start.elapsed() < TOO_QUICK_FOR_A_PERSON => Answer::NoDialog,
        None => Answer::Cancelled,
    }
}

/// Whether the system may have a file dialog. Linux needs zenity, or a desktop portal and hence a D-Bus session bus.
fn may_have_a_dialog() -> bool {
    if cfg!(any(windows, target_vendor = "apple")) {
        return true;
    }
    let is_in_any = |variable, name| {
        let folders = env::var_os(variable).unwrap_or_default();
        env::split_paths(&folders).any(|folder| folder.join(name).exists())
    };
    env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
        || is_in_any("XDG_RUNTIME_DIR", "bus")
        || is_in_any("PATH", "zenity")
}
