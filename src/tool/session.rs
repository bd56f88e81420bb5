//! A technique with its settings, and the way from those to a frame. The window, the command line
//! and the benchmarks all take it.

use std::path::Path;

use super::{Bed, Control, Job, Report, Setting, Staging, Technique, Tool, Wanted, rounded_ms};
use crate::base::progress::Progress;
use crate::base::timing::typical_frame_ms;
use crate::scene::View;
use crate::{Camera, Color, Error, Picture, Result, Scene};

/// What is shown when no file is given.
const SAMPLE: &str = "sample:knot.obj";

pub const FRUSTUM_COLOR: Color = Color::rgb(255, 170, 0);

/// Settings as text: those that differ from the defaults.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flags {
    pub original: bool,
    pub values: Vec<(&'static str, Option<String>)>,
}

pub struct Session {
    pub technique: &'static Technique,
    pub tool: Box<dyn Tool>,
    pub original: bool,
}

/// The settings of `changed` that differ from those of `default`.
fn differences(
    changed: Vec<Setting>,
    default: Vec<Setting>,
) -> Vec<(&'static str, Option<String>)> {
    let pairs = changed
        .iter()
        .zip(&default)
        .filter(|(own, default)| own.applies && own.get() != default.get());
    pairs.map(|(own, _)| (own.flag, own.get())).collect()
}

impl Session {
    pub fn new(technique: &'static Technique, original: bool) -> Self {
        let mut session = Self {
            technique,
            tool: (technique.new_tool)(),
            original,
        };
        session.tool.reset(original);
        session
    }

    pub fn flags(&mut self) -> Flags {
        let mut default = Self::new(self.technique, self.original);
        Flags {
            original: self.original,
            values: differences(self.tool.settings(), default.tool.settings()),
        }
    }

    /// What the tool has built is kept, as far as it still fits.
    pub fn set_flags(&mut self, flags: &Flags) -> Result<()> {
        self.original = flags.original;
        self.tool.reset(flags.original);
        flags
            .values
            .iter()
            .try_for_each(|(flag, value)| self.set(flag, value.as_deref()))
    }

    pub fn get(&mut self, flag: &str) -> Option<String> {
        self.tool
            .settings()
            .into_iter()
            .find(|setting| setting.flag == flag)?
            .get()
    }

    pub fn set(&mut self, flag: &str, value: Option<&str>) -> Result<()> {
        let mut settings = self.tool.settings();
        let setting = settings
            .iter_mut()
            .find(|setting| setting.flag == flag)
            .ok_or_else(|| Error::invalid(format!("there is no --{flag}")))?;
        setting
            .set(value)
            .map_err(|cause| Error::invalid(format!("--{flag}: {cause}")))
    }

    /// The methods that can be used on this kind of scene.
    pub fn methods(&mut self, is_own_scene: bool) -> Vec<&'static str> {
        let setting = self
            .tool
            .settings()
            .into_iter()
            .find(|setting| setting.flag == self.technique.method_flag);
        let Some(Control::Choice(names)) = setting.map(|setting| setting.control) else {
            return Vec::new();
        };
        names
            .into_iter()
            .filter(|name| self.tool.offers(name, is_own_scene))
            .collect()
    }

    /// The file, or what this technique shows without one; and whether that is its own scene.
    pub fn load(
        &self,
        file: Option<&Path>,
        staging: &Staging,
        progress: &Progress,
    ) -> Result<(Scene, bool)> {
        match (file, self.technique.own_scene) {
            (None, Some(own_scene)) => Ok((own_scene(), true)),
            _ => Ok((staging.load(file, progress)?, false)),
        }
    }

    pub fn camera(&self, staging: &Staging, scene: &Scene) -> Camera {
        staging.camera(scene, self.tool.original_camera().filter(|_| self.original))
    }

    pub fn background(&self, staging: &Staging, scene: &Scene) -> Color {
        staging
            .background
            .or(scene.background())
            .unwrap_or(if self.original {
                Color::CHARCOAL
            } else {
                self.tool.default_background()
            })
    }

    pub fn job<'a>(&self, staging: &Staging, bed: Bed<'a>, wanted: Wanted) -> Job<'a> {
        let camera = self.camera(staging, bed.scene);
        Job {
            bed,
            camera,
            frozen: staging.frozen(camera),
            size: staging.size,
            samples: staging.samples.count(),
            background: self.background(staging, bed.scene),
            has_chosen_background: staging.background.or(bed.scene.background()).is_some(),
            wanted,
        }
    }

    /// Draws `frames` frames, `orbit` degrees apart, and calls `after` with each one's number. The
    /// report is the last one's, with the times of all.
    pub fn run(
        &mut self,
        mut job: Job,
        frames: u32,
        orbit: f64,
        mut after: impl FnMut(&mut Self, &Job, u32) -> Result<()>,
    ) -> Result<Report> {
        let start = job.camera;
        let mut times = Vec::new();
        let mut report = Report::default();
        start.check()?;
        for frame in 0..frames {
            job.bed.progress.check()?;
            job.camera = if frame == 0 {
                start
            } else {
                start.orbited(orbit * f64::from(frame))
            };
            report = self.tool.frame(&job)?;
            times.extend(report.frame_ms);
            after(self, &job, frame)?;
        }
        if let Some(&first) = times.first() {
            report.frame_ms = Some(typical_frame_ms(&times));
            report
                .figures
                .insert("first_frame_ms".into(), rounded_ms(first).into());
            report
                .figures
                .insert("frame_ms".into(), report.frame_ms.map(rounded_ms).into());
        }
        Ok(report)
    }

    /// The last frame's picture, with the frozen camera marked on it.
    pub fn picture(&mut self, job: &Job) -> Result<Picture> {
        let mut picture = self.tool.picture(job)?;
        if let Some(frozen) = job.frozen.filter(|frozen| *frozen != job.camera) {
            let [view, frozen_view] = [job.camera, frozen]
                .map(|camera| View::new(&camera, job.bed.scene.bounds(), job.size));
            let view = view?;
            for edge in frozen_view?.frustum() {
                view.mark(&mut picture, edge, FRUSTUM_COLOR);
            }
        }
        Ok(picture)
    }

    /// The words of a command that draws the same without a window, but for its output.
    pub fn command(&mut self, file: Option<&Path>, staging: &Staging) -> Vec<String> {
        let mut words = vec!["rastrum".to_owned(), self.technique.name.into()];
        words.extend(file.map(|file| file.display().to_string()).map(|file| {
            if file.starts_with('-') {
                format!("./{file}")
            } else {
                file
            }
        }));
        words.extend(self.original.then(|| "--original".into()));
        let bare: Vec<&str> = self
            .tool
            .settings()
            .iter()
            .filter(|setting| setting.control == Control::Flag)
            .map(|setting| setting.flag)
            .collect();
        let shared = differences(staging.clone().settings(), Staging::default().settings());
        for (flag, value) in self.flags().values.into_iter().chain(shared) {
            words.push(format!("--{flag}"));
            words.extend(value.filter(|_| !bare.contains(&flag)));
        }
        words
    }
}

impl Staging {
    /// The file or the sample, with this staging's textures on it.
    pub fn load(&self, file: Option<&Path>, progress: &Progress) -> Result<Scene> {
        let mut scene = Scene::load_with_progress(file.unwrap_or(Path::new(SAMPLE)), progress)?;
        self.dress(&mut scene)?;
        Ok(scene)
    }
}
