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
    let window = Window::open(folder, "rastrum outline cube.obj --glsl glsl --fov 45");
    let save = |color: &str| {
        window.folder.write(
            "glsl/draft",
            original.replace(
                "return phong_of_point(",
                &format!("return {color} + 0.0 * phong_of_point("),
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
    window.click_on("Shading");
    window.click_on("mine");
    window.wait_for_pixel("the subroutine", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == [0, 255, 0, 255]
    });
    window.click_on("is_lit");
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

#[test]
fn the_shaders_window_writes_the_folder_and_a_save_is_reported() {
    let window = Window::open(with_cube(), "rastrum outline cube.obj");
    window.keys("k");
    window.click_on("Write them to my-glsl/ and edit");
    assert!(window.line("wrote ").contains("files to my-glsl"));
    assert!(window.command().contains("--glsl my-glsl"));

    let list = window.settled(uvec2(950, 170), uvec2(320, 500));
    let name = "my-glsl/common/surface.glsl";
    let green = window.folder.text(name).replace(
        "return phong_of_point(",
        "return vec3(0, 1, 0) + 0.0 * phong_of_point(",
    );
    window.folder.write(name, green);
    assert_eq!(window.line("reloaded"), "reloaded common/surface.glsl");
    window.wait_for_pixel("the edit", ON_THE_MODEL + 20, UVec2::ONE, |pixel| {
        pixel == [0, 255, 0, 255]
    });
    window.wait_for_change(uvec2(950, 170), &list);
    window.quit();
}

/// The Render tab, with a shader that paints the cube as `color` says.
fn window_with_uniforms(uniforms: &str, color: &str) -> Window {
    let folder = with_cube();
    folder.run("rastrum shaders glsl");
    let name = "glsl/raster/preview.frag";
    let text = folder
        .text(name)
        .replace("out vec4 color;", &format!("out vec4 color;\n{uniforms}"));
    folder.write(name, text.replace("phong_color()", color));
    let window = Window::open(folder, "rastrum render cube.obj --algorithm gl --glsl glsl");
    window.screenshot();
    window
}

#[test]
fn time_runs_until_it_is_paused() {
    let window = window_with_uniforms("uniform float time;", "vec3(fract(time))");
    let mut shown = window.screen.grab(ON_THE_MODEL, UVec2::ONE);
    for _ in 0..5 {
        shown = window.wait_for_change(ON_THE_MODEL, &shown);
    }
    window.click_on("runs");
    window.sync();
    assert!(window.command().contains("--uniform time="));
    assert_command_gives_the_view(&window);
    window.quit();
}

#[test]
fn a_colour_gets_a_picker_however_long_its_name() {
    let name = "the_color_that_this_shader_gives_to_every_face_of_the_model_whatever_the_light";
    let window = window_with_uniforms(&format!("uniform vec3 {name} = vec3(1, 0, 0);"), name);
    let is_red = |pixel| pixel == [255, 0, 0, 255];
    let picker = window.place_of(name).corner + 9;
    window.wait_for_pixel("the picker", picker, UVec2::ONE, is_red);
    assert_eq!(window.screenshot().size().x, 1280 - Window::VIEW.x);

    // The picker's square of shades opens below it, and has no name.
    window.click_on(name);
    let square = picker + uvec2(0, 89);
    window.wait_for_pixel("its square", square, uvec2(280, 60), |[red, green, ..]| {
        red > 150 && green < 60
    });
    window.point_and_click(square + uvec2(120, 100));
    window.wait_for_pixel("another colour", ON_THE_MODEL, UVec2::ONE, |pixel| {
        !is_red(pixel)
    });
    window.keys("Escape");
    window.wait_until_it_takes_keys();
    assert!(window.command().contains(&format!("--uniform {name}=0.")));
    window.quit();
}

#[test]
fn the_last_good_shader_and_its_control_survive_a_change_of_tab() {
    let window = window_with_uniforms("uniform bool is_lit = false;", "vec3(is_lit, 1, 0)");
    let name = "glsl/raster/preview.frag";
    let broken = window
        .folder
        .text(name)
        .replace("is_lit, 1, 0", "oops, worse, 0");
    window.folder.write(name, broken);
    wait_for("the error", || {
        window.errors().contains("oops").then_some(())
    });
    for tab in ["4", "3", "4"] {
        window.keys(tab);
        window.screenshot();
    }
    window.wait_for_pixel("the good shader", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == [0, 255, 0, 255]
    });
    window.click_on("is_lit");
    window.wait_for_pixel("its control", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == [255, 255, 0, 255]
    });

    let errors = window.errors();
    let [cause] = errors
        .lines()
        .filter(|line| line.contains("error"))
        .collect::<Vec<_>>()
        .try_into()
        .unwrap();
    assert!(
        cause.contains("preview.frag:") && cause.contains("oops"),
        "{errors}"
    );
    window.quit();
}

#[test]
fn a_card_voxelizes_in_the_window_until_its_shaders_fail() {
    // Mesa can write out the GLSL that it is given, and read other text in its place.
    let folder = with_cube().with("sources/none", "");
    let mesa = format!(
        "{} MESA_SHADER_CACHE_DISABLE=true",
        crate::drivers::AS_A_CARD
    );
    let window = Window::open(
        folder,
        &format!("{mesa} MESA_SHADER_DUMP_PATH=sources rastrum voxelize --grid 9"),
    );
    let on_the_gpu = window.screenshot();
    let folder = window.quit();
    folder.run("echo garbage > $(grep -l plane_meets sources/*)");

    let window = Window::open(
        folder,
        &format!("{mesa} MESA_SHADER_READ_PATH=sources rastrum voxelize --grid 9"),
    );
    assert!(window.screenshot().pixels() == on_the_gpu.pixels());
    window.click_on("binvox");
    window.line("the CPU made these cells, because the GPU's voxelizer failed");
    window.quit();
}
