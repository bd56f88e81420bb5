//! What the window knows, and one pass over it.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::Launch;
use super::compare::{Comparison, Mode};
use super::document::{self, Change, Document, Subject, Wish};
use super::frames::{Frames, News, PATIENCE};
use super::navigation::Navigation;
use super::tasks::Task;
use super::worker::{Request, Second, Side, Worker};
use crate::base::files::input;
use crate::gpu::context::PendingContext;
use crate::gpu::shader::Tweak;
use crate::tool::{Session, Staging};
use crate::{Camera, Error, Result, techniques};

const PLOTTED_FRAMES: usize = 240;
/// How long a notice stays, unless it is an error.
pub const NOTICE_TIME: Duration = Duration::from_secs(12);

/// The settings of one side of one tab. Its session only holds them; the worker's draws.
pub struct Pane {
    pub session: Session,
    pub tweaks: Vec<Tweak>,
}

impl Pane {
    fn side(&mut self) -> Side {
        Side {
            flags: self.session.flags(),
            tweaks: self.tweaks.clone(),
        }
    }
}

struct Tab {
    a: Pane,
    /// Made from A when it is first needed.
    b: Option<Pane>,
    /// What the technique shows without a file, which has a camera of its own.
    own: Option<(Subject, Staging)>,
}

/// A line in the corner of the view, until the next one.
pub struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

pub struct Workbench {
    pub context: egui::Context,
    tabs: Vec<Tab>,
    pub tab: usize,
    staging: Staging,
    pub document: Document,
    pub frames: Frames,
    pub comparison: Comparison,
    pub navigation: Navigation,
    pub notice: Option<Notice>,
    pub shows_help: bool,
    pub shows_magnifier: bool,
    /// Of A and B, while the plot is open.
    pub frame_times: Option<VecDeque<[Option<f64>; 2]>>,
    pub chart: Option<Vec<(&'static str, f64)>>,
    /// The extension of what R writes.
    pub result_format: &'static str,
    /// Whether the keyboard belonged to a field or a menu when the last pass ended.
    pub was_typing: bool,
    /// Files that were chosen in a dialog, which runs on a thread of its own.
    pub chosen: (Sender<PathBuf>, Receiver<PathBuf>),
    pub shader_folder: Option<PathBuf>,
    pub print: fn(&str),
    pub exit: Option<Result<()>>,
}

impl Workbench {
    pub fn new(
        launch: Launch,
        context: &egui::Context,
        for_worker: Result<PendingContext, String>,
    ) -> Result<Self> {
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(super::panel::style);
        // + and - are ours.
        context.options_mut(|options| options.zoom_with_keyboard = false);

        let tab = techniques::ALL
            .iter()
            .position(|technique| technique.name == launch.technique.name)
            .unwrap_or(0);
        let new_tab = |(index, technique): (usize, &'static crate::tool::Technique)| {
            let staging = if index == tab {
                launch.staging.clone()
            } else {
                Staging::default()
            };
            let own = technique.own_scene.map(|make| {
                (
                    Subject {
                        scene: Arc::new(make()),
                        is_own_scene: true,
                    },
                    staging,
                )
            });
            Tab {
                a: Pane {
                    session: Session::new(technique, false),
                    tweaks: Vec::new(),
                },
                b: None,
                own,
            }
        };
        let mut tabs: Vec<Tab> = techniques::ALL
            .into_iter()
            .enumerate()
            .map(new_tab)
            .collect();
        let first = &mut tabs[tab].a;
        first.tweaks = launch.tweaks;
        first.session.set_flags(&launch.flags)?;
        if let Some(methods) = first.session.tool.runs() {
            first
                .session
                .set(launch.technique.method_flag, methods.first().copied())?;
        }
        let mut comparison = Comparison::default();
        if let Some(path) = &launch.reference {
            comparison.load_reference(path)?;
        }
        let mut document = Document::default();
        document.load(
            Wish {
                file: launch.file,
                textures: [
                    launch.staging.texture.clone(),
                    launch.staging.normal_map.clone(),
                ],
            },
            context,
        );

        Ok(Self {
            context: context.clone(),
            tabs,
            tab,
            staging: launch.staging,
            document,
            frames: Frames::new(Worker::start(
                for_worker,
                launch.shader_folder.clone(),
                context.clone(),
            )),
            comparison,
            navigation: Navigation {
                is_first_person: false,
                speed: 1.5,
                is_spinning: launch.flags.original,
            },
            notice: None,
            shows_help: false,
            shows_magnifier: false,
            frame_times: None,
            chart: None,
            result_format: "png",
            was_typing: false,
            chosen: mpsc::channel(),
            shader_folder: launch.shader_folder,
            print: launch.print,
            exit: None,
        })
    }

    pub fn title(&self) -> String {
        document::title(self.document.file())
    }

    fn shows_own_scene(&self) -> bool {
        self.tabs[self.tab].own.is_some() && self.document.file().is_none()
    }

    pub fn subject(&self) -> Option<&Subject> {
        if self.shows_own_scene() {
            self.tabs[self.tab].own.as_ref().map(|(subject, _)| subject)
        } else {
            self.document.subject()
        }
    }

    pub fn staging(&mut self) -> &mut Staging {
        let is_own = self.shows_own_scene();
        self.tabs[self.tab]
            .own
            .as_mut()
            .filter(|_| is_own)
            .map_or(&mut self.staging, |(_, staging)| staging)
    }

    /// Side A is 0, and B is 1.
    pub fn pane(&mut self, side: usize) -> &mut Pane {
        let Tab { a, b, .. } = &mut self.tabs[self.tab];
        if side == 0 {
            return a;
        }
        b.get_or_insert_with(|| {
            let mut session = Session::new(a.session.technique, false);
            session
                .set_flags(&a.session.flags())
                .expect("they came from the same technique");
            session.tool.become_counterpart();
            Pane {
                session,
                tweaks: Vec::new(),
            }
        })
    }

    pub fn edited_pane(&mut self) -> &mut Pane {
        self.pane(self.comparison.edited_side())
    }

    /// B then starts again from whatever A is by that time.
    pub fn forget_second_panes(&mut self) {
        for tab in &mut self.tabs {
            tab.b = None;
        }
    }

    pub fn camera(&mut self) -> Option<Camera> {
        let scene = self.subject()?.scene.clone();
        let staging = self.staging().clone();
        Some(self.pane(0).session.camera(&staging, &scene))
    }

    /// `change` is also given the scene's radius.
    pub fn move_camera(&mut self, change: impl FnOnce(&Navigation, Camera, f64) -> Camera) {
        if let (Some(camera), Some(subject)) = (self.camera(), self.subject()) {
            let camera = change(
                &self.navigation,
                camera,
                crate::scene::radius(subject.scene.bounds()),
            );
            if camera.check().is_ok() {
                self.staging().set_camera(camera);
            }
        }
    }

    pub fn request(&mut self) -> Option<Request> {
        let subject = self.subject()?.clone();
        let mut staging = self.staging().clone();
        let b = match (self.comparison.is_split, &self.comparison.reference) {
            (false, _) => Second::None,
            (true, Some((reference, _))) => Second::Reference(reference.clone()),
            (true, None) => Second::Side(self.pane(1).side()),
        };
        if b != Second::None {
            // B must not fall back on a camera or a background of its own.
            staging.set_camera(self.camera()?);
            staging.background = Some(self.pane(0).session.background(&staging, &subject.scene));
        }
        let tolerance = self.comparison.tolerance;
        let wants_heat_map = self.comparison.mode() == Some(Mode::HeatMap);
        Some(Request {
            subject,
            tab: self.tab,
            staging,
            a: self.pane(0).side(),
            b,
            tolerance,
            wants_heat_map,
        })
    }

    pub fn start(&mut self, task: Task) {
        if let Some(request) = self.request() {
            self.frames.start(task, request);
        }
    }

    /// Shows a line and prints it.
    pub fn tell(&mut self, text: String) {
        (self.print)(&text);
        self.notice = Some(Notice {
            text,
            is_error: false,
            since: Instant::now(),
        });
    }

    pub fn complain(&mut self, error: &Error) {
        self.notice = Some(Notice {
            text: error.to_string(),
            is_error: true,
            since: Instant::now(),
        });
    }

    /// A picture becomes B; anything else, the model. `None` is the sample.
    pub fn open(&mut self, path: Option<&Path>) {
        match path.filter(|path| crate::tool::is_picture(path) || input::extension(path) == "tga") {
            Some(picture) => self
                .comparison
                .load_reference(picture)
                .unwrap_or_else(|error| self.complain(&error)),
            None => self.document.load(
                Wish {
                    file: path.map(Into::into),
                    textures: [None, None],
                },
                &self.context,
            ),
        }
    }

    /// With nothing else to show, the sample takes the file's place.
    pub fn cancel_loading(&mut self) {
        self.document.cancel();
        if self.document.subject().is_none() {
            self.open(None);
        }
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        self.take_news();
        self.handle_keys();
        self.show_bars(ui);
        self.show_panel(ui);
        self.show_viewport(ui);
        self.show_floating_windows();
        self.was_typing =
            self.context.egui_wants_keyboard_input() || egui::Popup::is_any_open(&self.context);

        if let Some(request) = self.request() {
            self.frames.want(&request);
        }
        if self.frames.under_way().is_some() || self.document.loading().is_some() {
            self.context.request_repaint_after(PATIENCE / 2);
        }
    }

    fn take_news(&mut self) {
        let dropped: Vec<PathBuf> = self.context.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().into())
                .collect()
        });
        let paths: Vec<PathBuf> = self.chosen.1.try_iter().chain(dropped).collect();
        for path in &paths {
            self.open(Some(path));
        }
        if let Some(change) = self.document.poll() {
            self.note_change(change);
        }
        while let Some(news) = self.frames.receive(&self.context) {
            match news {
                News::Frame => self.note_frame(),
                News::Task(Err(error)) => self.complain(&error),
                News::Task(Ok(result)) => {
                    self.tell(result.lines.join("\n"));
                    self.chart = result.chart.or(self.chart.take());
                }
            }
        }
    }

    fn note_change(&mut self, change: Change) {
        match change {
            Change::Failed(error) if self.document.subject().is_none() => {
                return self.exit = Some(Err(error));
            }
            Change::Failed(error) => self.complain(&error),
            Change::Opened { is_first: false } => {
                self.staging = Staging {
                    size: self.staging.size,
                    samples: self.staging.samples,
                    background: self.staging.background,
                    ..Staging::default()
                };
                self.notice = None;
                self.drop_unusable_settings();
            }
            Change::Opened { is_first: true } | Change::Reloaded => self.notice = None,
        }
        if let Some(wish) = self.document.wish() {
            [self.staging.texture, self.staging.normal_map] = wish.textures.clone();
        }
    }

    /// Such as a surface for the octants, once a mesh has taken their place.
    fn drop_unusable_settings(&mut self) {
        let is_own_scene = self.document.file().is_none();
        for session in self
            .tabs
            .iter_mut()
            .flat_map(|tab| [Some(&mut tab.a), tab.b.as_mut()])
            .flatten()
            .map(|pane| &mut pane.session)
        {
            let mut flags = session.flags();
            flags.values.retain(|(_, value)| {
                value
                    .as_ref()
                    .is_none_or(|value| session.tool.offers(value, is_own_scene))
            });
            session
                .set_flags(&flags)
                .expect("they came from the same session");
        }
    }

    fn note_frame(&mut self) {
        if let (Some(times), Some(shown)) = (&mut self.frame_times, &self.frames.shown) {
            times.push_back([
                shown.frame.a.report.frame_ms,
                shown.frame.b.as_ref().and_then(|(b, _)| b.report.frame_ms),
            ]);
            times.drain(..times.len().saturating_sub(PLOTTED_FRAMES));
        }
    }
}
