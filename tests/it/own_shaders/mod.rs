//! Users' own GLSL on the command line: programs, passes, uniforms, the vertex hook and the shader folder.

mod folder;
mod hook;
mod passes;
mod program;
mod uniforms;

use rastrum::glam::uvec2;

use crate::support::{CUBE, Folder, pixel_at};

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];

/// A square from (10, 20) to (12, 22) at z = 3, whose texture coordinates run from 0 to 1.
const SQUARE: &str = "v 10 20 3\nv 12 20 3\nv 12 22 3\nv 10 22 3\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
/// The square from 5 units away, in a picture whose middle it covers.
const ON_THE_SQUARE: &str = "square.obj --eye 11,21,8 --target 11,21,3 --fov 45 --size 64x64";

fn with_models() -> Folder {
    Folder::new()
        .with("cube.obj", CUBE)
        .with("square.obj", SQUARE)
}

/// Runs a command that must give no warning, and returns its picture's middle pixel.
#[track_caller]
fn middle_of(folder: &Folder, command: &str) -> [u8; 4] {
    let [_, warnings] = folder.ends(0, &format!("{command} -o out.png"));
    assert_eq!(warnings, "", "{command}");
    let picture = folder.picture("out.png");
    pixel_at(&picture, picture.size() / 2)
}

/// Writes a picture of two rows: red above green.
fn write_red_over_green(folder: &Folder, name: &str) {
    let mut picture = rastrum::Picture::new(uvec2(1, 2), rastrum::Color::BLACK).unwrap();
    picture.pixels_mut().copy_from_slice(&[RED, GREEN]);
    picture.save(folder.path(name)).unwrap();
}

/// Replaces a text that has to be in the shader folder's file.
#[track_caller]
fn edit(folder: &Folder, name: &str, old: &str, new: &str) {
    let text = folder.text(name);
    assert!(text.contains(old), "{name} lacks {old}");
    folder.write(name, text.replace(old, new));
}

/// Asserts that a command ends with exit code 1, and with `message` in the first line. A compiler's log may follow it.
#[track_caller]
fn assert_shader_fails(folder: &Folder, command: &str, message: &str) {
    let [printed, errors] = folder.ends(1, command);
    let first = errors.lines().next().unwrap_or_default();
    assert!(
        printed.is_empty() && first.starts_with("error: ") && first.contains(message),
        "{command}\n{errors}"
    );
}
