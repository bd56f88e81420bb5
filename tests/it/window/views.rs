//! Keeping a view: saving it, undoing changes to it, and the room that it has in the window.

use super::*;

#[test]
fn a_split_view_is_saved_and_comes_back_in_the_window_and_on_the_command_line() {
    let folder = Folder::new().with("work/cube.obj", CUBE);
    let window = Window::open(folder, "-C work rastrum voxelize cube.obj --grid 9");
    window.drag(1, [700, 300], [760, 330]);
    window.keys("v e plus e");
    window.keys("ctrl+s");
    assert_eq!(window.line("wrote"), "wrote cube-001.rastrum");
    window.keys("m ctrl+s x");
    assert_eq!(window.line("wrote"), "wrote cube-001.rastrum");
    window.line("wrote screenshot");
    let folder = window.quit();

    folder.run("mv work moved && rastrum voxelize moved/cube-001.rastrum -o drawn.png");
    let expected = folder.picture("moved/screenshot-001.png");
    assert!(folder.picture("drawn.png") == expected);
    let window = Window::open(folder, "rastrum moved/cube-001.rastrum");
    assert!(window.screenshot() == expected);
    window.keys("e");
    assert!(window.command().contains("--method conservative --grid 11"));
    window.quit();
}

#[test]
fn saving_does_not_move_the_camera() {
    let window = Window::open(with_cube(), "rastrum render cube.obj");
    let camera = window.sync();
    window.xdotool("keydown ctrl keydown s keyup ctrl sleep 0.2 keyup s");
    window.line("wrote cube-001.rastrum");
    assert_eq!(window.sync(), camera);
    window.quit();
}

#[test]
fn undo_takes_back_a_setting_a_whole_drag_and_a_split_and_redo_brings_them_again() {
    let window = Window::open(with_cube(), "rastrum voxelize cube.obj --grid 8");
    let mut commands = vec![window.command()];
    window.keys("plus");
    commands.push(window.command());
    window.drag(1, [700, 300], [800, 350]);
    commands.push(window.command());
    window.keys("v");
    commands.push(window.command());

    for command in commands.iter().rev().skip(1) {
        window.keys("ctrl+z");
        assert_eq!(window.command(), *command);
    }
    window.keys("ctrl+z");
    window.line("There is nothing to undo");
    for command in &commands[1..] {
        window.keys("ctrl+y");
        assert_eq!(window.command(), *command);
    }
    window.quit();
}

#[test]
fn splitting_keeps_a_wide_model_in_view_and_unsplitting_restores_the_lens() {
    let window = Window::open(
        Folder::new(),
        "rastrum render sample:dozen.obj --eye 0,0,5 --target 0,0,0 --shading smooth",
    );
    let camera = window.sync();
    window.keys("v");
    let panes = window.screenshot();
    let width = panes.size().x as usize;
    let is_covered = |x: usize| {
        panes
            .pixels()
            .chunks(width)
            .any(|row| row[x] != [26, 26, 26, 255])
    };
    assert!(!is_covered(0) && !is_covered(width / 2 - 1) && is_covered(width / 20));
    window.keys("v");
    assert_eq!(window.sync(), camera);
    window.quit();
}

#[test]
fn escape_closes_an_inspector_a_frozen_camera_and_a_split_before_it_quits() {
    let mut window = Window::open(with_cube(), "rastrum render cube.obj");
    let whole = window.screenshot().size();
    window.keys("v g i");
    for flag in ["--inspect", "--frozen-eye"] {
        assert!(window.command().contains(flag));
        window.keys("Escape");
        assert!(!window.command().contains(flag));
    }
    window.keys("Escape");
    assert!(window.screenshot().size() == whole && window.is_running());
    window.quit();
}

#[test]
fn the_panel_hides_the_text_scales_and_the_axes_follow_the_camera() {
    let window = Window::open(with_cube(), "rastrum render cube.obj --shading smooth");
    let width_becomes = |width: u32| {
        wait_for("the picture's width", || {
            (window.screenshot().size().x == width).then_some(())
        });
    };
    window.keys("F9");
    width_becomes(1280);
    window.keys("F9 ctrl+plus");
    width_becomes(1280 - Window::VIEW.x * 5 / 4);
    window.keys("ctrl+0");
    width_becomes(1280 - Window::VIEW.x);

    let corner = uvec2(1195, 610);
    let axes = window.settled(corner, uvec2(80, 28));
    window.keys("7");
    let turned = window.wait_for_change(corner, &axes);
    window.keys("j");
    let hidden = window.wait_for_change(corner, &turned);
    assert!(
        hidden
            .pixels()
            .iter()
            .all(|pixel| *pixel == [26, 26, 26, 255])
    );
    window.quit();
}
