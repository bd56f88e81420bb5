//! The split view.

use rastrum::glam::{UVec2, uvec2};

use super::{ON_THE_MODEL, with_cube};
use crate::screen::Window;
use crate::support::{Folder, number};

#[test]
fn the_split_view_shows_panes_a_wipe_and_a_heat_map() {
    let window = Window::open(
        Folder::new(),
        "rastrum outline --color red --fov 45 --samples 1",
    );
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
fn a_key_right_after_one_that_changes_the_layout_meets_the_new_size() {
    let window = Window::open(with_cube(), "rastrum render cube.obj");
    for (key, size) in [("v", "483x661"), ("m", "968x661")] {
        window.keys_at_once(&format!("{key} y"));
        let command = window.line("rastrum ");
        assert!(command.contains(&format!("--size {size} ")), "{command}");
    }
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

#[test]
fn beside_a_reference_the_camera_holds_still_and_the_mouse_moves_both_pictures() {
    let folder = with_cube();
    let command = "rastrum tessellate --original --turn 140";
    folder.run(&format!("{command} --level 7 --size 400x300 -o theirs.png"));
    let figures = folder.json(&format!("{command} --size 400x300 --reference theirs.png"));
    let window = Window::open(folder, &format!("{command} --reference theirs.png"));
    let given = window.sync();
    assert!(given.contains("--turn 140 "));

    window.screenshot();
    let [agreement, overlap] = ["agreement", "overlap"].map(|name| 100.0 * number(&figures, name));
    assert!(
        window
            .line("agreement")
            .starts_with(&format!("agreement {agreement:.2}%, overlap {overlap:.2}%"))
    );

    let corners = [uvec2(312, 100), uvec2(797, 100)];
    let panes = corners.map(|corner| window.settled(corner, uvec2(483, 480)));
    window.xdotool("mousemove 550 400 click --repeat 3 4");
    let zoomed = [0, 1].map(|side| {
        window.wait_for_change(corners[side], &panes[side]);
        window.settled(corners[side], panes[side].size())
    });
    window.drag(1, [1000, 400], [1040, 380]);
    for side in [0, 1] {
        // The same pixels, 40 to the right and 20 up.
        let moved = window.settled(corners[side] + uvec2(240, 230), uvec2(100, 1));
        assert!(moved.pixels() == &zoomed[side].pixels()[250 * 483 + 200..][..100]);
    }
    assert_eq!(window.sync(), given);

    window.xdotool("keydown ctrl mousemove 500 300 sleep 0.3 mousedown 1 sleep 0.3 mousemove 560 300 sleep 0.3");
    window.xdotool("mousemove 600 300 sleep 0.3 mouseup 1 keyup ctrl");
    assert_ne!(window.sync(), given);
    window.keys("Home");
    assert_eq!(window.sync(), given);
    for side in [0, 1] {
        window.wait_for_picture(corners[side], &panes[side]);
    }
    window.quit();
}

#[test]
fn a_given_camera_holds_still_too() {
    let window = Window::open(
        with_cube(),
        "rastrum outline cube.obj --original --eye 1,2,3",
    );
    window.screenshot();
    assert!(window.sync().contains("--eye 1,2,3 ") && window.sync().contains("--turn 0 "));
    window.quit();
}

#[test]
fn b_follows_a_and_is_what_is_exported_while_it_is_edited() {
    let window = Window::open(with_cube(), "rastrum tessellate cube.obj --level 3");
    window.keys("v o e");
    assert!(
        window
            .command()
            .contains("--surface flat --level 1 --wireframe off")
    );
    let label_of_b = window.settled(uvec2(805, 42), uvec2(110, 26));
    window.keys("plus");
    window.wait_for_change(uvec2(805, 42), &label_of_b);

    for (keys, faces) in [("p", 12 * 6), ("e", 12 * 13)] {
        window.keys(keys);
        window.click_on("obj");
        let written = window.line("wrote result/cube");
        let text = window.folder.text(&written["wrote ".len()..]);
        assert_eq!(
            text.lines().filter(|line| line.starts_with("f ")).count(),
            faces
        );
    }
    window.quit();
}

#[test]
fn defaults_and_sliders_follow_the_models_size() {
    for (scale, width, wider) in [(0.1, "0.001", "0.0011"), (600.0, "5", "5.5")] {
        let scene = format!(
            "mesh cube.obj\ntranslate {0} 0 {0}\nscale {scale} {scale} {scale}\n",
            4.0 * scale
        );
        let window = Window::open(with_cube().with("a.txt", scene), "rastrum outline a.txt");
        window.keys("v e");
        assert!(
            window
                .command()
                .contains(&format!("candidate-quads --width {width} "))
        );
        window.keys("plus");
        assert!(window.command().contains(&format!("--width {wider} ")));

        window.keys("v");
        window.click_on("Original");
        crate::screen::wait_for("the original", || {
            window.command().contains("--original").then_some(())
        });
        let picture = window.screenshot();
        let background = picture.pixels()[0];
        let covered = picture
            .pixels()
            .iter()
            .filter(|&&pixel| pixel != background)
            .count();
        assert!((0.3..0.7).contains(&(covered as f64 / picture.pixels().len() as f64)));

        window.keys("3");
        let [x, y] = window.place_of("Voxel size").corner.to_array();
        window.drag(1, [x + 21, y + 9], [x + 35, y + 9]);
        let figures = window.folder.json(&window.command());
        assert!(
            (30.0..70.0).contains(&(scale / number(&figures, "voxel_size"))),
            "{figures}"
        );
        window.quit();
    }
}

#[test]
fn in_render_b_is_the_original_form_and_has_the_inspectors_too() {
    let window = Window::open(
        Folder::new(),
        "rastrum render sample:piercing.txt --algorithm interval --cull back",
    );
    window.keys("v");
    window.screenshot();
    window.line("the pictures are identical");
    let mut pictures = Vec::new();
    for keys in ["e", "i", "i", "i g 8"] {
        window.keys(keys);
        let command = window.command();
        assert!(
            command.contains("--algorithm interval --form original"),
            "{command}"
        );
        window.folder.run(&command);
        let picture = window.folder.picture("view.png");
        assert!(!pictures.contains(&picture), "{command}");
        pictures.push(picture);
    }
    window.quit();
}
