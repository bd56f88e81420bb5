//! The split view.

use rastrum::glam::{UVec2, uvec2};

use super::{ON_THE_MODEL, with_cube};
use crate::screen::Window;
use crate::support::Folder;

#[test]
fn the_split_view_shows_panes_a_wipe_and_a_heat_map() {
    let window = Window::open(Folder::new(), "rastrum outline --color red");
    window.keys("v");
    let panes = window.screenshot();
    let sides = ["", "e"].map(|key| {
        window.keys(&format!("{key} p"));
        window.folder.run(&window.command());
        window.folder.picture("view.png")
    });
    assert!(window.command().contains("--method candidate-quads") && sides[0] != sides[1]);
    let width = sides[0].size().x as usize;
    let rows = sides[0]
        .pixels()
        .chunks(width)
        .zip(sides[1].pixels().chunks(width));
    assert!(panes.pixels() == rows.flat_map(|(a, b)| [a, b].concat()).collect::<Vec<_>>());

    window.keys("m");
    let halved = window.screenshot();
    window.drag(1, [796, 200], [1270, 200]);
    window.keys("e");
    window.folder.run(&window.command());
    assert!(
        window.screenshot() == window.folder.picture("view.png")
            && halved != window.folder.picture("view.png")
    );

    window.keys("m");
    window.wait_for_pixel(
        "the heat map",
        ON_THE_MODEL - 150,
        UVec2::splat(200),
        |[red, green, blue, _]| red > 240 && green > 150 && blue < 100,
    );
    window.keys("z");
    window.xdotool("mousemove 400 200");
    window.wait_for_pixel("the magnifier", uvec2(312, 230), uvec2(200, 170), |pixel| {
        pixel == [255, 0, 0, 255]
    });
    window.quit();
}

#[test]
fn a_reference_picture_takes_the_place_of_b() {
    let folder = with_cube();
    folder.run("rastrum render cube.obj --size 300x200 --background blue -o theirs.png");
    let window = Window::open(folder, "rastrum render cube.obj --reference theirs.png");
    window.wait_for_pixel(
        "the reference",
        uvec2(900, 300),
        UVec2::splat(20),
        |pixel| pixel == [0, 0, 255, 255],
    );
    assert_eq!(window.screenshot().size(), uvec2(600, 200));
    window.quit();
}
