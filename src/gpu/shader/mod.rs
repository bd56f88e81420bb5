//! The one place where GLSL is read, compiled, linked, set up and reloaded.

pub mod folder;
mod library;
mod linked;
mod log;
pub mod source;
mod stage;
mod tweak;
mod uniform;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub use self::library::ShaderLibrary;
pub use self::linked::LinkedProgram;
use self::source::Source;
pub use self::stage::Stage;
pub use self::tweak::{Addition, AdditionKind, Tweak};
pub use self::uniform::Uniform;
use super::{DrawState, Framebuffer, Gpu, Pass};
use crate::Result;

/// A program made of files under `glsl/`, one a stage. It follows them as they are edited, and
/// keeps its last good form while they are broken.
#[derive(Clone)]
pub struct Program(Rc<ProgramState>);

struct ProgramState {
    gpu: Gpu,
    files: &'static [&'static str],
    /// The outputs that transform feedback records.
    captured: &'static [&'static str],
    linked: RefCell<Rc<LinkedProgram>>,
    /// What was last compiled, successfully or not.
    sources: RefCell<Vec<Source>>,
    error: RefCell<Option<String>>,
    version: Cell<u32>,
}

impl Program {
    pub fn new(gpu: &Gpu, files: &'static [&'static str]) -> Result<Self> {
        Self::capturing(gpu, files, &[])
    }

    pub fn capturing(
        gpu: &Gpu,
        files: &'static [&'static str],
        captured: &'static [&'static str],
    ) -> Result<Self> {
        let library = gpu.shaders();
        let sources = library.read(files);
        let (linked, error) = match sources
            .clone()
            .and_then(|sources| LinkedProgram::new(gpu, &sources, captured))
        {
            Ok(linked) => (linked, None),
            Err(error) if library.is_live() => (
                LinkedProgram::new(gpu, &source::built_in(files)?, captured)?,
                Some(error.to_string()),
            ),
            Err(error) => return Err(error),
        };
        let slot = Rc::new(ProgramState {
            gpu: gpu.clone(),
            files,
            captured,
            linked: RefCell::new(Rc::new(linked)),
            sources: RefCell::new(sources.unwrap_or_default()),
            error: RefCell::new(error),
            version: Cell::new(0),
        });
        library.register(&slot);
        Ok(Self(slot))
    }

    pub fn bind(&self, framebuffer: &Framebuffer, state: DrawState) -> Pass<'_> {
        framebuffer.bind(state);
        self.bind_compute()
    }

    pub fn bind_compute(&self) -> Pass<'_> {
        Pass::new(&self.0.gpu, self.0.linked.borrow().clone())
    }

    /// Changes whenever the program or its user's values do, for results that are kept between frames.
    pub fn version(&self) -> u32 {
        self.0.version.get()
    }
}

impl ProgramState {
    /// Returns whether there is a new program or a new error to show.
    fn reload(&self) -> bool {
        let sources = self.gpu.shaders().read(self.files);
        if sources.as_ref() == Ok(&self.sources.borrow()) {
            return false;
        }
        self.sources.replace(sources.clone().unwrap_or_default());
        let outcome =
            sources.and_then(|sources| LinkedProgram::new(&self.gpu, &sources, self.captured));
        self.error
            .replace(outcome.as_ref().err().map(ToString::to_string));
        if let Ok(linked) = outcome {
            self.linked.replace(Rc::new(linked));
            self.version.update(|version| version + 1);
        }
        true
    }
}

#[cfg(test)]
mod tests;
