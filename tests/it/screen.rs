//! An X server of a test's own, and the real window on it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use rastrum::glam::{UVec2, uvec2};
use rastrum::{Color, Picture};
use serde_json::Value;

use crate::support::Folder;

/// The lowest place at which a control of the panel still shows, in a window of the usual size.
const PANEL_BOTTOM: u32 = 680;

/// Only how long a failure takes to show; nothing is timed.
const PATIENCE: Duration = Duration::from_secs(90);

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Screen {
    pub display: String,
    size: UVec2,
    server: Running,
    /// The server keeps its pixels in a file here.
    folder: Folder,
}

#[track_caller]
pub fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = attempt() {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}

impl Screen {
    pub fn start(width: u32, height: u32) -> Self {
        let folder = Folder::new();
        let mut server = folder.shell(&format!("exec Xvfb -displayfd 1 -nolisten tcp -noreset -nocursor -fbdir . -screen 0 {width}x{height}x24"));
        let mut server = Running(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next()
            .expect("tests/run installs Xvfb")
            .unwrap();
        Self {
            display: format!(":{number}"),
            size: uvec2(width, height),
            server,
            folder,
        }
    }

    /// Reads a rectangle from the server's XWD file.
    pub fn grab(&self, corner: UVec2, size: UVec2) -> Picture {
        let dump = self.folder.read("Xvfb_screen0");
        let field = |index: usize| u32::from_be_bytes(dump.as_chunks().0[index]) as usize;
        let start = field(0) + 12 * field(19);
        let row_bytes = field(12);
        let mut picture = Picture::new(size, Color::BLACK).unwrap();
        for (index, pixel) in (0..).zip(picture.pixels_mut()) {
            let at = corner + uvec2(index % size.x, index / size.x);
            let bytes = &dump[start + at.y as usize * row_bytes + 4 * at.x as usize..];
            *pixel = [bytes[2], bytes[1], bytes[0], 255];
        }
        picture
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let test = std::thread::current()
                .name()
                .unwrap_or("test")
                .replace("::", "-");
            let path = format!("{}/{test}.png", env!("CARGO_TARGET_TMPDIR"));
            if self.grab(UVec2::ZERO, self.size).save(&path).is_ok() {
                eprintln!("the screen is in {path}");
            }
        }
        // Asked nicely, it removes its socket.
        let _ = Command::new("kill")
            .arg(self.server.0.id().to_string())
            .status();
        let _ = self.server.0.wait();
    }
}

/// A part of the screen.
#[derive(Clone, Copy, PartialEq)]
pub struct Rectangle {
    pub corner: UVec2,
    pub size: UVec2,
}

pub struct Window {
    /// It is dropped first, while a failed test's window is still on it.
    pub screen: Screen,
    program: Running,
    printed: Receiver<String>,
    pub folder: Folder,
    id: String,
}

impl Window {
    /// The top left corner of the view, at a scale of 1.
    pub const VIEW: UVec2 = uvec2(312, 34);

    pub fn open(folder: Folder, command: &str) -> Self {
        Self::open_on(Screen::start(1280, 720), folder, command)
    }

    pub fn open_on(screen: Screen, folder: Folder, command: &str) -> Self {
        let window = Self::start_on(screen, folder, command);
        window.wait_until_it_takes_keys();
        window
    }

    /// P prints nothing until there is a scene, or while a field has the keyboard.
    pub fn wait_until_it_takes_keys(&self) {
        wait_for("the camera to be printed", || {
            self.keys("p");
            let line = self.printed.recv_timeout(Duration::from_millis(300));
            line.ok().filter(|line| line.starts_with("--eye"))
        });
        // This passes over the lines of any other P that was slow.
        self.keys("Up Down");
        while self.line("speed") != "speed: 1.50 radii a second" {}
    }

    pub fn start(folder: Folder, command: &str) -> Self {
        Self::start_on(Screen::start(1280, 720), folder, command)
    }

    fn start_on(screen: Screen, folder: Folder, command: &str) -> Self {
        let errors = folder.config.path().join("errors.txt");
        let mut shell = folder.shell(&format!("exec env {command} 2>'{}'", errors.display()));
        let mut program = Running(
            shell
                .env("DISPLAY", &screen.display)
                .env(
                    "RASTRUM_CONTROLS",
                    folder.config.path().join("controls.json"),
                )
                .env("WINIT_X11_SCALE_FACTOR", "1")
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        let (send, printed) = mpsc::channel();
        let stdout = BufReader::new(program.0.stdout.take().unwrap());
        std::thread::spawn(move || {
            stdout
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| send.send(line))
        });
        let mut window = Self {
            program,
            printed,
            screen,
            folder,
            id: String::new(),
        };
        window.id = wait_for("the window", || {
            Some(window.xdotool("search --onlyvisible --name Rastrum")).filter(|id| !id.is_empty())
        });
        window.xdotool(&format!(
            "windowfocus --sync {} mousemove 1000 710",
            window.id
        ));
        window
    }

    pub fn xdotool(&self, words: &str) -> String {
        let output = Command::new("xdotool")
            .args(words.replace("$WINDOW", &self.id).split(' '))
            .env("DISPLAY", &self.screen.display)
            .output();
        String::from_utf8(output.expect("tests/run installs xdotool").stdout)
            .unwrap()
            .trim()
            .into()
    }

    pub fn keys(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    /// The window finds them all waiting, as it does after a slow frame.
    pub fn keys_at_once(&self, keys: &str) {
        let signal = |name: &str| {
            let command = format!("kill -{name} {}", self.program.0.id());
            assert!(self.folder.shell(&command).status().unwrap().success());
        };
        signal("STOP");
        self.keys(keys);
        signal("CONT");
    }

    /// Returns once the window has taken in everything that was sent to it.
    pub fn sync(&self) -> String {
        self.keys("p");
        self.line("--eye")
    }

    /// The rectangle of the topmost control of this name, if the window shows one now.
    pub fn find(&self, name: &str) -> Option<Rectangle> {
        let list = std::fs::read(self.folder.config.path().join("controls.json")).ok()?;
        let controls: Vec<Value> = serde_json::from_slice(&list).unwrap();
        let control = controls.iter().find(|control| control["name"] == name)?;
        let edge = |index: usize| control["rectangle"][index].as_u64().unwrap_or(0) as u32;
        let corner = uvec2(edge(0), edge(1));
        Some(Rectangle {
            corner,
            size: uvec2(edge(2), edge(3)) - corner,
        })
    }

    /// Where the control of this name is, once it is there and has stopped moving.
    #[track_caller]
    pub fn place_of(&self, name: &str) -> Rectangle {
        let mut last = None;
        wait_for(name, || {
            std::thread::sleep(Duration::from_millis(150));
            let now = self.find(name)?;
            last.replace(now).filter(|before| *before == now)
        })
    }

    /// Clicks a control at its left end, which is where a slider or a check box is.
    #[track_caller]
    pub fn click_on(&self, name: &str) {
        // The wheel brings a control of the panel up from below the window's edge.
        while self.place_of(name).corner.y > PANEL_BOTTOM {
            self.xdotool("mousemove 30 500 sleep 0.2 click 5 sleep 0.3");
        }
        let Rectangle { corner, size } = self.place_of(name);
        self.point_and_click(corner + uvec2(size.x.min(16) / 2, size.y / 2));
    }

    /// Unlike `click`, it sends no key, so it works while a list or a field has the keyboard.
    pub fn point_and_click(&self, point: UVec2) {
        self.xdotool(&format!(
            "mousemove {} {} sleep 0.4 click 1",
            point.x, point.y
        ));
    }

    pub fn click(&self, x: u32, y: u32) {
        self.xdotool(&format!("mousemove {x} {y}"));
        self.sync();
        self.xdotool("click 1");
    }

    pub fn drag(&self, button: u32, from: [u32; 2], to: [u32; 2]) {
        let halfway = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
        let go = |[x, y]: [u32; 2]| format!("mousemove {x} {y}");
        for step in [
            go(from),
            format!("mousedown {button}"),
            go(halfway),
            go(to),
            format!("mouseup {button}"),
        ] {
            self.xdotool(&step);
            self.sync();
        }
    }

    /// The next printed line that starts so.
    #[track_caller]
    pub fn line(&self, start: &str) -> String {
        wait_for(start, || {
            self.printed.try_iter().find(|line| line.starts_with(start))
        })
    }

    /// All that has gone to standard error.
    pub fn errors(&self) -> String {
        std::fs::read_to_string(self.folder.config.path().join("errors.txt")).unwrap()
    }

    /// Waits until a rectangle of the screen is not as it was.
    #[track_caller]
    pub fn wait_for_change(&self, corner: UVec2, before: &Picture) -> Picture {
        wait_for("a change", || {
            Some(self.screen.grab(corner, before.size())).filter(|now| now != before)
        })
    }

    #[track_caller]
    pub fn wait_for_picture(&self, corner: UVec2, expected: &Picture) {
        wait_for("a picture", || {
            (self.screen.grab(corner, expected.size()) == *expected).then_some(())
        });
    }

    /// A rectangle of the screen, once the worker has caught up and fading has ended.
    pub fn settled(&self, corner: UVec2, size: UVec2) -> Picture {
        self.screenshot();
        let mut last = None;
        wait_for("the screen to settle", || {
            self.sync();
            std::thread::sleep(Duration::from_millis(250));
            let now = self.screen.grab(corner, size);
            last.replace(now.clone()).filter(|before| *before == now)
        })
    }

    pub fn is_running(&mut self) -> bool {
        self.program.0.try_wait().unwrap().is_none()
    }

    pub fn command(&self) -> String {
        self.keys("y");
        self.line("rastrum ")
    }

    pub fn screenshot(&self) -> Picture {
        self.keys("x");
        self.folder
            .picture(&self.line("wrote screenshot")["wrote ".len()..])
    }

    /// Waits until the screen itself has a pixel of the view that passes.
    #[track_caller]
    pub fn wait_for_pixel(
        &self,
        what: &str,
        corner: UVec2,
        size: UVec2,
        passes: impl Fn([u8; 4]) -> bool,
    ) {
        wait_for(what, || {
            self.screen
                .grab(corner, size)
                .pixels()
                .iter()
                .any(|&pixel| passes(pixel))
                .then_some(())
        });
    }

    /// Esc closes whatever is open first. The folder is handed back.
    pub fn quit(mut self) -> Folder {
        let status = wait_for("the end", || {
            self.keys("Escape");
            self.program.0.try_wait().unwrap()
        });
        assert_eq!(status.code(), Some(0), "{}", self.errors());
        self.folder
    }
}
