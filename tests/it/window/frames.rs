//! How pictures get from the worker to the screen.

use rastrum::glam::{UVec2, uvec2};

use super::{assert_command_gives_the_view_with, with_cube};
use crate::screen::{Screen, Window};
use crate::support::Folder;

fn assert_each_tab_shows_what_its_copied_command_draws(variables: &str) {
    let screen = Screen::start(1280, 720);
    let variables = format!("DISPLAY={} {variables}", screen.display);
    let command = format!("{variables} rastrum voxelize --show-box");
    let window = Window::open_on(screen, Folder::new(), &command);
    window.drag(1, [700, 300], [820, 360]);
    for (keys, flags) in [
        (
            "1 plus plus KP_Add KP_Subtract",
            "outline --width 3 --shading pbr",
        ),
        ("2 o minus n", "tessellate --level 7 --wireframe off"),
        ("3 minus minus 0 n", "voxelize --grid 82 --show-box"),
        ("4 n", "--samples 4"),
    ] {
        window.keys(keys);
        assert!(window.command().contains(flags), "{}", window.command());
        assert_command_gives_the_view_with(&window, &variables);
    }
    window.quit();
}

#[test]
fn each_tab_shows_what_its_copied_command_draws() {
    assert_each_tab_shows_what_its_copied_command_draws("");
}

#[test]
fn so_it_does_if_no_textures_are_shared() {
    assert_each_tab_shows_what_its_copied_command_draws("RASTRUM_SHARING=off");
}

#[test]
fn and_on_zink() {
    assert_each_tab_shows_what_its_copied_command_draws(
        "LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=zink MESA_LOADER_DRIVER_OVERRIDE=zink",
    );
}

#[test]
fn the_heat_map_on_the_screen_is_the_one_that_is_saved() {
    for variables in ["", "RASTRUM_SHARING=off"] {
        let window = Window::open(
            with_cube(),
            &format!("{variables} rastrum outline cube.obj"),
        );
        window.keys("v m m");
        let size = uvec2(968, 400);
        // These rows lie below the legend's card.
        let saved = window.screenshot();
        let saved = &saved.pixels()[170 * 968..][..400 * 968];
        assert!(saved.iter().any(|&[red, ..]| red > 200));
        crate::screen::wait_for("the saved picture on the screen", || {
            let shown = window.screen.grab(Window::VIEW + uvec2(0, 170), size);
            let mut pairs = shown
                .pixels()
                .as_flattened()
                .iter()
                .zip(saved.as_flattened());
            pairs
                .all(|(shown, saved)| shown.abs_diff(*saved) <= 1)
                .then_some(())
        });
        window.quit();
    }
}

/// How many frames the worker drew in each stretch that has no read-back, `glFinish` or new texture.
fn frames_between_costly_calls(folder: &Folder) -> Vec<usize> {
    const COSTLY: [&str; 9] = [
        "glFinish(",
        "glReadPixels(",
        "glGetTexImage(",
        "glGetTextureImage(",
        "glGetNamedBufferSubData(",
        "glMap",
        "glCreateTextures(",
        "glGenTextures(",
        "glTexImage2D(",
    ];
    let mut stretches = vec![0];
    for call in folder
        .run("apitrace dump --multiline=no window.trace")
        .lines()
    {
        if COSTLY.iter().any(|name| call.contains(name)) {
            stretches.push(0);
        } else if call.contains("glBeginQuery(target = GL_TIME_ELAPSED") {
            *stretches.last_mut().unwrap() += 1;
        }
    }
    stretches
}

#[test]
fn a_turning_model_costs_no_read_back_no_finish_and_no_new_texture() {
    const FRAMES: usize = 8;
    let traced = "apitrace trace --api gl -o window.trace rastrum render cube.obj --algorithm gl";
    let turn = |variables: &str, steps: &[&str]| {
        let window = Window::open(
            with_cube(),
            &format!("{variables} {traced} --samples 1 --size 700x400"),
        );
        window.keys("3 minus minus minus minus minus minus minus minus space");
        for keys in steps {
            window.keys(keys);
            window.screenshot();
            let corner = Window::VIEW + uvec2(0, 120);
            let mut shown = window.screen.grab(corner, UVec2::new(380, 100));
            // The first few fill the pool of textures.
            for _ in 0..FRAMES + 5 {
                shown = window.wait_for_change(corner, &shown);
            }
        }
        let stretches = frames_between_costly_calls(&window.quit());
        stretches
            .into_iter()
            .filter(|&frames| frames >= FRAMES)
            .count()
    };
    let steps = ["1", "2", "3", "4", "v 1", "2", "3", "m m 1"];
    assert_eq!(turn("", &steps), steps.len());
    assert_eq!(turn("RASTRUM_SHARING=off", &steps[..1]), 0);
}
