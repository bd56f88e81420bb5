//! Other programs' results in the window.

use rastrum::Picture;
use rastrum::glam::{UVec2, uvec2};

use super::with_cube;
use crate::comparing::student;
use crate::screen::{Window, wait_for};
use crate::support::Folder;

const MISSING: [u8; 4] = [240, 50, 50, 255];

/// The line of figures that a screenshot prints.
fn figures(window: &Window) -> String {
    window.screenshot();
    window.line("agreement")
}

fn count(picture: &Picture, is_counted: impl Fn([u8; 4]) -> bool) -> usize {
    picture
        .pixels()
        .iter()
        .filter(|&&pixel| is_counted(pixel))
        .count()
}

fn type_into(window: &Window, control: &str, text: &str) {
    window.click_on(control);
    window.keys("ctrl+a");
    window.xdotool(&format!("type {text}"));
    window.keys("Return");
    window.wait_until_it_takes_keys();
}

#[test]
fn the_window_follows_every_rebuild_and_bears_a_half_written_file() {
    for file in ["out.ppm", "out.pfm"] {
        let window = Window::open(
            student::folder(),
            &format!("{} --reference {file}", student::RENDER),
        );
        let right = figures(&window);
        for (mistake, _, words) in student::MISTAKES
            .into_iter()
            .filter(|mistake| mistake.1 == file)
        {
            student::rebuild(&window.folder, mistake);
            window.line("reloaded");
            assert_ne!(figures(&window), right, "{mistake}");
            if let Some(words) = words {
                assert!(window.line(file).contains(words), "{mistake}");
            }
        }

        let last = figures(&window);
        let corner = uvec2(312, 560);
        let before = window.settled(corner, uvec2(900, 130));
        window.folder.run(&format!("truncate -s 5000 {file}"));
        window.wait_for_change(corner, &before);
        assert_eq!(figures(&window), last);
        student::rebuild(&window.folder, "NONE");
        window.line("reloaded");
        assert_eq!(figures(&window), right);
        window.quit();
    }
}

#[test]
fn three_panes_show_the_reference_the_original_and_the_mended_method() {
    let folder = Folder::new();
    let command = "rastrum tessellate --original --size 200x150";
    folder.run(&format!("{command} --level 2 -o theirs.png -o b.png && {command} -o a.png && {command} --look mended -o c.png"));
    let window = Window::open(
        folder,
        "rastrum tessellate --original --reference theirs.png",
    );
    window.click_on("Three panes");
    let panes = window.screenshot();
    for (column, name) in ["b.png", "a.png", "c.png"].into_iter().enumerate() {
        let rows = panes
            .pixels()
            .chunks(600)
            .flat_map(|row| &row[200 * column..][..200]);
        assert!(rows.eq(window.folder.picture(name).pixels()), "{name}");
    }
    window.quit();
}

#[test]
fn coverage_shows_only_what_each_covers_and_is_saved_with_its_legend() {
    let folder = with_cube();
    let command = "rastrum render cube.obj --eye 2,2,3 --background white";
    folder.run(&format!(
        "{command} --shading id --size 400x300 --fov 50 -o theirs.png"
    ));
    let window = Window::open(folder, &format!("{command} --reference theirs.png"));
    window.click_on("Coverage");
    let saved = window.screenshot();
    assert!(saved.size().x == 400 && saved.size().y > 300);
    assert!(count(&saved, |pixel| pixel == MISSING) > 1000);
    window.wait_for_pixel(
        "the coverage",
        uvec2(600, 220),
        UVec2::splat(300),
        |pixel| pixel == MISSING,
    );
    window.quit();
}

#[test]
fn a_grid_is_shown_as_coloured_cells_that_can_be_cut_open() {
    let is_red = |[red, green, blue, _]: [u8; 4]| red > 60 && red / 3 > green && green == blue;
    let mut missing_cells_seen = Vec::new();
    for cut in ["", "--cut 0.5"] {
        let folder = with_cube();
        let command = "rastrum voxelize cube.obj --grid 8 --eye 2,2,3";
        folder.run(&format!("{command} --fill solid -o theirs.binvox"));
        let window = Window::open(
            folder,
            &format!("{command} {cut} --reference theirs.binvox"),
        );
        missing_cells_seen.push(count(&window.screenshot(), is_red) > 500);
        assert!(
            window
                .line("agreement")
                .ends_with("216 cells missing, 0 extra")
        );
        window.quit();
    }
    assert_eq!(missing_cells_seen, [false, true]);
}

#[test]
fn a_typed_reference_opens_the_tab_of_its_kind() {
    let folder = Folder::new();
    folder.run("rastrum voxelize sample:pawn.obj --distance d.nrrd");
    folder.run("rastrum tessellate sample:pawn.obj --level 4 -o round.ply");
    let window = Window::open(folder, "rastrum outline sample:pawn.obj");
    window.click_on("Camera and picture");
    type_into(&window, "Reference", "round.ply");
    let is_hot = |[red, green, blue, _]: [u8; 4]| red > 100 && red / 2 > green.max(blue);
    assert!(count(&window.screenshot(), is_hot) > 500);
    assert!(window.line("agreement").contains("the surfaces are apart"));

    type_into(&window, "Reference", "d.nrrd");
    assert!(window.command().starts_with("rastrum voxelize"));
    assert!(figures(&window).starts_with("agreement 100.00%"));
    window.quit();
}

#[test]
fn the_cameras_eye_and_target_can_be_typed() {
    let window = Window::open(with_cube(), "rastrum render cube.obj");
    window.click_on("Camera and picture");
    type_into(&window, "Eye", "1,2,3.5");
    type_into(&window, "Target", "0,0.25,0");
    // An eye at its target has no direction, and is refused.
    type_into(&window, "Eye", "0,0.25,0");
    wait_for("the camera", || {
        window
            .sync()
            .starts_with("--eye 1,2,3.5 --target 0,0.25,0 ")
            .then_some(())
    });
    window.quit();
}
