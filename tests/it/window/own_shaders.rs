//! The user's own programs, passes and pictures while the window is open.

use std::fs;

use rastrum::glam::{UVec2, uvec2};
use rastrum::{Color, Picture};

use super::{ON_THE_MODEL, assert_command_gives_the_view, with_cube};
use crate::own_shaders::{GREEN, RED};
use crate::screen::{Window, wait_for};
use crate::support::pixel_at;

const BLUE: [u8; 4] = [0, 0, 255, 255];
const VERTEX: &str = "#version 330\nin vec4 VertexPosition; uniform mat4 MVP; void main() { gl_Position = MVP * VertexPosition; }";

fn fragment(declarations: &str, color: &str) -> String {
    format!("#version 330\n{declarations}\nout vec4 color; void main() {{ color = {color}; }}")
}

#[track_caller]
fn shows(window: &Window, color: [u8; 4]) {
    window.wait_for_pixel("the colour", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == color
    });
}

#[track_caller]
fn reports(window: &Window, error: &str) {
    wait_for(error, || window.errors().contains(error).then_some(()));
}

fn type_into(window: &Window, field: &str, text: &str) {
    window.click_on(field);
    window.xdotool(&format!("type {text}"));
    window.keys("Return");
    window.wait_until_it_takes_keys();
}

#[test]
fn a_program_keeps_its_last_good_picture_through_every_kind_of_fault() {
    let folder = with_cube()
        .with("p/a.vert", VERTEX)
        .with("p/a.frag", fragment("", "at_first_broken"));
    let window = Window::open(folder, "rastrum cube.obj --program p");
    reports(&window, "at_first_broken");
    window
        .folder
        .write("p/a.frag", fragment("", "vec4(0, 1, 0, 1)"));
    shows(&window, GREEN);

    window.folder.write("p/a.frag", fragment("", "oops"));
    reports(&window, "oops");
    window
        .folder
        .write("p/a.frag", fragment("in vec4 lost;", "lost"));
    reports(&window, "cannot be built");
    fs::remove_file(window.folder.path("p/a.frag")).unwrap();
    reports(&window, "has no fragment shader");
    let picture = window.screenshot();
    assert_eq!(pixel_at(&picture, picture.size() / 2), GREEN);

    // None of those saves was called a reload, so this is the first such line.
    window
        .folder
        .write("p/b.frag", fragment("", "vec4(0, 0, 1, 1)"));
    assert!(window.line("reloaded").ends_with("p/b.frag"));
    shows(&window, BLUE);
    assert_command_gives_the_view(&window);
    window.quit();
}

#[test]
fn a_pass_and_its_picture_are_chosen_in_the_panel_and_reload() {
    let folder = with_cube().with(
        "tint.frag",
        "uniform sampler2D paper; void main() { fragColor = texture(paper, uv); }",
    );
    let save = |folder: &crate::support::Folder, color| {
        Picture::new(uvec2(2, 2), Color(color))
            .unwrap()
            .save(folder.path("paper.png"))
            .unwrap();
    };
    save(&folder, RED);
    let window = Window::open(folder, "rastrum voxelize cube.obj --grid 4");
    window.click_on("Your shaders");
    type_into(&window, "Passes", "tint.frag");
    shows(&window, [255; 4]);
    type_into(&window, "paper", "paper.png");
    shows(&window, RED);
    save(&window.folder, BLUE);
    shows(&window, BLUE);
    window.folder.write(
        "tint.frag",
        "uniform sampler2D paper; void main() { fragColor = texture(paper, uv).rbga; }",
    );
    shows(&window, GREEN);
    assert!(
        window
            .command()
            .contains("--pass tint.frag --uniform paper=paper.png")
    );

    window.click_on("Show buffer");
    window.click_on("normal");
    wait_for("the buffer", || {
        window
            .command()
            .contains("--show-buffer normal")
            .then_some(())
    });
    assert_command_gives_the_view(&window);
    window.click_on("Remove tint.frag");
    wait_for("no pass", || {
        (!window.command().contains("--pass")).then_some(())
    });
    window.quit();
}

#[test]
fn v_sets_edited_shaders_beside_the_built_in_ones() {
    let folder = with_cube();
    folder.run("rastrum shaders glsl");
    let name = "glsl/common/surface.glsl";
    folder.write(
        name,
        folder.text(name).replace(
            "return phong_of_point(",
            "return vec3(0, 1, 0) + 0.0 * phong_of_point(",
        ),
    );
    let window = Window::open(folder, "rastrum outline cube.obj --glsl glsl");
    shows(&window, GREEN);
    window.keys("v");
    let both = window.screenshot();
    let width = both.size().x as usize;
    let green_in = |half: usize| {
        both.pixels()
            .chunks(width)
            .any(|row| row[half * width / 2..][..width / 2].contains(&GREEN))
    };
    assert!(green_in(0) && !green_in(1));
    window.keys("e");
    let command = window.command();
    assert!(
        !command.contains("--glsl") && !command.contains("--method"),
        "{command}"
    );
    window.quit();
}

#[test]
fn k_lists_the_files_in_the_order_of_their_stages() {
    let window = Window::open(with_cube(), "rastrum tessellate cube.obj");
    window.screenshot();
    window.keys("k");
    let names = [
        "patch.vert",
        "levels.tesc",
        "equal.tese",
        "wire.geom",
        "shade.frag",
    ];
    let heights = names.map(|name| window.place_of(&format!("tessellate/{name}")).corner.y);
    assert!(heights.is_sorted(), "{heights:?}");
    window.keys("Escape");
    window.quit();
}
