//! Which of the user's own shaders a run uses, and which buffer it shows.

use std::path::{Path, PathBuf};

use crate::settings::Setting;

/// Render's settings that a program of the user's own leaves in effect.
const PROGRAM_SETTINGS: [&str; 3] = ["cull", "repair", "depth-scale"];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct OwnShaders {
    /// The paths that name the program which Render draws with. If there are none, it draws with its own algorithms.
    pub program: Vec<PathBuf>,
    pub passes: Vec<PathBuf>,
    /// The buffer that is shown in place of the picture.
    pub shown_buffer: Option<String>,
    /// Whether the built-in shaders are used even where the shader folder has edited ones.
    pub ignores_folder: bool,
}

impl OwnShaders {
    pub fn needs_buffers(&self) -> bool {
        !self.passes.is_empty() || self.shown_buffer.is_some()
    }

    /// Whether any file of the user's own is run.
    pub fn has_files(&self) -> bool {
        !self.program.is_empty() || !self.passes.is_empty()
    }

    /// Whether the program leaves one of its technique's settings without effect.
    pub fn overrules(&self, setting: &Setting) -> bool {
        !self.program.is_empty() && !PROGRAM_SETTINGS.contains(&setting.flag)
    }
}

/// The checkout's own `glsl/` folder, if Cargo started this program from the checkout that it was built in. Cargo sets
/// `CARGO_MANIFEST_DIR` for the programs that it runs. Edits to the shaders then need no rebuild.
pub fn checkouts_shader_folder() -> Option<PathBuf> {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
    let named = std::env::var_os("CARGO_MANIFEST_DIR")?;
    (named == checkout).then(|| checkout.join("glsl"))
}
