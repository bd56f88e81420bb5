//! Everything that the user has chosen: the model, the settings, the camera and the comparison.

mod camera;
mod fitting;
mod light;
mod shaders;
mod steps;
mod undo;
mod views;

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use self::camera::CameraInputs;
use self::fitting::Fitting;
pub use self::shaders::is_shader_path;
pub use self::steps::Stride;
use self::undo::Snapshot;
use self::views::OpenedView;
use super::clock::Clock;
use super::comparison::Comparison;
use super::counterpart;
use super::document::{Document, DocumentChange};
use super::history::History;
use super::navigation::Navigation;
use super::playback::Playback;
use super::reference::ReferenceFile;
use super::saved_state::SavedState;
use super::tabs::Tabs;
use crate::app::launch::Launch;
use crate::app::worker::request::{SideB, ViewRequest};
use crate::base::files::input;
use crate::base::product::{Product, Products};
use crate::formats::{Reads, table};
use crate::gpu::shader::Addition;
use crate::scene::ViewOptions;
use crate::settings::{ModelKind, Preset, Surroundings, Usage};
use crate::tools::comparing::{Reference, ReferenceOptions};
use crate::tools::run::model::ModelFiles;
use crate::tools::saved_view::{SavedView, is_view_file};
use crate::tools::scale;
use crate::tools::split::{Side, SplitMode};
use crate::tools::technique_options::{Step, WindowLook};
use crate::tools::{self, Configuration, Model};
use crate::{Camera, Color, Result};

pub struct Workspace {
    pub document: Document,
    pub tabs: Tabs,
    pub comparison: Comparison,
    pub navigation: Navigation,
    pub clock: Clock,
    pub playback: Playback,
    pub history: History<Snapshot>,
    pub saved_state: SavedState,
    /// The view options of the open document, which all tabs share.
    view: ViewOptions,
    /// The two octants that Tessellate shows when no file is open, with their own view options.
    octants: (Model, ViewOptions),
    /// The view from the command line, if that gave a camera or a reference. It is kept until another file is opened.
    given_view: Option<ViewOptions>,
    /// Whether an unset camera falls back on the command line's default, instead of the window's.
    frames_as_command_line: bool,
    /// The cached camera and its inputs. Framing visits every vertex, so it is redone only when an input changes.
    last_camera: RefCell<Option<(CameraInputs, Camera)>>,
    fitting: Fitting,
    pub shader_folder: Option<PathBuf>,
    /// The file that the view was opened from or last saved to.
    view_file: Option<PathBuf>,
    /// A view that takes effect once its model has loaded.
    pending_view: Option<OpenedView>,
    /// The names of all the uniforms that the shaders have had since the window opened.
    past_uniforms: HashSet<String>,
    pub has_hardware_gpu: bool,
}

impl Workspace {
    pub fn new(launch: Launch, saved_state: SavedState, window: &egui::Context) -> Result<Self> {
        let SavedView { a, view, .. } = &launch.start;
        let is_view_given = launch.is_camera_given || launch.start.reference.is_some();
        let is_spinning =
            a.preset == Preset::Original && !is_view_given && a.watched_step().is_none();
        let plain_view = ViewOptions {
            samples: view.samples,
            ..ViewOptions::default()
        };
        let mut workspace = Self {
            document: Document::new(view.model_files(launch.start.file.clone()), window),
            navigation: Navigation {
                is_first_person: false,
                speed: 1.5,
                is_spinning: false,
            },
            clock: Clock::new(&[]),
            playback: Playback::default(),
            history: History::default(),
            saved_state,
            tabs: Tabs::new(
                a.technique(),
                WindowLook::with_folder(&launch.start.shader_folder),
            ),
            comparison: Comparison::default(),
            given_view: None,
            frames_as_command_line: false,
            last_camera: RefCell::new(None),
            fitting: Fitting::default(),
            view: plain_view.clone(),
            octants: (Model::octants(), plain_view),
            shader_folder: None,
            view_file: None,
            pending_view: None,
            past_uniforms: HashSet::new(),
            has_hardware_gpu: false,
        };
        workspace.show_view(OpenedView::new(launch.start, launch.view_file, window)?);
        workspace.navigation.is_spinning = is_spinning;
        if !is_view_given {
            workspace.given_view = None;
            workspace.frames_as_command_line = false;
        }
        Ok(workspace)
    }

    pub fn model_kind(&self) -> ModelKind {
        self.tabs.current.model_kind(self.document.files())
    }

    /// The model that the current tab shows, or `None` if that is a file and the first load has not finished.
    pub fn model(&self) -> Option<&Model> {
        match self.model_kind() {
            ModelKind::Loaded => self.document.model(),
            ModelKind::Octants => Some(&self.octants.0),
        }
    }

    pub fn view(&self) -> &ViewOptions {
        match self.model_kind() {
            ModelKind::Loaded => &self.view,
            ModelKind::Octants => &self.octants.1,
        }
    }

    pub fn view_mut(&mut self) -> &mut ViewOptions {
        match self.model_kind() {
            ModelKind::Loaded => &mut self.view,
            ModelKind::Octants => &mut self.octants.1,
        }
    }

    /// The settings that the panel and the keys change.
    pub fn edited(&mut self) -> &mut Configuration {
        self.side(self.comparison.edited_side())
    }

    pub fn side(&mut self, side: Side) -> &mut Configuration {
        self.tabs.side(side, self.model_kind())
    }

    /// The label of one side of a split view: the settings in which it differs from the other, or a reference's name.
    pub fn label_of(&mut self, side: Side) -> String {
        let own = self.scaled_settings(side);
        let other = match (self.comparison.shown_reference(), side) {
            (Some(reference), Side::B) => return reference.input.name().into(),
            (Some(_), Side::A) if self.comparison.mode() == Some(SplitMode::ThreePanes) => {
                self.scaled_settings(Side::C)
            }
            (Some(_), Side::A) => own.clone(),
            (None, _) | (_, Side::C) => self.scaled_settings(side.other()),
        };
        counterpart::differences(&own, &other, self.usage())
    }

    /// Advances the shaders' `time` uniform on side A, which B follows. Returns whether the time changed.
    pub fn advance_clock(&mut self, seconds: f64, added: &[Addition]) -> bool {
        let a = self.tabs.side(Side::A, self.model_kind());
        self.clock.advance(seconds, added, &mut a.tweaks)
    }

    pub fn note_uniforms(&mut self, added: &[Addition]) {
        self.past_uniforms
            .extend(added.iter().map(|addition| addition.name.clone()));
    }

    pub fn step_setting(&mut self, step: Step) {
        let surroundings = self.surroundings();
        self.edited().options.common_mut().step(step, surroundings);
    }

    pub fn background(&self) -> Option<Color> {
        Some(self.tabs.a().background(self.view(), &self.model()?.scene))
    }

    pub fn usage(&self) -> Usage {
        Usage {
            // The status line shows figures, and a button can export at any moment.
            products: Products::PICTURE.with(Product::Figures),
            model: self.model_kind(),
            surroundings: self.surroundings(),
        }
    }

    fn surroundings(&self) -> Surroundings {
        let Some((Model { scene, .. }, background)) = self.model().zip(self.background()) else {
            return Surroundings::UNKNOWN;
        };
        // A reference was drawn with the unscaled default lengths, so A has to use them too.
        let has_reference = self.comparison.shown_reference().is_some();
        Surroundings {
            length_scale: if has_reference {
                1.0
            } else {
                scale::length_scale(scene)
            },
            picture_height: self.view().size.y,
            background,
            has_hardware_gpu: self.has_hardware_gpu,
            threads: rayon::current_num_threads() as u32,
            ..scene.surroundings()
        }
    }

    /// A side's settings as they are drawn, with automatic lengths scaled to the model.
    fn scaled_settings(&mut self, side: Side) -> Configuration {
        let mut configuration = self.side(side).clone();
        let scale = self.surroundings().length_scale;
        configuration
            .options
            .common_mut()
            .scale_automatic_lengths(scale);
        configuration
    }

    /// A side's settings as a command or a saved view has to give them. `added` are the uniforms that its shaders have.
    fn settings_to_keep(&mut self, side: Side, added: &[Addition]) -> Configuration {
        let mut configuration = self.scaled_settings(side);
        // The window keeps the value of a uniform that was edited out, in case it comes back. A command would be
        // refused.
        let is_gone = |name: &String| {
            self.past_uniforms.contains(name) && added.iter().all(|addition| addition.name != *name)
        };
        configuration.tweaks.retain(|tweak| !is_gone(&tweak.name));
        configuration
    }

    /// Splits the view or ends that. `has_edited_shaders` says whether A is drawn with any of the folder's edits.
    pub fn toggle_split(&mut self, has_edited_shaders: bool) {
        self.tabs.has_edited_shaders = has_edited_shaders;
        self.comparison.is_split = !self.comparison.is_split;
        self.comparison.chosen_side = Side::A;
        self.tabs.forget_b();
    }

    /// The view that the worker is to draw, or `None` until there is a model.
    pub fn request(&mut self) -> Option<ViewRequest> {
        let mode = self.comparison.mode();
        let b = match (mode, self.comparison.shown_reference()) {
            (None, _) => None,
            (Some(_), Some(reference)) => Some(SideB::Reference(Reference {
                options: self.comparison.applied_to(reference.options),
                ..reference.clone()
            })),
            (Some(_), None) => Some(SideB::Drawn(self.scaled_settings(Side::B))),
        };
        let c = (mode == Some(SplitMode::ThreePanes)).then(|| self.scaled_settings(Side::C));
        // Set the camera explicitly, or the worker would frame the model again for every picture.
        let mut view = self.view().clone();
        view.set_camera(self.camera()?);
        Some(ViewRequest {
            model: self.model()?.clone(),
            view,
            a: self.scaled_settings(Side::A),
            b,
            shader_folder: self.shader_folder.clone(),
            c,
            comparing: self.comparison.applied_to(ReferenceOptions::default()),
            wants_difference: mode.is_some_and(SplitMode::shows_difference),
            wants_measurement: self.comparison.is_split || self.comparison.shows_magnifier,
        })
    }

    /// The arguments of a command line that draws the edited side. `added` are the uniforms that its shaders have.
    pub fn command_words(&mut self, added: &[Addition]) -> Option<Vec<String>> {
        self.model()?;
        let mut view = self.view_to_draw();
        if self.comparison.edited_side() == Side::B {
            // B is drawn with A's camera and background, but in a command it would fall back on its own defaults.
            view.set_camera(self.camera()?);
            view.background = self.background();
        }
        let configuration = self.settings_to_keep(self.comparison.edited_side(), added);
        let file = self.document.files().file.as_deref();
        let mut words =
            tools::command_words(file, &configuration, &view, self.shader_folder.as_deref());
        words.extend(["-o".into(), "view.png".into()]);
        Some(words)
    }
}

/// Opening files.
impl Workspace {
    /// Opens a reference on side B, in the tab that makes its kind of result.
    pub fn open_reference(&mut self, path: &Path, window: &egui::Context) -> Result<()> {
        let options = ReferenceOptions {
            prefers_depth: true,
            ..ReferenceOptions::default()
        };
        let file = ReferenceFile::open(path, self.tabs.current, options, window)?;
        self.tabs.current = file.reference.maker().unwrap_or(self.tabs.current);
        self.comparison.set_reference(file);
        self.navigation.is_spinning = false;
        Ok(())
    }

    /// Opens an HDR file as the environment, another picture or an array as the reference, a shader or a saved view as
    /// what it is, and any other file as the model. `None` opens the default sample.
    pub fn open(&mut self, path: Option<PathBuf>, window: &egui::Context) -> Result<()> {
        if let Some(path) = path.as_ref().filter(|path| is_view_file(path)) {
            return self.open_view(SavedView::load(path)?, Some(path.clone()), window);
        }
        if let Some(path) = path.as_ref().filter(|path| is_shader_path(path)) {
            self.open_shaders(vec![path.clone()]);
            return Ok(());
        }
        if path
            .as_ref()
            .is_some_and(|path| input::unpacked_extension(path) == "hdr")
        {
            self.document.load(ModelFiles {
                environment: path,
                ..self.document.files().clone()
            });
            return Ok(());
        }
        if let Some(path) = &path
            && table::is_read(&input::unpacked_extension(path), |reads: &Reads| {
                reads.is_picture() || reads.is_array()
            })
        {
            return self.open_reference(path, window);
        }
        self.pending_view = None;
        self.document.load(ModelFiles {
            file: path,
            environment: self.document.files().environment.clone(),
            ..ModelFiles::SAMPLE
        });
        Ok(())
    }

    /// Checks whether a load has finished. If it opened a different file, resets the camera and the settings that
    /// depend on the model.
    pub fn poll_document(&mut self) -> Option<DocumentChange> {
        let change = self.document.poll()?;
        if matches!(change, DocumentChange::OtherOpened) {
            self.view = ViewOptions {
                size: self.view.size,
                samples: self.view.samples,
                background: self.view.background,
                ..ViewOptions::default()
            };
            self.given_view = None;
            self.view_file = None;
            self.history = History::default();
            self.frames_as_command_line = false;
            self.tabs.forget_lengths();
            if self.document.files().file.is_some() {
                self.tabs.drop_what_needs_octants();
            }
        }
        if self.document.loading().is_none()
            && let Some(opened) = self.pending_view.take()
            && opened.model_files() == *self.document.files()
            && !matches!(change, DocumentChange::Failed(_))
        {
            self.show_view(opened);
        }
        let files = self.document.files();
        if let (DocumentChange::FirstOpened | DocumentChange::OtherOpened, Some(file)) =
            (&change, &files.file)
        {
            self.saved_state
                .note_file(self.view_file.as_ref().unwrap_or(file));
        }
        self.view.name_maps_of(files.clone());
        self.light_octants();
        Some(change)
    }
}
