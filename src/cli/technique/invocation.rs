//! The arguments of a technique's command, parsed into typed values.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::added_function::parse_setting;
use super::flags::CAMERA_FLAGS;
use super::saved;
use super::shots::Shots;
use crate::base::product::{Product, Products};
use crate::cli::args::{self, all, one};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::outputs;
use crate::cli::terminal::ReportStyle;
use crate::formats::output::Output;
use crate::gpu::shader::Tweak;
use crate::raster::RenderMethod;
use crate::scene::ViewOptions;
use crate::settings::{A_PICTURE, SharedUses, Usage, table};
use crate::tools::comparing::{Reference, ReferenceOptions};
use crate::tools::run::model::ModelFiles;
use crate::tools::run::orbit::Orbit;
use crate::tools::saved_view::{SavedView, Split};
use crate::tools::{Configuration, Options, Technique};

pub struct Invocation {
    pub configuration: Configuration,
    pub shots: Shots,
    pub files: Vec<PathBuf>,
    /// The saved view that the flags were laid over. Its model is in `files`.
    pub opened_view: Option<PathBuf>,
    pub view_to_save: Option<PathBuf>,
    /// The saved view's side B, if it has one.
    pub split: Option<Split>,
    pub comparing: ReferenceOptions,
    pub outputs: Vec<Output>,
    pub style: ReportStyle,
    pub orbit: Orbit,
    pub frames_per_second: f64,
    /// Whether the frames go through an original's steps.
    pub is_film_of_steps: bool,
    /// Whether pictures get their legends and tables.
    pub has_legend: bool,
    pub reference: Option<Reference>,
    /// The product that is compared with the reference.
    pub compared: Option<Product>,
    /// The percentage of the reference that may differ.
    pub threshold: Option<f64>,
    pub shader_folder: Option<PathBuf>,
    /// The flags that the user typed.
    given: Vec<String>,
}

impl Invocation {
    pub fn new(technique: Technique, matches: &ArgMatches) -> CommandResult<Self> {
        let ids = matches.ids().map(|id| id.to_string());
        let given: Vec<String> = ids.filter(|id| args::is_given(matches, id)).collect();
        let is_given = |flag: &str| given.iter().any(|given| given == flag);

        let mut files: Vec<PathBuf> = all(matches, "file");
        let (opened_view, saved) = saved::opened(&files, technique)?.unzip();
        let mut start = saved.unwrap_or_else(|| SavedView::new(technique));
        if opened_view.is_some() {
            files = Vec::from_iter(start.file.clone());
        }
        let saved_a = start.a.clone();
        if is_given("original") {
            saved::switch_to_original(&mut start.a);
        }
        saved::make_way_for_flags(&mut start, is_given);
        let SavedView {
            a: mut configuration,
            mut view,
            mut split,
            ..
        } = start;

        let shader_folder = args::shader_folder_or(matches, start.shader_folder)?;
        let added_functions = apply_settings(
            &mut configuration,
            &mut view,
            matches,
            shader_folder.as_deref(),
        )?;
        choose_own_shaders(&mut configuration, added_functions, matches)?;
        let film = one(matches, "film");
        let has_legend = one(matches, "legend").unwrap_or(false);
        watch_steps(&mut configuration, film.is_some(), has_legend)?;
        if let Some(split) = &mut split {
            saved::let_b_follow(&mut split.b, &saved_a, &configuration);
        }

        let mut outputs = Vec::new();
        for flag in technique.description().outputs {
            for path in all::<PathBuf>(matches, flag.name) {
                outputs.push(Output::new(&path, flag.products).map_err(Failure::usage)?);
            }
        }
        let style = args::report_style(matches);
        let view_to_save: Option<PathBuf> = one(matches, "save-view");
        if let Some(path) = &view_to_save {
            SavedView::check_name(path).map_err(Failure::usage)?;
        }
        let options = ReferenceOptions {
            tolerance: one(matches, "reference-tolerance").or(start.comparing.tolerance),
            coverage: is_given("coverage") || start.comparing.coverage,
            prefers_depth: ["depth", "depth-scale", "clip"].into_iter().any(is_given)
                || start.comparing.prefers_depth,
            has_objects: (is_given("objects") || start.comparing.has_objects) && !is_given("ids"),
        };
        let mut reference = None;
        let mut compared = None;
        if let Some(path) = one::<PathBuf>(matches, "reference").or(start.reference) {
            let loaded = reference.insert(Reference::load(&path, technique, options)?);
            compared = loaded.product_of(technique)?;
        }
        Ok(Self {
            configuration,
            shots: Shots::new(view, reference.as_ref(), opened_view.is_some(), matches)?,
            files,
            opened_view,
            view_to_save,
            split,
            comparing: options,
            outputs,
            style,
            orbit: Orbit {
                frames: film.or(one(matches, "frames")).unwrap_or(1),
                degrees: one(matches, "orbit").unwrap_or(0.0),
            },
            frames_per_second: one(matches, "fps").unwrap_or(1.0),
            is_film_of_steps: film.is_some(),
            has_legend,
            reference,
            compared,
            threshold: one(matches, "threshold"),
            shader_folder,
            given,
        })
    }

    /// The view options. With `--cameras`, they are those of the chosen camera.
    pub fn view(&self) -> &ViewOptions {
        self.shots.chosen_view()
    }

    /// Everything that has been chosen, as `--save-view` keeps it and the window starts with it.
    pub fn as_view(&self) -> SavedView {
        SavedView {
            file: self.files.first().cloned(),
            a: self.configuration.clone(),
            view: self.view().clone(),
            shader_folder: self.shader_folder.clone(),
            reference: self
                .reference
                .as_ref()
                .map(|reference| reference.path.clone()),
            comparing: self.comparing,
            split: self.split.clone(),
        }
    }

    /// Side B, if it is drawn beside A. A reference takes its place.
    pub fn drawn_split(&self) -> Option<&Split> {
        self.split.as_ref().filter(|_| self.reference.is_none())
    }

    pub fn technique(&self) -> Technique {
        self.configuration.technique()
    }

    pub fn is_headless(&self) -> bool {
        self.style == ReportStyle::Json || !self.outputs.is_empty()
    }

    pub fn is_given(&self, flag: &str) -> bool {
        self.given.iter().any(|given| given == flag)
    }

    /// Whether the camera is a saved view's, or the user typed any camera flag, counting `--cameras` and `--turn`.
    pub fn has_camera(&self) -> bool {
        let mut flags = CAMERA_FLAGS.iter().chain(&["cameras", "turn"]);
        self.opened_view.is_some() || flags.any(|flag| self.is_given(flag))
    }

    /// The first input file, with any maps. Without a file, a built-in model is loaded.
    pub fn model_files(&self) -> ModelFiles {
        self.view().model_files(self.files.first().cloned())
    }

    /// The products that the run has to make for its outputs, for `--reference` and for `--json`.
    pub fn products(&self) -> Products {
        let mut products: Products = self.outputs.iter().map(|output| output.product).collect();
        if let Some(compared) = self.compared {
            products = products.with(compared);
        }
        if self.style == ReportStyle::Json {
            products = products.with(Product::Figures);
        }
        products
    }

    pub fn writes(&self, product: Product) -> bool {
        self.outputs.iter().any(|output| output.product == product)
    }

    pub fn writes_a_film(&self) -> bool {
        self.outputs.iter().any(outputs::is_film)
    }

    fn usage(&self) -> Usage {
        // The window can draw and export with any technique, so every product counts as used.
        let mut products = if self.is_headless() {
            self.products()
        } else {
            Products::ALL
        };
        // A reference's depths may be integers, which `--depth-scale` applies to.
        if self.compared == Some(Product::Depth) {
            products = products.with(Product::DepthLevels);
        }
        Usage {
            products,
            model: self.technique().model_kind(&self.model_files()),
            ..Usage::ANY
        }
    }

    /// Which of the settings that all techniques share have an effect on this run.
    pub fn shared_uses(&self) -> SharedUses {
        if !self.is_headless() {
            return SharedUses::ALL;
        }
        let mut uses = self
            .configuration
            .options
            .common()
            .shared_uses(self.usage());
        let shaders = &self.configuration.shaders;
        // The user's shaders may read the maps whatever the settings are.
        uses.texture |= !shaders.program.is_empty();
        uses.normal_map |= !shaders.program.is_empty() || shaders.needs_buffers();
        uses
    }

    /// A warning for each flag that has no effect with the others.
    pub fn warnings(&self) -> Vec<String> {
        let mut options = self.configuration.options;
        let uses = self.shared_uses();
        let mut view = self.view().clone();
        let mut settings = options.settings(self.usage());
        for setting in &mut settings {
            if self.configuration.shaders.overrules(setting) {
                setting.unmet_need = Some("the built-in shaders, not --program");
            }
        }
        settings.extend(view.table(uses));
        let mut warnings = table::no_effect_warnings(&settings, |flag| self.is_given(flag));

        let mut ineffective = Vec::new();
        if !self.is_headless() {
            ineffective.extend(
                ["frames", "film", "orbit", "fps", "legend", "threshold"]
                    .map(|flag| (flag, "an output or --json")),
            );
        } else if self.orbit.frames == 1 {
            ineffective.extend(["orbit", "fps"].map(|flag| (flag, "more --frames than 1")));
        } else if !uses.camera {
            ineffective.push(("orbit", A_PICTURE));
        }
        if self.is_headless() && !self.products().has_frame() {
            ineffective.extend(["pass", "show-buffer"].map(|flag| (flag, A_PICTURE)));
        }
        if self.is_headless() && !self.products().has_picture() {
            ineffective.push(("legend", A_PICTURE));
        }
        if !uses.camera {
            ineffective.push(("cameras", A_PICTURE));
        }
        if self.reference.is_none() {
            ineffective.extend(
                ["reference-tolerance", "coverage", "threshold"].map(|flag| (flag, "--reference")),
            );
        }
        if !self.is_given("cameras") {
            ineffective.push(("camera-space", "--cameras"));
        }
        for (flag, lack) in ineffective {
            if self.is_given(flag) {
                warnings.push(table::no_effect(flag, lack));
            }
        }
        warnings
    }
}

/// Gives the settings the values of their flags. Returns the choices of subroutines that the user has added.
fn apply_settings(
    configuration: &mut Configuration,
    view: &mut ViewOptions,
    matches: &ArgMatches,
    shader_folder: Option<&Path>,
) -> CommandResult<Vec<Tweak>> {
    let saved = view.clone();
    let mut added_functions = Vec::new();
    let mut settings = configuration.options.settings(Usage::ANY);
    settings.extend(view.table(SharedUses::ALL));
    for mut setting in settings {
        if let Some(text) = one::<String>(matches, setting.flag) {
            added_functions.extend(parse_setting(&mut setting, &text, shader_folder)?);
        }
    }
    // A saved view's intrinsics are in the pixels of its own size.
    if saved.camera.intrinsics.is_some() && one::<String>(matches, "intrinsics").is_none() {
        let size = std::mem::replace(&mut view.size, saved.size);
        view.resize(size);
    }
    view.check().map_err(Failure::usage)?;
    Ok(added_functions)
}

/// A film runs to the last step unless another is given. A legend of steps explains their marks, so it turns those on.
fn watch_steps(
    configuration: &mut Configuration,
    is_film: bool,
    has_legend: bool,
) -> CommandResult {
    if is_film && !configuration.has_steps() {
        return Err(Failure::usage(
            "--film follows the steps of an original, and this method has none; give --original, or use --frames",
        ));
    }
    if is_film && configuration.watched_step().is_none() {
        configuration.options.common_mut().stop_at(u32::MAX);
    }
    if has_legend && configuration.watched_step().is_some() {
        configuration.options.common_mut().mark_steps();
    }
    Ok(())
}

/// Sets the user's program, passes and uniforms. Render can use a program or an added function only through OpenGL.
fn choose_own_shaders(
    configuration: &mut Configuration,
    added_functions: Vec<Tweak>,
    matches: &ArgMatches,
) -> CommandResult {
    let shaders = &mut configuration.shaders;
    for (paths, flag) in [
        (&mut shaders.program, "program"),
        (&mut shaders.passes, "pass"),
    ] {
        let given: Vec<PathBuf> = all(matches, flag);
        if !given.is_empty() {
            *paths = given;
        }
    }
    shaders.shown_buffer = one(matches, "show-buffer").or(shaders.shown_buffer.take());
    if let Options::Render(options) = &mut configuration.options {
        let has_program = !configuration.shaders.program.is_empty();
        let is_cpu_chosen = one::<String>(matches, "algorithm").is_some()
            && options.given.method != RenderMethod::Gl;
        match added_functions.first() {
            _ if has_program => options.given.method = RenderMethod::Gl,
            Some(function) if is_cpu_chosen => {
                return Err(Failure::Usage(format!(
                    "--shading: {} is GLSL, so it needs --algorithm gl",
                    function.value
                )));
            }
            Some(_) => options.given.method = RenderMethod::Gl,
            None => {}
        }
    }
    let given = [added_functions, all(matches, "uniform")].concat();
    configuration
        .tweaks
        .retain(|saved| Tweak::value_in(&given, &saved.name).is_none());
    configuration.tweaks.extend(given);
    Ok(())
}
