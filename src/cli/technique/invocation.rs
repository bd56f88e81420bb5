//! The arguments of a technique's command, parsed into typed values.

use std::path::PathBuf;

use clap::ArgMatches;

use super::flags::CAMERA_FLAGS;
use super::shots::Shots;
use crate::base::product::{Product, Products};
use crate::cli::args::{self, all, one};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::terminal::ReportStyle;
use crate::formats::output::Output;
use crate::scene::ViewOptions;
use crate::settings::{A_PICTURE, Preset, SharedUses, Usage, table};
use crate::tools::comparing::{Reference, ReferenceOptions};
use crate::tools::run::model::ModelFiles;
use crate::tools::run::orbit::Orbit;
use crate::tools::{Configuration, Technique};

pub struct Invocation {
    pub configuration: Configuration,
    pub shots: Shots,
    pub files: Vec<PathBuf>,
    pub outputs: Vec<Output>,
    pub style: ReportStyle,
    pub orbit: Orbit,
    pub frames_per_second: f64,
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
        let preset = Preset::original_if(one::<String>(matches, "original").is_some());
        let mut configuration = Configuration::new(technique, preset);
        configuration.tweaks = all(matches, "uniform");
        let mut view = ViewOptions::default();
        let mut settings = configuration.options.settings(Usage::ANY);
        settings.extend(view.table(SharedUses::ALL));
        for mut setting in settings {
            if let Some(text) = one::<String>(matches, setting.flag) {
                let flag = setting.flag;
                setting
                    .parse(&text)
                    .map_err(|cause| Failure::Usage(format!("--{flag} {text}: {cause}")))?;
            }
        }
        view.check().map_err(Failure::usage)?;

        let mut outputs = Vec::new();
        for flag in technique.description().outputs {
            for path in all::<PathBuf>(matches, flag.name) {
                outputs.push(Output::new(&path, flag.products).map_err(Failure::usage)?);
            }
        }
        let style = args::report_style(matches);
        let ids = matches.ids().map(|id| id.to_string());
        let given: Vec<String> = ids.filter(|id| args::is_given(matches, id)).collect();
        let is_given = |flag: &str| given.iter().any(|given| given == flag);
        let options = ReferenceOptions {
            tolerance: one(matches, "reference-tolerance"),
            coverage: one(matches, "coverage").unwrap_or(false),
            prefers_depth: ["depth", "depth-scale", "clip"].into_iter().any(is_given),
            has_objects: is_given("objects") && !is_given("ids"),
        };
        let mut reference = None;
        let mut compared = None;
        if let Some(path) = one::<PathBuf>(matches, "reference") {
            let loaded = reference.insert(Reference::load(&path, technique, options)?);
            compared = loaded.product_of(technique)?;
        }
        Ok(Self {
            configuration,
            shots: Shots::new(view, reference.as_ref(), matches)?,
            files: all(matches, "file"),
            outputs,
            style,
            orbit: Orbit {
                frames: one(matches, "frames").unwrap_or(1),
                degrees: one(matches, "orbit").unwrap_or(0.0),
            },
            frames_per_second: one(matches, "fps").unwrap_or(1.0),
            reference,
            compared,
            threshold: one(matches, "threshold"),
            shader_folder: args::shader_folder(matches)?,
            given,
        })
    }

    /// The view options. With `--cameras`, they are those of the chosen camera.
    pub fn view(&self) -> &ViewOptions {
        self.shots.chosen_view()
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

    /// Whether the user typed any camera flag, counting `--cameras` and `--turn`.
    pub fn has_camera(&self) -> bool {
        let mut flags = CAMERA_FLAGS.iter().chain(&["cameras", "turn"]);
        flags.any(|flag| self.is_given(flag))
    }

    /// The first input file, with any `--texture` and `--normal-map`. Without a file, a built-in model is loaded.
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
        self.configuration
            .options
            .common()
            .shared_uses(self.usage())
    }

    /// A warning for each flag that has no effect with the others.
    pub fn warnings(&self) -> Vec<String> {
        let mut options = self.configuration.options;
        let uses = self.shared_uses();
        let mut view = self.view().clone();
        let mut settings = options.settings(self.usage());
        settings.extend(view.table(uses));
        let mut warnings = table::no_effect_warnings(&settings, |flag| self.is_given(flag));

        let mut ineffective = Vec::new();
        if !self.is_headless() {
            ineffective.extend(
                ["frames", "orbit", "fps", "threshold"].map(|flag| (flag, "an output or --json")),
            );
        } else if self.orbit.frames == 1 {
            ineffective.extend(["orbit", "fps"].map(|flag| (flag, "more --frames than 1")));
        } else if !uses.camera {
            ineffective.push(("orbit", A_PICTURE));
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
