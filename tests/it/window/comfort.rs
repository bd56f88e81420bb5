//! Keys, dialogs, fonts, small screens, and what is remembered.

use rastrum::glam::{UVec2, uvec2};

use super::with_cube;
use crate::screen::{Screen, Window, wait_for};
use crate::support::CUBE;

const PANEL_COLOR: [u8; 4] = [36, 38, 43, 255];
/// Of the centred windows.
const MIDDLE: UVec2 = uvec2(480, 330);

fn wait_for_title(window: &Window, file: &str) {
    let title = format!("Rastrum - {file}");
    wait_for(&title, || {
        (window.xdotool("getwindowname $WINDOW") == title).then_some(())
    });
}

fn wait_for_a_centred_window(window: &Window) {
    window.wait_for_pixel("a window", MIDDLE, uvec2(20, 40), |pixel| {
        pixel == PANEL_COLOR
    });
}

#[test]
fn the_keys_still_work_after_tab() {
    let window = Window::open(with_cube(), "rastrum cube.obj");
    for keys in ["Tab", "Tab Tab shift+Tab"] {
        window.keys(keys);
        window.sync();
        window.sync();
    }
    window.keys("4");
    assert!(window.command().starts_with("rastrum render"));
    window.quit();
}

#[test]
fn chinese_names_are_not_all_the_same_boxes() {
    let labels = ["兔子", "茶壶"].map(|name| {
        let folder = with_cube();
        folder.run(&format!(
            "rastrum render cube.obj --size 200x200 -o {name}.png"
        ));
        let window = Window::open(
            folder,
            &format!("rastrum render cube.obj --reference {name}.png"),
        );
        let label = window.settled(uvec2(805, 42), uvec2(100, 26));
        window.quit();
        label
    });
    assert!(labels[0] != labels[1]);
}

#[test]
fn without_a_dialog_of_the_system_open_lists_the_files_itself() {
    let folder = with_cube()
        .with("more/other.obj", CUBE)
        .with("bin/zenity", "#!/bin/sh\nexit 127\n");
    folder.run("chmod +x bin/zenity");
    let window = Window::open(folder, "PATH=$PWD/bin:$PATH rastrum cube.obj");
    window.keys("l");
    wait_for_a_centred_window(&window);
    window.click_on("more/");
    window.click_on("other.obj");
    wait_for_title(&window, "other.obj");
    window.quit();
}

#[test]
fn with_a_dialog_of_the_system_open_takes_its_answer() {
    let folder = with_cube().with("bin/zenity", "#!/bin/sh\necho \"$PWD/cube.obj\"\n");
    folder.run("chmod +x bin/zenity");
    let window = Window::open(folder, "PATH=$PWD/bin:$PATH rastrum");
    window.keys("l");
    wait_for_title(&window, "cube.obj");
    window.quit();
}

#[test]
fn the_panel_can_be_made_wider() {
    let window = Window::open(with_cube(), "rastrum render cube.obj");
    window.drag(1, [311, 600], [411, 600]);
    wait_for("a narrower view", || {
        (860..875)
            .contains(&window.screenshot().size().x)
            .then_some(())
    });
    window.quit();
}

#[test]
fn on_a_small_screen_no_button_vanishes_and_the_keys_scroll() {
    for (width, height) in [(1024, 600), (700, 420)] {
        let window = Window::open_on(
            Screen::start(width, height),
            with_cube(),
            "rastrum cube.obj",
        );
        window.keys("v");
        let corner = uvec2(width / 2, height / 2);
        let before = window.settled(corner, uvec2(100, 60));
        window.click_on("Keys");
        window.wait_for_change(corner, &before);
        if height < 500 {
            window.xdotool(&format!("mousemove {} {}", corner.x - 20, corner.y));
            let list = window.settled(corner, uvec2(100, 60));
            window.xdotool("click --repeat 3 5");
            window.wait_for_change(corner, &list);
        }
        window.quit();
    }
}

#[test]
fn an_error_is_dismissed_by_its_button_or_by_esc() {
    let mut window = Window::open(with_cube(), "rastrum render cube.obj");
    let is_red = |&[red, green, ..]: &[u8; 4]| red > 200 && green < 150;
    let wait_until = |window: &Window, is_shown: bool| {
        wait_for("the error", || {
            let corner = window.screen.grab(uvec2(320, 650), uvec2(300, 40));
            (corner.pixels().iter().any(is_red) == is_shown).then_some(())
        });
    };
    window.folder.write("cube.obj", "f 1 2 3\n");
    wait_until(&window, true);
    window.click_on("Dismiss");
    wait_until(&window, false);

    window.folder.write("cube.obj", "f 1 2 33\n");
    wait_until(&window, true);
    window.keys("Escape");
    wait_until(&window, false);
    assert!(window.is_running());
    window.quit();
}

#[test]
fn esc_closes_what_is_open_one_by_one_before_it_quits() {
    let mut window = Window::open(with_cube(), "rastrum cube.obj");
    window.keys("h k t z l");
    wait_for_a_centred_window(&window);
    window.settled(MIDDLE, UVec2::ONE);
    for _ in 0..5 {
        window.keys("Escape");
        window.sync();
    }
    assert!(window.is_running());
    window.keys("Escape");
    wait_for("the end", || (!window.is_running()).then_some(()));
}

#[test]
fn an_automatic_value_shows_as_the_number_that_it_comes_to() {
    let numbers = ["", "--level 8", "--level 6"].map(|flags| {
        let window = Window::open(with_cube(), &format!("rastrum tessellate cube.obj {flags}"));
        let slider_and_number = window.settled(window.place_of("Level").corner, uvec2(120, 18));
        window.quit();
        slider_and_number
    });
    assert!(numbers[0] == numbers[1] && numbers[1] != numbers[2]);
}

#[test]
fn each_group_has_its_buttons() {
    let window = Window::open(with_cube(), "rastrum render cube.obj");
    for (button, flag) in [("Z up", "--up z"), ("Front", "--eye")] {
        assert!(!window.command().contains(flag));
        window.click_on(button);
        assert!(window.command().contains(flag), "{flag}");
    }
    window.click_on("ids");
    window.line("wrote result/cube-ids");
    window.quit();
}

#[test]
fn the_size_and_the_recent_files_come_back_and_damage_costs_nothing() {
    let window = Window::open(with_cube(), "rastrum render cube.obj --size 1100x500");
    let size = window.screenshot().size();
    let window = Window::open(window.quit(), "rastrum");
    assert_eq!(window.screenshot().size(), size);
    window.click_on("Recent");
    window.click_on("cube.obj");
    wait_for_title(&window, "cube.obj");

    let folder = window.quit();
    std::fs::write(
        folder.config.path().join("rastrum/window.json"),
        b"{\"version\": \xff",
    )
    .unwrap();
    let window = Window::open(folder, "rastrum");
    assert_eq!(window.screenshot().size().x, 1280 - Window::VIEW.x);
    assert_eq!(window.errors(), "");
    window.quit();
}

#[test]
fn a_slice_of_distances_is_read_moved_and_exported() {
    let window = Window::open(
        with_cube(),
        "rastrum voxelize cube.obj --grid 8 --view front",
    );
    window.click_on("Distances");
    window.click_on("Show distance");
    window.keys("plus plus");
    assert!(window.command().contains("--show-distance --slice 0.52"));
    window.screenshot();

    let beside_pointer = uvec2(720, 345);
    let without_value = window.settled(beside_pointer, uvec2(100, 30));
    window.xdotool("mousemove 700 360");
    window.wait_for_change(beside_pointer, &without_value);

    window.click_on("distance");
    window.click_on("distance.npy");
    window.line("wrote result/cube-distance-001.npy");
    let folder = window.quit();
    folder.run("rastrum voxelize cube.obj --grid 8 --distance a.npy");
    assert!(folder.read("a.npy") == folder.read("result/cube-distance-001.npy"));
}

#[test]
fn a_group_starts_folded_unless_something_in_it_was_set() {
    let window = Window::open(with_cube(), "rastrum outline cube.obj --suggestive on");
    window.click_on("Junctions");
    assert!(window.command().contains("--junctions off"));

    assert!(window.find("Show texture").is_none());
    window.click_on("Style");
    window.click_on("Show texture");
    assert!(window.command().contains("--show-texture off"));
    window.quit();
}
