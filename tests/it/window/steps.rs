//! Watching an original in the window, and the Reports menu.

use super::*;

fn step_of(window: &Window) -> Option<u32> {
    let command = window.command();
    let (_, rest) = command.split_once("--step ")?;
    rest.split(' ').next()?.parse().ok()
}

#[test]
fn keys_the_slider_and_playing_move_the_step_and_escape_ends_it() {
    let window = Window::open(
        Folder::new(),
        "rastrum render sample:dozen.obj --algorithm hzb --view front",
    );
    window.keys("Right");
    assert!(window.command().contains("--form original") && step_of(&window) == Some(0));
    window.place_of("Step");
    let empty = window.screenshot();
    window.keys("Right Right");
    let second = assert_command_gives_the_view(&window);
    window.keys("Right Left");
    assert!(window.screenshot() == second && second != empty);

    let slider = window.place_of("Step");
    let middle = slider.corner + slider.size / 2;
    window.drag(1, middle.into(), [slider.corner.x - 20, middle.y]);
    wait_for("the slider", || (step_of(&window) == Some(0)).then_some(()));
    window.keys("q");
    wait_for("playing", || step_of(&window).filter(|&step| step >= 2));
    window.keys("q");
    assert_eq!(step_of(&window), step_of(&window));
    window.keys("Escape");
    assert_eq!(step_of(&window), None);
    window.quit();
}

#[test]
fn page_down_goes_to_the_end_of_a_row_of_intervals() {
    let window = Window::open(
        with_cube(),
        "rastrum render cube.obj --original --algorithm interval --view front --ortho 1 --pixel-rows 4 --step 0",
    );
    window.place_of("Step");
    // The first row has only the background. The second has it on both sides of the two halves of the cube's face.
    for (key, step) in [("Page_Down", 1), ("Page_Down", 5), ("Page_Up", 1)] {
        window.settled(Window::VIEW, UVec2::splat(300));
        window.keys(key);
        assert_eq!(step_of(&window), Some(step));
    }
    window.quit();
}

#[test]
fn a_click_picks_a_pixel_and_a_figure_and_a_film_keep_it() {
    let window = Window::open(
        with_cube(),
        "rastrum render cube.obj --original --algorithm hzb --fov 45 --pixel-rows 10",
    );
    window.click(ON_THE_MODEL.x, ON_THE_MODEL.y);
    assert!(window.line("pixel").starts_with("pixel 7,5: triangle"));
    assert!(window.command().contains("--pixel 7,5"));
    window.click_on("Figure");
    let figure = window
        .folder
        .picture(&window.line("wrote result/figure")["wrote ".len()..]);
    assert!(figure.size().y == 720 && figure.size().x > 1280);
    window.click_on("Film");
    window.line("wrote result/film-001.gif");
    assert_eq!(
        window
            .folder
            .python("from PIL import Image\nprint(Image.open('result/film-001.gif').n_frames)"),
        "13\n"
    );
    window.quit();
}

#[test]
fn the_reports_menu_opens_a_figure_of_each_report() {
    let window = Window::open(with_cube(), "rastrum cube.obj");
    for (report, figure, command) in [
        (
            "Outlines",
            "Figure 6: lines and surface",
            "outline sample:knot.obj --original --color",
        ),
        (
            "Subdivision",
            "Figure 13: flat",
            "tessellate --original --surface flat",
        ),
        (
            "Voxelization",
            "Figures 12 and 13: the spikes",
            "voxelize sample:pawn.obj --original --discard off",
        ),
        (
            "Interval scanline",
            "Step 1: the edge table",
            "render sample:dozen.obj --original --algorithm interval --step 0",
        ),
        (
            "Z-buffers",
            "Simple mode: the pyramid",
            "render sample:dozen.obj --original --algorithm hzb --step 3",
        ),
    ] {
        window.click_on("Reports");
        window.click_on(report);
        window.click_on(figure);
        window.wait_until_it_takes_keys();
        wait_for(command, || window.command().contains(command).then_some(()));
        window.screenshot();
    }
    assert_eq!(window.errors(), "");
    window.quit();
}
