//! The actions that the user can ask for. Key bindings, tooltips and the list of keys all come from one table.

use std::path::PathBuf;

use egui::Key;
use glam::DVec3;

use super::file_dialog::Wanted;
use super::state::workspace::Stride;
use super::worker::tasks::Task;
use crate::tools::Technique;
use crate::tools::reports::{Report, ReportFigure};

/// What a key or a widget asks the workbench to do.
pub enum Action {
    Command(Command),
    ShowTab(Technique),
    /// Moves the camera in a direction given as (right, up, backward).
    Walk(DVec3),
    /// Opens a model, or a picture or an array as the reference. `None` opens the default sample.
    Open(Option<PathBuf>),
    /// Opens any file as the reference, a mesh too.
    OpenReference(PathBuf),
    OpenFigure(&'static Report, &'static ReportFigure),
    /// Opens the file dialog.
    Choose(Wanted),
    /// Takes the file that was chosen there.
    Take(Wanted, PathBuf),
    Start(Task),
    WriteShaders,
    /// Cancels the file that is loading or, if there is none, the worker's jobs.
    Cancel,
    ShowError(String),
    /// Hides the current notice and the given warnings.
    Dismiss(Vec<String>),
}

/// An action that has a key of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Open,
    Split,
    NextLayout,
    OtherSide,
    Magnifier,
    NextInspector,
    Freeze,
    Plot,
    Benchmark,
    More,
    Less,
    Wireframe,
    Multisampling,
    FirstPerson,
    Faster,
    Slower,
    Spin,
    Frame,
    Restore,
    Parallel,
    OtherUp,
    FromCorner,
    FromFront,
    FromSide,
    FromTop,
    Screenshot,
    RenderAll,
    PrintCamera,
    CopyView,
    Play,
    Step(Stride),
    SaveView,
    SaveNewView,
    Undo,
    Redo,
    Axes,
    Panel,
    FullScreen,
    LargerText,
    SmallerText,
    UsualText,
    Shaders,
    Help,
    Quit,
}

/// Each command with its key, the key's name, and what it does.
pub const COMMANDS: &[(Command, Key, &str, &str)] = &[
    (
        Command::Open,
        Key::L,
        "L",
        "Open a mesh or scene, or a result to compare with",
    ),
    (Command::Split, Key::V, "V", "Split the view into A and B"),
    (
        Command::NextLayout,
        Key::M,
        "M",
        "Compare as panes, a wipe, a heat map or coverage",
    ),
    (
        Command::OtherSide,
        Key::E,
        "E",
        "Edit the settings of A or of B",
    ),
    (
        Command::Magnifier,
        Key::Z,
        "Z",
        "Magnify what is under the pointer",
    ),
    (
        Command::NextInspector,
        Key::I,
        "I",
        "Next inspector, in Render and for the report's voxelizers",
    ),
    (
        Command::Freeze,
        Key::G,
        "G",
        "Freeze the camera, to fly around what it decided",
    ),
    (
        Command::Play,
        Key::Q,
        "Q",
        "Play or pause an original's steps",
    ),
    (
        Command::Step(Stride::Back),
        Key::ArrowLeft,
        "Left",
        "One step back",
    ),
    (
        Command::Step(Stride::Forward),
        Key::ArrowRight,
        "Right",
        "One step forward",
    ),
    (
        Command::Step(Stride::FarBack),
        Key::PageUp,
        "Page Up",
        "A row of intervals, or a twentieth, back",
    ),
    (
        Command::Step(Stride::FarForward),
        Key::PageDown,
        "Page Down",
        "A row of intervals, or a twentieth, forward",
    ),
    (Command::Plot, Key::T, "T", "Plot frame times"),
    (
        Command::Benchmark,
        Key::B,
        "B",
        "Time every method on this view",
    ),
    (
        Command::More,
        Key::Plus,
        "+",
        "Wider lines, a higher level or a finer grid",
    ),
    (
        Command::Less,
        Key::Minus,
        "-",
        "Thinner lines, a lower level or a coarser grid",
    ),
    (
        Command::Wireframe,
        Key::O,
        "O",
        "Tessellate: show or hide the wireframe",
    ),
    (Command::Multisampling, Key::N, "N", "Switch multisampling"),
    (
        Command::FirstPerson,
        Key::C,
        "C",
        "Switch between orbiting and first person",
    ),
    (Command::Faster, Key::ArrowUp, "Up", "Move faster"),
    (Command::Slower, Key::ArrowDown, "Down", "Move slower"),
    (
        Command::Spin,
        Key::Space,
        "Space",
        "Start or pause the turntable",
    ),
    (Command::Frame, Key::F, "F", "Frame the model"),
    (
        Command::Parallel,
        Key::Num0,
        "0",
        "Switch between perspective and parallel",
    ),
    (
        Command::Restore,
        Key::Home,
        "Home",
        "Go back to the camera that was given",
    ),
    (
        Command::OtherUp,
        Key::U,
        "U",
        "Switch between y up and z up",
    ),
    (Command::FromCorner, Key::Num6, "6", "Look from a corner"),
    (Command::FromFront, Key::Num7, "7", "Look from the front"),
    (Command::FromSide, Key::Num8, "8", "Look from the side"),
    (Command::FromTop, Key::Num9, "9", "Look from the top"),
    (
        Command::Screenshot,
        Key::X,
        "X",
        "Save the view as screenshot-NNN.png",
    ),
    (
        Command::RenderAll,
        Key::R,
        "R",
        "Render with every CPU algorithm into result/",
    ),
    (Command::PrintCamera, Key::P, "P", "Print the camera"),
    (
        Command::CopyView,
        Key::Y,
        "Y",
        "Copy and print a command that draws this view",
    ),
    (
        Command::Shaders,
        Key::K,
        "K",
        "Show the shaders that this view uses",
    ),
    (Command::Axes, Key::J, "J", "Show or hide the axes"),
    (Command::Panel, Key::F9, "F9", "Show or hide the panel"),
    (Command::FullScreen, Key::F11, "F11", "Switch full screen"),
    (Command::Help, Key::H, "H", "List the keys"),
    (
        Command::Quit,
        Key::Escape,
        "Esc",
        "Close what is open, or else quit",
    ),
];

/// Likewise, the commands whose keys are pressed with Ctrl.
pub const CTRL_COMMANDS: &[(Command, Key, &str, &str)] = &[
    (
        Command::SaveView,
        Key::S,
        "Ctrl+S",
        "Save the model, camera and settings as a view",
    ),
    (
        Command::SaveNewView,
        Key::S,
        "Ctrl+Shift+S",
        "Save them as a new view",
    ),
    (
        Command::Undo,
        Key::Z,
        "Ctrl+Z",
        "Undo a change of settings or camera",
    ),
    (Command::Redo, Key::Y, "Ctrl+Y", "Redo it"),
    (Command::LargerText, Key::Plus, "Ctrl +", "Larger text"),
    (Command::SmallerText, Key::Minus, "Ctrl -", "Smaller text"),
    (
        Command::UsualText,
        Key::Num0,
        "Ctrl+0",
        "Text of the usual size",
    ),
];

impl Command {
    pub fn tooltip(self) -> String {
        match COMMANDS
            .iter()
            .chain(CTRL_COMMANDS)
            .find(|(command, ..)| *command == self)
        {
            Some((_, _, key, help)) => format!("{help} ({key})"),
            None => String::new(),
        }
    }

    /// Whether the command repeats while its key is held.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::More
                | Self::Less
                | Self::Faster
                | Self::Slower
                | Self::Step(_)
                | Self::Undo
                | Self::Redo
        )
    }
}
