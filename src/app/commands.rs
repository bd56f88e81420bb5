//! What the keys do. The buttons and the help take their words from the same table.

use egui::Key;
use glam::DVec3;

use super::compare::Mode;
use super::navigation;
use super::tasks::Task;
use super::workbench::Workbench;
use crate::base::choice::Choice;
use crate::tool::{Control, Field, Samples};
use crate::{Camera, techniques};

/// The originals turn half a degree a frame, at sixty frames a second.
const DEGREES_A_SECOND: f64 = 30.0;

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
    Parallel,
    FromFront,
    FromSide,
    FromTop,
    Screenshot,
    RenderAll,
    PrintCamera,
    CopyView,
    Help,
    Quit,
}

/// Each command with its key, the key's name, and what it does.
pub const COMMANDS: &[(Command, Key, &str, &str)] = &[
    (
        Command::Open,
        Key::L,
        "L",
        "Open a mesh or scene, or a picture to compare with",
    ),
    (Command::Split, Key::V, "V", "Split the view into A and B"),
    (
        Command::NextLayout,
        Key::M,
        "M",
        "Compare as panes, a wipe or a heat map",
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
        "Render: inspect a row, the pyramid or the octree",
    ),
    (
        Command::Freeze,
        Key::G,
        "G",
        "Freeze the camera, to fly around what it decided",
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
    (Command::Help, Key::H, "H", "List the keys"),
    (Command::Quit, Key::Escape, "Esc", "Quit"),
];

const TAB_KEYS: [Key; 6] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
];
const WALKING_KEYS: [(Key, DVec3); 4] = [
    (Key::W, DVec3::NEG_Z),
    (Key::S, DVec3::Z),
    (Key::A, DVec3::NEG_X),
    (Key::D, DVec3::X),
];

impl Command {
    pub fn tooltip(self) -> String {
        COMMANDS
            .iter()
            .find(|(command, ..)| *command == self)
            .map(|(_, _, key, help)| format!("{help} ({key})"))
            .unwrap_or_default()
    }

    fn repeats(self) -> bool {
        matches!(self, Self::More | Self::Less | Self::Faster | Self::Slower)
    }
}

/// A word as this system's shell reads it back.
fn quoted(word: &str) -> String {
    match word
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "-_.,:/=+".contains(c))
        && !word.is_empty()
    {
        true => word.into(),
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

impl Workbench {
    pub fn handle_keys(&mut self) {
        let (events, seconds) = self
            .context
            .input(|input| (input.events.clone(), f64::from(input.stable_dt.min(0.25))));
        if self.navigation.is_spinning {
            self.spin(DEGREES_A_SECOND * seconds);
            self.context.request_repaint();
        }
        if self.was_typing {
            return;
        }
        for event in events {
            let egui::Event::Key {
                key,
                pressed: true,
                repeat,
                modifiers,
                ..
            } = event
            else {
                continue;
            };
            // + shares its key with =.
            let key = if key == Key::Equals { Key::Plus } else { key };
            if modifiers.command || modifiers.alt {
                if key == Key::O {
                    self.perform(Command::Open);
                }
            } else if let Some(tab) = TAB_KEYS
                .iter()
                .take(techniques::ALL.len())
                .position(|own| *own == key)
            {
                self.tab = tab;
            } else if let Some((command, ..)) = COMMANDS
                .iter()
                .find(|(command, own, ..)| *own == key && (!repeat || command.repeats()))
            {
                self.perform(*command);
            }
        }
        // A tap can begin and end between two frames.
        let is_held = |key| {
            self.context.input(|input| {
                !input.modifiers.command && (input.key_down(key) || input.key_pressed(key))
            })
        };
        let steps: DVec3 = WALKING_KEYS
            .into_iter()
            .filter(|(key, _)| is_held(*key))
            .map(|(_, step)| step)
            .sum();
        if steps != DVec3::ZERO {
            self.move_camera(|navigation, camera, radius| {
                navigation.walk(camera, steps * seconds, radius)
            });
            self.context.request_repaint();
        }
    }

    /// The originals turn the model about the origin. Any other may be far from there, and is circled.
    fn spin(&mut self, degrees: f64) {
        if self.pane(0).session.original {
            self.staging().turn = (self.staging().turn + degrees) % 360.0;
        } else {
            self.move_camera(|_, camera, _| camera.orbited(-degrees));
        }
    }

    pub fn perform(&mut self, command: Command) {
        match command {
            Command::Open => self.open_dialog(),
            Command::Split => {
                self.comparison.is_split = !self.comparison.is_split;
                self.comparison.edited = 0;
                self.forget_second_panes();
            }
            Command::NextLayout => {
                let mode = &mut self.comparison.layout.mode;
                *mode = Mode::ALL[(*mode as usize + 1) % Mode::ALL.len()];
            }
            Command::OtherSide => self.comparison.edited ^= 1,
            Command::Magnifier => self.shows_magnifier ^= true,
            Command::NextInspector => self.step_setting("inspect"),
            Command::Wireframe => self.step_setting("wireframe"),
            Command::Freeze => {
                let camera = self
                    .camera()
                    .filter(|_| self.staging().frozen_eye.is_none());
                (self.staging().frozen_eye, self.staging().frozen_target) =
                    camera.map(|camera| (camera.eye, camera.target)).unzip();
            }
            Command::Plot => self.frame_times = self.frame_times.is_none().then(Default::default),
            Command::Benchmark => self.start(Task::Benchmark),
            Command::More | Command::Less => {
                if let Some(subject) = self.subject().cloned() {
                    self.edited_pane()
                        .session
                        .tool
                        .nudge(command == Command::More, &subject.scene);
                }
            }
            Command::Multisampling => {
                self.staging().samples = if self.staging().samples == Samples::One {
                    Samples::Four
                } else {
                    Samples::One
                }
            }
            Command::FirstPerson => self.navigation.is_first_person ^= true,
            Command::Faster | Command::Slower => {
                self.navigation.speed = (self.navigation.speed
                    * if command == Command::Faster {
                        1.5
                    } else {
                        1.0 / 1.5
                    })
                .clamp(0.01, 100.0);
                self.tell(format!(
                    "speed: {:.2} radii a second",
                    self.navigation.speed
                ));
            }
            Command::Spin => self.navigation.is_spinning ^= true,
            Command::Frame => self.frame_model(),
            Command::Parallel => {
                self.move_camera(|_, camera, _| navigation::with_other_projection(camera));
            }
            Command::FromFront => self
                .move_camera(|_, camera, _| navigation::from_direction(camera, camera.up.front())),
            Command::FromSide => {
                self.move_camera(|_, camera, _| navigation::from_direction(camera, DVec3::X));
            }
            Command::FromTop => self
                .move_camera(|_, camera, _| navigation::from_direction(camera, camera.up.axis())),
            Command::Screenshot => self.start(Task::Screenshot(self.comparison.layout)),
            Command::RenderAll => self.start(Task::RenderAll(self.result_format)),
            Command::PrintCamera => {
                if let Some(camera) = self.camera() {
                    self.tell(camera_flags(&camera));
                }
            }
            Command::CopyView => self.copy_command(),
            Command::Help => self.shows_help ^= true,
            Command::Quit if self.shows_help => self.shows_help = false,
            Command::Quit => self.exit = Some(Ok(())),
        }
        self.context.request_repaint();
    }

    /// To its next value, if the technique has such a setting.
    fn step_setting(&mut self, flag: &str) {
        for mut setting in self
            .edited_pane()
            .session
            .tool
            .settings()
            .into_iter()
            .filter(|setting| setting.flag == flag)
        {
            let names = if let Control::Choice(names) = &setting.control {
                names.clone()
            } else {
                vec!["on", "off"]
            };
            let next = names
                .iter()
                .cycle()
                .skip_while(|name| setting.get().is_some_and(|own| own != **name))
                .nth(1)
                .copied();
            setting
                .set(next)
                .expect("it is one of the setting's own names");
        }
    }

    fn frame_model(&mut self) {
        let (Some(subject), size) = (self.subject().cloned(), self.staging().size) else {
            return;
        };
        self.move_camera(|_, camera, _| match camera.projection {
            crate::Projection::Perspective(_) => subject.scene.framed(camera, size),
            crate::Projection::Parallel(_) => navigation::with_other_projection(
                subject
                    .scene
                    .framed(navigation::with_other_projection(camera), size),
            ),
        });
    }

    fn copy_command(&mut self) {
        let (Some(request), file) = (
            self.request(),
            self.document.file().map(std::path::Path::to_path_buf),
        ) else {
            return;
        };
        let pane = self.edited_pane();
        let mut words = pane.session.command(file.as_deref(), &request.staging);
        let tweaks: Vec<String> = pane.tweaks.iter().map(ToString::to_string).collect();
        words.extend(
            self.shader_folder
                .iter()
                .flat_map(|folder| ["--glsl".into(), folder.display().to_string()]),
        );
        words.extend(
            tweaks
                .into_iter()
                .flat_map(|tweak| ["--uniform".into(), tweak]),
        );
        words.extend(["-o".into(), "view.png".into()]);
        let command = words
            .iter()
            .map(|word| quoted(word))
            .collect::<Vec<_>>()
            .join(" ");
        self.context.copy_text(command.clone());
        self.tell(command);
    }

    fn open_dialog(&self) {
        let chosen = self.chosen.0.clone();
        let wake = self.context.clone();
        std::thread::spawn(move || {
            let dialog = rfd::FileDialog::new().add_filter(
                "Meshes, scenes and pictures",
                &[
                    "obj", "ply", "stl", "off", "gltf", "glb", "txt", "png", "jpg", "jpeg", "tga",
                ],
            );
            if let Some(path) = dialog.add_filter("All files", &["*"]).pick_file() {
                let _ = chosen.send(path);
                wake.request_repaint();
            }
        });
    }
}

fn camera_flags(camera: &Camera) -> String {
    let projection = match camera.projection {
        crate::Projection::Perspective(fov) => format!("--fov {fov}"),
        crate::Projection::Parallel(half_height) => format!("--ortho {half_height}"),
    };
    format!(
        "--eye {} --target {} {projection} --turn {} --up {}",
        camera.eye.text(),
        camera.target.text(),
        camera.turn,
        camera.up.name()
    )
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_copied_word_reaches_the_program_as_it_is() {
        for word in [
            "plain.obj",
            "#ff00ff",
            "a b's $(echo x) `y` \"z\" \\ *;&\n.obj",
            "",
        ] {
            let echoed = std::process::Command::new("sh")
                .args(["-c", &format!("printf '[%s]' {}", super::quoted(word))])
                .output()
                .unwrap();
            assert_eq!(
                String::from_utf8(echoed.stdout).unwrap(),
                format!("[{word}]")
            );
        }
    }
}
