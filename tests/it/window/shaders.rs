//! Editing shaders while the window is open.

use std::fs;

use rastrum::Picture;
use rastrum::glam::{UVec2, uvec2};

use super::{ON_THE_MODEL, assert_command_gives_the_view, with_cube};
use crate::screen::{Window, wait_for};

#[test]
fn saves_that_go_good_broken_broken_good_show_without_a_key() {
    let folder = with_cube();
    folder.run("rastrum shaders glsl");
    let original = folder.text("glsl/common/surface.glsl");
    let window = Window::open(folder, "rastrum outline cube.obj --glsl glsl");
    let save = |color: &str| {
        window.folder.write(
            "glsl/draft",
            original.replace(
                "vec3 lit = phong(",
                &format!("vec3 lit = {color} + 0.0 * phong("),
            ),
        );
        fs::rename(
            window.folder.path("glsl/draft"),
            window.folder.path("glsl/common/surface.glsl"),
        )
        .unwrap();
    };
    let shows = |color: [u8; 4]| {
        window.wait_for_pixel("the new colour", ON_THE_MODEL, UVec2::ONE, |pixel| {
            pixel == color
        });
    };
    let error_card = || window.screen.grab(uvec2(330, 80), uvec2(700, 40));
    let is_blank = |card: &Picture| card.pixels()[..100] == [[255; 4]; 100];

    save("vec3(0, 1, 0)");
    shows([0, 255, 0, 255]);
    save("undeclared");
    let first_error = wait_for("an error", || {
        Some(error_card()).filter(|card| !is_blank(card))
    });
    save("vec3(");
    wait_for("another error", || {
        Some(error_card()).filter(|card| !is_blank(card) && *card != first_error)
    });
    shows([0, 255, 0, 255]);
    save("vec3(0, 0, 1)");
    shows([0, 0, 255, 255]);
    wait_for("the error to go", || is_blank(&error_card()).then_some(()));

    // Without the subroutine and the uniforms that the host sets, it complains and goes on.
    window.folder.write("glsl/outline/surface.frag", "#version 450 core\nuniform float line_color;\nout vec4 color;\nvoid main() { color = vec4(1, line_color, 1, 1); }\n");
    shows([255, 0, 255, 255]);
    wait_for("a complaint", || (!is_blank(&error_card())).then_some(()));
    window.quit();
}

#[test]
fn an_added_uniform_gets_a_control_and_an_added_subroutine_an_entry() {
    let folder = with_cube();
    folder.run("rastrum shaders glsl");
    let added = "uniform bool is_lit = false;\nsubroutine(Shading) vec4 mine() { return vec4(is_lit, 1, 0, 1); }\nvoid main";
    folder.write(
        "glsl/raster/preview.frag",
        folder
            .text("glsl/raster/preview.frag")
            .replace("void main", added),
    );
    let window = Window::open(folder, "rastrum render cube.obj --algorithm gl --glsl glsl");
    window.screenshot();
    window.click(200, 160);
    window.wait_for_pixel(
        "the list",
        uvec2(250, 192),
        UVec2::ONE,
        |[red, _, blue, _]| red < 20 && blue > 100,
    );
    window.xdotool("mousemove 200 342 sleep 0.3 click 1");
    window.wait_for_pixel("the subroutine", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == [0, 255, 0, 255]
    });
    window.click(122, 211);
    window.wait_for_pixel("the uniform", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == [255, 255, 0, 255]
    });
    assert!(
        window
            .command()
            .contains("--uniform shade=mine --uniform is_lit=1")
    );
    assert_command_gives_the_view(&window);
    window.quit();
}

#[test]
fn saving_the_voxelizers_shader_voxelizes_again() {
    let folder = with_cube();
    folder.run("rastrum shaders glsl");
    let window = Window::open(
        folder,
        "rastrum voxelize cube.obj --device gpu --grid 8 --glsl glsl --background blue",
    );
    window.wait_for_pixel("the cells", ON_THE_MODEL, UVec2::ONE, |[red, ..]| red > 100);
    window.folder.write(
        "glsl/voxel/slab.glsl",
        window
            .folder
            .text("glsl/voxel/slab.glsl")
            .replace("row >= 0", "row < 0"),
    );
    window.wait_for_pixel("an empty grid", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == [0, 0, 255, 255]
    });
    window.quit();
}
