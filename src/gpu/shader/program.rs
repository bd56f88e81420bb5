//! Shader programs that are identified by their source files, so that they can be rebuilt when those change.

use std::cell::{Cell, RefCell};
use std::ffi::CStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use super::linked::LinkedProgram;
use super::source::{BUILT_IN, ShaderFile, Source};
use super::text::tokens::have_same_code;
use super::{Origin, Stage, SubroutineUniform, Switch, Tweak};
use crate::Result;
use crate::gpu::{DrawState, Framebuffer, Gpu, Pass};

const INSTANCING_FILE: &str = "common/instancing.glsl";

/// A program made of one file per stage. It can be reloaded as they are edited, and keeps its last good version
/// while they are broken.
#[derive(Clone)]
pub struct Program(pub(super) Rc<ProgramState>);

/// Everything that is needed to build a program, except the text of its files.
#[derive(PartialEq)]
pub(super) struct Recipe {
    pub origin: Origin,
    pub switches: Vec<Switch>,
    /// The outputs that transform feedback records.
    pub captured: &'static [&'static CStr],
}

pub(super) struct ProgramState {
    pub gpu: Gpu,
    pub recipe: Recipe,
    pub linked: RefCell<Rc<LinkedProgram>>,
    /// The sources that were last compiled, successfully or not.
    pub sources: RefCell<Vec<Source>>,
    #[cfg_attr(
        not(feature = "app"),
        expect(dead_code, reason = "only the window shows a broken program")
    )]
    pub error: RefCell<Option<String>>,
    /// How often the program has been relinked.
    pub version: Cell<u32>,
    /// Whether the program has been used since the last call of `ShaderLibrary::take_used_files`.
    pub was_used: Cell<bool>,
}

impl Recipe {
    pub fn link(&self, gpu: &Gpu, sources: &[Source]) -> Result<LinkedProgram> {
        let mut switches = self.switches.clone();
        let edited = edited_files(sources);
        // An edited file may not support the instance table, unless it is the file that implements the table.
        if edited.iter().any(|&name| name != INSTANCING_FILE) {
            switches.retain(|&switch| switch != Switch::Instancing);
        }
        let mut lacks = Vec::new();
        for &switch in &self.switches {
            let warnings = warnings_of_missing_support(sources, switch);
            if switch == Switch::PatchExtras && !warnings.is_empty() {
                switches.retain(|&other| other != switch);
            }
            lacks.extend(warnings);
        }
        let mut switched = Vec::new();
        for source in sources {
            switched.push(if source.is_own() {
                source.clone()
            } else {
                source.with_switches(&switches)
            });
        }
        let mut linked = LinkedProgram::new(gpu, &switched, self.captured)?;
        for source in sources {
            if !source.is_own() && !edited_files(std::slice::from_ref(source)).is_empty() {
                linked.edited_stages.push(source.stage);
            }
        }
        linked.switches = switches;
        linked.lacks = lacks;
        gpu.shaders().set_last_good(&self.origin, sources);
        Ok(linked)
    }
}

/// The names of the files in `sources`, includes too, whose code differs from the built-in ones'.
pub(super) fn edited_files(sources: &[Source]) -> Vec<&str> {
    let mut names = Vec::new();
    for (name, file) in sources.iter().flat_map(|source| &source.files) {
        let built_in = ShaderFile::find_in(BUILT_IN, name);
        if built_in.is_none_or(|built_in| !have_same_code(&built_in.text, &file.text)) {
            names.push(name.as_str());
        }
    }
    names
}

/// A warning for each file that was edited from a copy that is older than `switch`.
fn warnings_of_missing_support(sources: &[Source], switch: Switch) -> Vec<String> {
    let Some((word, loss)) = switch.sign_of_support() else {
        return Vec::new();
    };
    let mut warnings = Vec::new();
    for (name, file) in sources.iter().flat_map(|source| &source.files) {
        let built_in = ShaderFile::find_in(BUILT_IN, name);
        if built_in.is_some_and(|built_in| built_in.text.contains(word))
            && !file.text.contains(word)
        {
            warnings.push(format!(
                "your {name} is used, but lacks {loss}; its successor is the built-in one, which \
                 `rastrum shaders NEW_DIR` writes"
            ));
        }
    }
    warnings
}

impl Program {
    pub fn new(gpu: &Gpu, files: &'static [&'static str]) -> Result<Self> {
        Self::with_switches(gpu, files, Vec::new())
    }

    pub fn with_switches(
        gpu: &Gpu,
        files: &'static [&'static str],
        switches: Vec<Switch>,
    ) -> Result<Self> {
        let recipe = Recipe {
            origin: gpu.shaders().origin_of(files),
            switches,
            captured: &[],
        };
        Self::from_recipe(gpu, recipe)
    }

    pub fn capturing(
        gpu: &Gpu,
        files: &'static [&'static str],
        captured: &'static [&'static CStr],
    ) -> Result<Self> {
        let recipe = Recipe {
            origin: gpu.shaders().origin_of(files),
            switches: Vec::new(),
            captured,
        };
        Self::from_recipe(gpu, recipe)
    }

    pub fn from_origin(gpu: &Gpu, origin: Origin) -> Result<Self> {
        let recipe = Recipe {
            origin,
            switches: Vec::new(),
            captured: &[],
        };
        Self::from_recipe(gpu, recipe)
    }

    fn from_recipe(gpu: &Gpu, recipe: Recipe) -> Result<Self> {
        let library = gpu.shaders();
        let sources = library.read(&recipe.origin);
        for state in library.programs_in_use() {
            if state.recipe == recipe && sources.as_ref() == Ok(&state.sources.borrow()) {
                return Ok(Self(state));
            }
        }
        let from_files = sources
            .clone()
            .and_then(|sources| recipe.link(gpu, &sources));
        let (linked, error) = match from_files {
            Ok(linked) => (linked, None),
            Err(error) if library.is_live() => {
                let cause = error.to_string();
                let last_good = library.last_good(&recipe.origin).ok_or(error)?;
                (recipe.link(gpu, &last_good)?, Some(cause))
            }
            Err(error) => return Err(error),
        };
        let state = Rc::new(ProgramState {
            gpu: gpu.clone(),
            recipe,
            linked: RefCell::new(Rc::new(linked)),
            sources: RefCell::new(sources.unwrap_or_default()),
            error: RefCell::new(error),
            version: Cell::new(0),
            was_used: Cell::new(false),
        });
        library.register(&state);
        Ok(Self(state))
    }

    /// The program as it last linked.
    pub fn linked(&self) -> Rc<LinkedProgram> {
        self.0.linked.borrow().clone()
    }

    /// Whether any of the program's files differs from the built-in one.
    pub fn is_edited(&self) -> bool {
        !self.0.linked.borrow().edited_stages.is_empty()
    }

    /// Whether the user has edited a stage that runs before `stage`.
    pub fn is_edited_before(&self, stage: Stage) -> bool {
        self.0
            .linked
            .borrow()
            .edited_stages
            .iter()
            .any(|&edited| edited < stage)
    }

    /// Whether the user has chosen a function for any of the program's subroutine uniforms.
    pub fn has_chosen_function(&self) -> bool {
        let tweaks = self.0.gpu.shaders().tweaks();
        let is_chosen = |uniform: &SubroutineUniform| {
            Tweak::value_in(&tweaks, &uniform.name)
                .is_some_and(|function| uniform.index_of(function).is_some())
        };
        self.0
            .linked
            .borrow()
            .subroutines
            .uniforms
            .iter()
            .any(is_chosen)
    }

    /// Whether the program can draw several instances of a mesh in one call.
    pub fn is_instancing(&self) -> bool {
        self.0.linked.borrow().has(Switch::Instancing)
    }

    /// A number that changes whenever the program is relinked or gets other values from the user, for invalidating
    /// results that are cached between frames. Asking for it counts as a use of the program.
    pub fn revision(&self) -> u64 {
        self.0.was_used.set(true);
        let linked = self.0.linked.borrow();
        let mut hasher = DefaultHasher::new();
        self.0.version.get().hash(&mut hasher);
        linked.inputs.hash_tweaks(&mut hasher);
        for uniform in &linked.subroutines.uniforms {
            Tweak::value_in(&self.0.gpu.shaders().tweaks(), &uniform.name).hash(&mut hasher);
        }
        hasher.finish()
    }

    pub fn bind(&self, framebuffer: &Framebuffer, state: DrawState) -> Pass<'_> {
        framebuffer.bind(state);
        let mut pass = self.bind_compute();
        pass.state = state;
        pass
    }

    pub fn bind_compute(&self) -> Pass<'_> {
        self.0.was_used.set(true);
        Pass::new(&self.0.gpu, self.0.linked.borrow().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ends_and_comments_do_not_count_as_edits() {
        let mut sources = super::super::source::built_in(&["outline/ink.frag"]).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("ink.frag");
        let as_on_windows = sources[0].files[0].1.text.replace('\n', "\r\n");

        std::fs::write(&path, &as_on_windows).unwrap();
        sources[0].files[0].1 = ShaderFile::read(&path).unwrap();
        assert!(edited_files(&sources).is_empty());

        std::fs::write(&path, as_on_windows.clone() + "// Mine.\r\n").unwrap();
        sources[0].files[0].1 = ShaderFile::read(&path).unwrap();
        assert!(edited_files(&sources).is_empty());

        std::fs::write(&path, as_on_windows + "float mine;\r\n").unwrap();
        sources[0].files[0].1 = ShaderFile::read(&path).unwrap();
        assert_eq!(edited_files(&sources), ["outline/ink.frag"]);
    }
}
