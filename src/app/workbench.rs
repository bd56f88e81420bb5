//! One egui pass over the window: receive what other threads have finished, show the interface, perform the actions of
//! keys and buttons, and request the next picture.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Instant;

use glam::UVec2;

use super::command::{Action, Command};
use super::file_dialog::{Answer, FileDialog, Wanted};
use super::keyboard::{self, Keyboard};
use super::launch::Launch;
use super::quoting;
use super::state::document::{self, DocumentChange};
use super::state::navigation;
use super::state::notices::{Notice, Notices};
use super::state::saved_state::SavedState;
use super::state::workspace::{Workspace, is_shader_path};
use super::ui::{FileBrowser, Interface, OFFERED_FOLDER, look};
use super::worker::queue::{Finished, SLOW_WORK_TIME, WorkQueue};
use super::worker::tasks::Task;
use super::worker::thread::{Worker, WorkerContext};
use crate::gpu::handover::SharedPicture;
use crate::gpu::shader::Tweak;
use crate::gpu::shader::folder::ShaderFolder;
use crate::scene::Samples;
use crate::tools::annotations::Steps;
use crate::tools::technique_options::Step;
use crate::tools::{self, Options};
use crate::{Result, Viewpoint, gpu};

/// The turntable's speed. The original programs turn half a degree a frame, at sixty frames a second.
const DEGREES_PER_SECOND: f64 = 30.0;
const NO_STEPS: &str = "Only the originals of Voxelize and Render have steps.";

pub struct Workbench {
    context: egui::Context,
    workspace: Workspace,
    queue: WorkQueue,
    notices: Notices,
    interface: Interface,
    keyboard: Keyboard,
    file_dialog: FileDialog,
    /// The result to exit with. Setting it closes the window.
    pub exit: Option<Result<()>>,
}

impl Workbench {
    pub fn new(
        launch: Launch,
        saved_state: SavedState,
        context: &egui::Context,
        for_worker: WorkerContext,
        file_dialog: FileDialog,
    ) -> Result<Self> {
        let notices = Notices::new(launch.terminal);

        let workspace = Workspace::new(launch, saved_state, context)?;
        Ok(Self {
            context: context.clone(),
            workspace,
            queue: WorkQueue::new(Worker::start(for_worker, context.clone())),
            notices,
            interface: Interface::new(context),
            keyboard: Keyboard::default(),
            file_dialog,
            exit: None,
        })
    }

    pub fn note_window_size(&mut self, points: UVec2) {
        self.workspace.saved_state.note_size(points);
    }

    pub fn title(&self) -> String {
        document::title(self.workspace.document.files().file.as_deref())
    }

    /// The worker's textures that the last pass drew with.
    pub fn shared_pictures(&self) -> Vec<&SharedPicture> {
        match &self.interface.shown {
            Some(shown) => shown.shared_pictures(),
            None => Vec::new(),
        }
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        self.take_chosen_files();
        self.take_loaded_model();
        self.take_rewritten_reference();
        self.take_finished_work();
        self.end_if_the_context_is_lost();
        self.workspace.has_hardware_gpu =
            matches!(&self.queue.driver, Some(Ok(driver)) if !driver.is_software);
        if self.workspace.navigation.is_spinning {
            self.workspace
                .spin(DEGREES_PER_SECOND * self.seconds_since_last_pass());
            self.context.request_repaint();
        }

        let seconds = self.seconds_since_last_pass();
        if self
            .workspace
            .advance_clock(seconds, &self.queue.shaders.additions)
        {
            self.context.request_repaint();
        }

        if self.workspace.play(seconds, self.shown_steps()) {
            self.context.request_repaint();
        }
        self.workspace.pass_over_changes();

        self.workspace.history.is_in_gesture = self.context.input(keyboard::is_in_gesture);
        for action in self.keyboard.actions(&self.context) {
            self.act(action);
            self.workspace.record_changes();
            // Resize the view after each key: within one pass, one key may split the view and the next save it.
            self.interface.fit_view(&self.context, &mut self.workspace);
        }
        for action in self
            .interface
            .show(ui, &mut self.workspace, &self.queue, &self.notices)
        {
            self.act(action);
        }
        self.keyboard.end_pass(&self.context);
        self.workspace.record_changes();

        if let Some(request) = self.workspace.request() {
            self.queue
                .want(request, self.workspace.history.is_in_gesture);
        }
        if let Some(when) = self.queue.follow_up_at {
            self.context
                .request_repaint_after(when.saturating_duration_since(Instant::now()));
        }
        let is_busy = self.queue.oldest().is_some() || self.workspace.document.loading().is_some();
        if is_busy {
            self.context.request_repaint_after(SLOW_WORK_TIME / 2);
        }
    }

    fn seconds_since_last_pass(&self) -> f64 {
        self.context.input(|input| input.stable_dt.min(0.25)).into()
    }

    /// The steps of the edited side's picture that is on show.
    fn shown_steps(&self) -> Option<Steps> {
        let drawn = &self.interface.shown.as_ref()?.drawn;
        drawn
            .side(self.workspace.comparison.edited_side())?
            .report
            .annotations
            .steps
    }

    fn take_chosen_files(&mut self) {
        match self.file_dialog.take_answer() {
            Some((wanted, Answer::Chosen(path))) => self.act(Action::Take(wanted, path)),
            Some((wanted, Answer::NoDialog)) => {
                self.interface.floating.browser =
                    Some(FileBrowser::new(wanted, &self.workspace.document.folder()));
            }
            Some((_, Answer::Cancelled)) | None => {}
        }
        let mut paths = Vec::new();
        self.context.input(|input| {
            paths.extend(
                input
                    .raw
                    .dropped_files
                    .iter()
                    .map(|file| PathBuf::from(file.path())),
            );
        });
        let (shaders, others): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| is_shader_path(path));
        for path in others {
            self.act(Action::Open(Some(path)));
        }
        self.workspace.open_shaders(shaders);
    }

    fn take_loaded_model(&mut self) {
        match self.workspace.poll_document() {
            None => {}
            Some(DocumentChange::Failed(error)) if self.workspace.document.model().is_none() => {
                self.exit = Some(Err(error));
            }
            Some(DocumentChange::Failed(error)) => self.notices.show_error(error),
            Some(_) => self.notices.reset(),
        }
    }

    fn take_rewritten_reference(&mut self) {
        if let Some(file) = &mut self.workspace.comparison.reference
            && file.poll()
        {
            self.notices
                .announce(format!("reloaded {}", file.reference.input.name()));
        }
    }

    fn take_finished_work(&mut self) {
        while let Some(finished) = self.queue.receive() {
            match finished {
                Finished::View(view) => {
                    self.notices.note_shader_errors(&self.queue.shaders.errors);
                    self.workspace.note_uniforms(&self.queue.shaders.additions);
                    self.interface.set_view(*view, &self.context);
                }
                Finished::BrokenFile(error) => self.notices.note_shader_errors(&[error]),
                Finished::Measurement(measurement) => {
                    if let Some(shown) = &mut self.interface.shown {
                        shown.measurement = Some(measurement);
                    }
                }
                Finished::ShadersSaved(files) => self.note_saved_shaders(files),
                Finished::Task(Err(error)) => self.notices.show_error(error),
                Finished::Task(Ok(result)) => {
                    self.notices.announce(result.lines.join("\n"));
                    if result.timings.is_some() {
                        self.interface.floating.timings = result.timings;
                    }
                    if result.new_model.is_some()
                        && let Err(error) = self.workspace.open(result.new_model, &self.context)
                    {
                        self.notices.show_error(error);
                    }
                }
            }
        }
    }

    /// Exits if the worker's OpenGL context is lost. The panels' context is lost with it, so only the terminal can show
    /// the error.
    fn end_if_the_context_is_lost(&mut self) {
        if self.queue.error == Some(gpu::context_lost()) {
            self.exit = Some(Err(gpu::context_lost()));
        }
    }

    fn note_saved_shaders(&mut self, files: BTreeSet<String>) {
        self.notices.forget_shader_errors();
        self.interface.floating.shaders.note_reload(files.clone());
        if !files.is_empty() {
            let names = Vec::from_iter(files);
            self.notices
                .announce(format!("reloaded {}", names.join(", ")));
        }
    }

    /// Writes the built-in shaders to `OFFERED_FOLDER` in the working directory, and switches to that folder. Files
    /// that are already there are kept and used.
    fn write_shaders(&mut self) {
        let folder = ShaderFolder::new(OFFERED_FOLDER.into());
        match folder.fill() {
            Ok(written) => {
                let mut lines = vec![format!(
                    "wrote {written} files to {OFFERED_FOLDER}; save one, and the picture follows"
                )];
                lines.extend(folder.warnings());
                self.notices.announce(lines.join("\n"));
                self.workspace.shader_folder = Some(OFFERED_FOLDER.into());
                self.workspace.leave_physical_shading();
            }
            Err(error) => self.notices.show_error(error),
        }
    }

    fn act(&mut self, action: Action) {
        let workspace = &mut self.workspace;
        match action {
            Action::Command(command) => self.perform(command),
            Action::ShowTab(technique) => workspace.tabs.current = technique,
            Action::Walk(direction) => {
                let steps = direction * self.seconds_since_last_pass();
                let navigation = self.workspace.navigation;
                let radius = self.workspace.radius();
                self.workspace
                    .move_camera(|camera| navigation.walk(camera, steps, radius));
            }
            Action::Open(path) => {
                if let Err(error) = workspace.open(path, &self.context) {
                    self.notices.show_error(error);
                }
            }
            Action::OpenReference(path) => {
                if let Err(error) = workspace.open_reference(&path, &self.context) {
                    self.notices.show_error(error);
                }
            }
            Action::OpenFigure(report, figure) => {
                let opened = report
                    .view_of(figure)
                    .and_then(|saved| workspace.open_view(saved, None, &self.context));
                if let Err(error) = opened {
                    self.notices.show_error(error);
                }
            }
            Action::Choose(wanted) => {
                self.file_dialog
                    .open(wanted, &workspace.document.folder(), &self.context);
            }
            Action::Take(Wanted::Anything, path) => self.act(Action::Open(Some(path))),
            Action::Take(Wanted::PictureFor(sampler), path) => {
                Tweak::set_in(
                    &mut workspace.edited().tweaks,
                    &sampler,
                    path.display().to_string(),
                );
            }
            Action::Take(Wanted::Program, path) => workspace.add_to_program(vec![path]),
            Action::Take(Wanted::Pass, path) => workspace.edited().shaders.passes.push(path),
            Action::WriteShaders => self.write_shaders(),
            Action::Start(task) => self.start(task),
            Action::Cancel if workspace.document.loading().is_some() => {
                workspace.document.cancel_loading();
            }
            Action::Cancel => self.queue.stop(),
            Action::Dismiss(warnings) => self.notices.dismiss(warnings),
            Action::ShowError(cause) => self.notices.show_error(cause),
        }
        self.context.request_repaint();
    }

    fn perform(&mut self, command: Command) {
        let steps = self.shown_steps();
        let workspace = &mut self.workspace;
        let comparison = &mut workspace.comparison;
        let floating = &mut self.interface.floating;
        match command {
            Command::Open => self.act(Action::Choose(Wanted::Anything)),
            Command::Split => {
                workspace.toggle_split(self.queue.shaders.files.iter().any(|file| file.is_edited));
            }
            Command::NextLayout => comparison.next_mode(),
            Command::OtherSide => comparison.chosen_side = comparison.chosen_side.other(),
            Command::Magnifier => comparison.shows_magnifier = !comparison.shows_magnifier,
            Command::NextInspector => workspace.edited().options.common_mut().next_inspector(),
            Command::Wireframe => {
                if let Options::Tessellate(options) = &mut workspace.edited().options {
                    options.settings.wireframe = !options.settings.wireframe;
                }
            }
            Command::More => workspace.step_setting(Step::More),
            Command::Less => workspace.step_setting(Step::Less),
            Command::Multisampling => {
                let samples = &mut workspace.view_mut().samples;
                *samples = if *samples == Samples::One {
                    Samples::Four
                } else {
                    Samples::One
                };
            }

            Command::Freeze => workspace.toggle_frozen(),
            Command::FirstPerson => {
                workspace.navigation.is_first_person = !workspace.navigation.is_first_person;
            }
            Command::Faster => self.change_speed(1.5),
            Command::Slower => self.change_speed(1.0 / 1.5),
            Command::Spin => workspace.navigation.is_spinning = !workspace.navigation.is_spinning,
            Command::Frame => workspace.frame_model(None),
            Command::Restore => workspace.restore_camera(),
            Command::Parallel => workspace.move_camera(navigation::with_other_projection),
            Command::OtherUp => workspace.switch_up_axis(),
            Command::FromCorner => workspace.frame_model(Some(Viewpoint::Iso)),
            Command::FromFront => workspace.frame_model(Some(Viewpoint::Front)),
            Command::FromSide => workspace.frame_model(Some(Viewpoint::Right)),
            Command::FromTop => workspace.frame_model(Some(Viewpoint::Top)),

            Command::Benchmark => self.start(Task::Benchmark),
            Command::Screenshot => {
                let mut layout = comparison.layout;
                layout.mode = comparison.mode().unwrap_or(layout.mode);
                self.start(Task::Screenshot(layout));
            }
            Command::RenderAll => {
                self.start(Task::RenderAll(self.interface.exporting.result_format));
            }
            Command::PrintCamera => {
                if let Some(camera) = workspace.camera() {
                    self.notices.announce(tools::camera_words(&camera));
                }
            }
            Command::CopyView => self.copy_as_command(),

            Command::SaveView => self.save_view(),
            Command::SaveNewView => {
                workspace.forget_view_file();
                self.save_view();
            }
            Command::Play => {
                let has_steps = workspace.toggle_playing(steps);
                self.announce_unless(has_steps, NO_STEPS);
            }
            Command::Step(stride) => {
                let has_steps = workspace.stride(stride, steps);
                self.announce_unless(has_steps, NO_STEPS);
            }
            Command::Undo => {
                let is_done = workspace.undo();
                self.announce_unless(is_done, "There is nothing to undo.");
            }
            Command::Redo => {
                let is_done = workspace.redo();
                self.announce_unless(is_done, "There is nothing to redo.");
            }

            Command::Axes => self.interface.look.shows_axes ^= true,
            Command::Panel => self.interface.look.shows_panel ^= true,
            Command::FullScreen => self.interface.look.toggle_full_screen(&self.context),
            Command::LargerText => look::scale_text(&self.context, Some(Step::More)),
            Command::SmallerText => look::scale_text(&self.context, Some(Step::Less)),
            Command::UsualText => look::scale_text(&self.context, None),
            Command::Plot => floating.toggle_plot(),
            Command::Shaders => floating.shaders.is_open = !floating.shaders.is_open,
            Command::Help => floating.shows_keys = !floating.shows_keys,
            Command::Quit => self.close_or_quit(),
        }
    }

    fn announce_unless(&mut self, is_done: bool, reason: &str) {
        if !is_done {
            self.notices.announce(reason.into());
        }
    }

    fn save_view(&mut self) {
        match self.workspace.save_view(&self.queue.shaders.additions) {
            Ok(path) => self.notices.announce(format!("wrote {}", path.display())),
            Err(error) => self.notices.show_error(error),
        }
    }

    /// Closes the first of these that is open: a floating window, an error notice, the magnifier, an inspector, a
    /// frozen camera, a split, full screen. If none is, quits.
    fn close_or_quit(&mut self) {
        if self.interface.floating.close_one() {
            return;
        }
        let workspace = &mut self.workspace;
        if matches!(self.notices.current(), Some(Notice::Error(_))) {
            self.notices.clear();
        } else if workspace.comparison.shows_magnifier {
            workspace.comparison.shows_magnifier = false;
        } else if workspace.edited().options.common_mut().close_inspector() {
            workspace.playback.is_playing = false;
        } else if workspace.is_frozen() {
            workspace.toggle_frozen();
        } else if workspace.comparison.is_split {
            self.perform(Command::Split);
        } else if self.interface.look.is_full_screen {
            self.perform(Command::FullScreen);
        } else {
            self.exit = Some(Ok(()));
        }
    }

    fn start(&mut self, task: Task) {
        if let Some(request) = self.workspace.request() {
            self.queue
                .start(task, self.workspace.comparison.edited_side(), request);
        }
    }

    fn change_speed(&mut self, factor: f64) {
        let speed = &mut self.workspace.navigation.speed;
        *speed = (*speed * factor).clamp(0.01, 100.0);
        self.notices
            .announce(format!("speed: {speed:.2} radii a second"));
    }

    fn copy_as_command(&mut self) {
        if let Some(words) = self.workspace.command_words(&self.queue.shaders.additions) {
            let line = quoting::command_line(&words);
            self.context.copy_text(line.clone());
            self.notices.announce(line);
        }
    }
}
