//! Calibrated cameras.

use crate::screen::Window;
use crate::support::Folder;

/// Rolled, and four units from the origin.
const POSE: &str = "--extrinsics 0.6,-0.8,0,0.1,-0.8,-0.6,0,0,0,0,-1,4";

#[test]
fn in_every_technique_an_off_centre_picture_is_a_part_of_a_larger_one() {
    let folder = Folder::new();
    for technique in [
        "outline sample:knot.obj",
        "outline sample:knot.obj --method depth",
        "tessellate sample:pawn.obj",
        "voxelize --grid 24",
        "voxelize --grid 24 --shape spheres",
        "render --shading smooth",
        "render --shading smooth --algorithm gl",
    ] {
        let command = format!("rastrum {technique} {POSE} --background white");
        folder.run(&format!(
            "{command} --size 400x300 --intrinsics 500,420,200,150 -o whole.png"
        ));
        folder.run(&format!(
            "{command} --size 160x120 --intrinsics 500,420,20,100 -o part.png"
        ));
        let [whole, part] = ["whole.png", "part.png"].map(|name| folder.picture(name));
        let mut drawn = 0;
        let mut differing = 0;
        for index in 0..160 * 120 {
            let own = part.pixels()[index];
            let other = whole.pixels()[(index / 160 + 50) * 400 + index % 160 + 180];
            drawn += u32::from(own != [255; 4]);
            differing +=
                u32::from((0..3).any(|channel| own[channel].abs_diff(other[channel]) > 24));
        }
        assert!(
            drawn > 3000 && differing < drawn / 100,
            "{technique}: {differing} of {drawn}"
        );
    }
}

#[test]
fn bad_matrices_are_told_what_is_wrong() {
    let folder = Folder::new();
    for (flags, message) in [
        (
            "--extrinsics 1,0,0,0,0,1,0,0",
            "12 or 16 numbers, row by row, not 8",
        ),
        (
            "--extrinsics '[[2 0 0 0] [0 2 0 0] [0 0 2 5]]'",
            "not rigid: it scales",
        ),
        (
            "--intrinsics 0,500,320,240",
            "the focal lengths are 0 and 500",
        ),
    ] {
        folder.assert_fails(2, &format!("rastrum render {flags} --json"), message);
    }
    folder.ends(
        2,
        "rastrum render --intrinsics 500,500,320,240 --fov 30 --json",
    );
    let [_, warnings] = folder.ends(0, "rastrum render --intrinsics 500,500,320,240 --json");
    assert!(warnings.contains("1280x720 picture; give --size"));
}

#[test]
fn through_the_camera_in_the_json_depths_and_barycentrics_give_the_same_points() {
    let folder = Folder::new();
    folder
        .python("trimesh.creation.torus(1, 0.4).apply_translation([0.2, 0, 0.1]).export('a.ply')");
    let calibrated = format!("{POSE} --intrinsics 300,260,140.5,110");
    for camera in [
        &calibrated,
        "",
        "--view iso --ortho 1.5 --turn 30 --up z",
        "--frames 3 --orbit 25 --roll 9",
    ] {
        let arrays = "--ids i.npy --depth d.npy --barycentrics b.npy";
        folder.run(&format!(
            "rastrum render a.ply --size 320x240 {camera} {arrays} --json > camera.json"
        ));
        let script = "
import json
camera = json.load(open('camera.json'))
ids, depth, weights = (np.load(f'{name}.npy') for name in 'idb')
rows, columns = np.nonzero(np.isfinite(depth))
z = depth[rows, columns]
rays = np.linalg.solve(camera.get('intrinsics') or camera['parallel'], [columns + 0.5, rows + 0.5, np.ones(len(z))])
x, y = rays[:2] * (z if 'intrinsics' in camera else 1)
points = np.linalg.solve(camera['extrinsics'], [x, y, z, np.ones(len(z))])[:3].T
corners = trimesh.load('a.ply', process=False).triangles[ids[rows, columns]]
errors = np.linalg.norm(points - np.einsum('pc,pcx->px', weights[rows, columns], corners), axis=1)
assert len(errors) > 5000 and np.median(errors) < 3e-5 and np.quantile(errors, 0.99) < 1e-3, np.sort(errors)";
        folder.python(script);
    }
}

#[test]
fn every_drawn_result_names_its_camera() {
    let folder = Folder::new();
    for technique in [
        "outline -o a.svg",
        "outline",
        "tessellate",
        "voxelize --grid 8 -o a.png",
        "render",
    ] {
        let figures = folder.json(&format!(
            "rastrum {technique} --size 64x48 --intrinsics 50,40,30,20 {POSE}"
        ));
        assert_eq!(
            figures["intrinsics"].to_string(),
            "[[50.0,0.0,30.0],[0.0,40.0,20.0],[0.0,0.0,1.0]]"
        );
        assert!((figures["extrinsics"][2][3].as_f64().unwrap() - 4.0).abs() < 1e-12);
    }
    assert!(folder.json("rastrum voxelize --grid 8")["extrinsics"].is_null());
}

/// Two cameras of different sizes, that look at the origin from -z.
fn with_model() -> Folder {
    Folder::new()
        .with(
            "sparse/0/cameras.txt",
            "1 PINHOLE 80 60 70 60 35.5 30\n2 SIMPLE_RADIAL 40 50 45 20 25 0.1\n",
        )
        .with(
            "sparse/0/images.txt",
            "1 1 0 0 0 0 0 4 1 a.jpg\n\n2 0 0 0 1 0.5 0 3 2 {name}.jpg\n\n",
        )
}

#[test]
fn each_camera_of_a_file_gets_the_frame_of_its_matrices() {
    let folder = with_model();
    for technique in [
        "outline",
        "tessellate sample:pawn.obj",
        "voxelize --grid 16",
        "render",
    ] {
        let results = folder.json_lines(&format!(
            "rastrum {technique} --cameras . -o 'out/{{camera}}.png'"
        ));
        assert_eq!(
            [&results[0]["camera"], &results[1]["outputs"][0]],
            ["a", "out/{name}.png"]
        );
        let flags = "--size 80x60 --intrinsics 70,60,35.5,30 --extrinsics 1,0,0,0,0,1,0,0,0,0,1,4";
        folder.run(&format!("rastrum {technique} {flags} -o a.png"));
        assert!(
            folder.picture("a.png") == folder.picture("out/a.png"),
            "{technique}"
        );
        assert_eq!(folder.picture("out/{name}.png").size().to_array(), [40, 50]);
    }
    let results = folder.json_lines("rastrum render --cameras sparse/0/cameras.txt");
    assert!(results[0]["lens"].is_null() && results[1]["lens"]["model"] == "SIMPLE_RADIAL");
    let [_, errors] = folder.ends(2, "rastrum render --cameras . --depth a.npy");
    assert!(errors.contains("an output needs {camera}"));
}

#[test]
fn a_photograph_picks_its_camera_on_the_command_line_and_in_the_window() {
    let folder = with_model();
    folder.run("rastrum render --cameras . --size 160x200 -o 'photos/{camera}.png'");
    let command = "rastrum render --cameras . --reference 'photos/{name}.png'";
    let results = folder.json_lines(command);
    assert!(results[0]["differing_pixels"].is_null() && results[1]["differing_pixels"] == 0);
    let window = Window::open(folder, command);
    window.screenshot();
    assert!(window.command().contains(
        " --size 160x200 --intrinsics 180,180,80,100 --lens SIMPLE_RADIAL,0.1 --extrinsics -1,0,0,0.5,0,-1,0,0,0,0,1,3 "
    ));
    window.quit();
}

#[test]
fn the_window_does_not_take_the_size_of_a_camera() {
    for flags in [
        "--cameras .",
        "--size 4000x3000 --intrinsics 3000,3000,2000,1500",
    ] {
        let window = Window::open(with_model(), &format!("rastrum render {flags}"));
        assert_eq!(
            window.screenshot().size().x,
            1280 - Window::VIEW.x,
            "{flags}"
        );
        window.quit();
    }
}
