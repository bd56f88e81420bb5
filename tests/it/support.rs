use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use rastrum::Picture;
use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_rastrum");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub const CUBE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nv 0 0 1\nv 1 0 1\nv 0 1 1\nv 1 1 1\n\
    f 1 5 7 3\nf 2 4 8 6\nf 1 2 6 5\nf 3 7 8 4\nf 1 3 4 2\nf 5 6 8 7\n";

/// An empty folder to work in, with no display, where `rastrum` is the program under test.
pub struct Folder {
    work: TempDir,
    /// In place of the user's own settings.
    pub config: TempDir,
}

impl Folder {
    pub fn new() -> Self {
        Self {
            work: TempDir::new().unwrap(),
            config: TempDir::new().unwrap(),
        }
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    /// With a copy of `tests/files`: a small file for each feature of a format.
    pub fn with_sample_files(self) -> Self {
        self.run(&format!("cp '{ROOT}'/tests/files/* ."));
        self
    }

    /// With a copy of `tests/inputs`: small copies of the traps that real parts, scans and camera files hold.
    pub fn with_tricky_inputs(self) -> Self {
        self.run(&format!("cp '{ROOT}'/tests/inputs/* ."));
        self
    }

    /// What a script prints. It has NumPy as `np`, and trimesh, which `tests/run` puts on the path.
    #[track_caller]
    pub fn python(&self, script: &str) -> String {
        self.write(
            "script.py",
            format!("import numpy as np, trimesh\n{script}"),
        );
        self.run("python3 script.py")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.work.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> Picture {
        Picture::load(self.path(name)).unwrap()
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.path(name))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `$SHARED` is the folder of other people's models and pictures.
    pub fn shell(&self, line: &str) -> Command {
        let path = format!(
            "{}:{}",
            Path::new(PROGRAM).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("bash");
        command
            .args(["-c", line])
            .current_dir(self.work.path())
            .env("PATH", path)
            .env("XDG_CONFIG_HOME", self.config.path())
            .env("SHARED", format!("{ROOT}/../shared"));
        // Under Cargo the program would take the checkout's shaders instead of its own.
        command
            .env_remove("CARGO_MANIFEST_DIR")
            .env_remove("DBUS_SESSION_BUS_ADDRESS")
            .env_remove("XDG_RUNTIME_DIR")
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Standard output and standard error, of a command that has to end with this code.
    #[track_caller]
    pub fn ends(&self, code: i32, line: &str) -> [String; 2] {
        let Output {
            status,
            stdout,
            stderr,
        } = self.shell(line).output().unwrap();
        let [stdout, stderr] =
            [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(
            status.code() == Some(code) && !stderr.contains("panicked"),
            "{line}\n{status}\n{stdout}{stderr}"
        );
        [stdout, stderr]
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        let [stdout, _] = self.ends(0, line);
        stdout
    }

    #[track_caller]
    pub fn json_lines(&self, line: &str) -> Vec<Value> {
        self.run(&format!("{line} --json"))
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        let [only] = self.json_lines(line).try_into().unwrap();
        only
    }

    /// The long flags of a command, without their dashes and but for `--help`.
    pub fn flags_in_help(&self, command: &str) -> Vec<String> {
        let mut flags = Vec::new();
        for line in self.run(&format!("rastrum {command} --help")).lines() {
            let is_entry = line.starts_with("      --") || line.starts_with("  -");
            if is_entry && let Some((_, rest)) = line.split_once("--") {
                flags.extend(rest.split(' ').next().map(String::from));
            }
        }
        flags.retain(|flag| flag != "help");
        assert!(
            flags.contains(&"json".into()) && flags.len() >= 5,
            "{command}: {flags:?}"
        );
        flags
    }

    /// The command says nothing but one line that holds `message`.
    #[track_caller]
    pub fn assert_fails(&self, code: i32, line: &str, message: &str) {
        let [stdout, stderr] = self.ends(code, line);
        assert!(
            stdout.is_empty()
                && stderr.lines().count() == 1
                && stderr.starts_with("error: ")
                && stderr.contains(message),
            "{line}\n{stdout}{stderr}"
        );
    }
}

pub fn number(figures: &Value, name: &str) -> f64 {
    figures[name]
        .as_f64()
        .unwrap_or_else(|| panic!("{name} is no number in {figures}"))
}

pub fn pixel_at(picture: &Picture, place: rastrum::glam::UVec2) -> [u8; 4] {
    picture.pixels()[(place.y * picture.size().x + place.x) as usize]
}
