//! The system's dialog for opening a file. It runs on a thread of its own, so the window goes on.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};

const EXTENSIONS: [&str; 15] = [
    "obj", "ply", "stl", "off", "gltf", "glb", "txt", "png", "jpg", "jpeg", "webp", "bmp", "tif",
    "tiff", "tga",
];

pub struct FileDialog {
    sender: Sender<PathBuf>,
    chosen: Receiver<PathBuf>,
}

impl FileDialog {
    pub fn new() -> Self {
        let (sender, chosen) = mpsc::channel();
        Self { sender, chosen }
    }

    pub fn open(&self, window: &egui::Context) {
        let sender = self.sender.clone();
        let window = window.clone();
        std::thread::spawn(move || {
            let dialog = rfd::FileDialog::new()
                .add_filter("Meshes, scenes and pictures", &EXTENSIONS)
                .add_filter("All files", &["*"]);
            if let Some(path) = dialog.pick_file() {
                // It fails only when the window has closed.
                let _ = sender.send(path);
                window.request_repaint();
            }
        });
    }

    /// The files that were chosen since the last call.
    pub fn take_chosen(&self) -> Vec<PathBuf> {
        self.chosen.try_iter().collect()
    }
}
