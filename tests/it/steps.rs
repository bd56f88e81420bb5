//! `--step` and what goes with it: tables, picked pixels, large pixels and legends.

use rastrum::glam::uvec2;
use serde_json::json;

use crate::support::{Folder, number, pixel_at};

const DOZEN: &str = "rastrum render sample:dozen.obj --original --view front --size 120x80";

#[test]
fn each_original_runs_from_nothing_to_its_unwatched_result_in_the_steps_that_the_json_gives() {
    let folder = Folder::new();
    let renderers = ["scanline", "interval", "hzb", "octree --leaf-size 2"]
        .map(|name| format!("{DOZEN} --algorithm {name} -o out.png --ids out.npy"));
    let voxelizers = ["", "--method single-axis", "--fill solid"].map(|flags| format!("rastrum voxelize sample:pawn.obj --original --grid 16 --size 120x80 {flags} -o out.png -o out.npy"));
    for command in renderers.iter().chain(&voxelizers) {
        let at = |flags: &str| {
            let [json, warnings] = folder.ends(0, &format!("{command} {flags} --json"));
            assert_eq!(warnings, "", "{command} {flags}");
            let steps = number(&serde_json::from_str(&json).unwrap(), "steps") as u32;
            (steps, folder.picture("out.png"), folder.read("out.npy"))
        };
        let unwatched = at("");
        let steps = unwatched.0;
        assert!(at(&format!("--step {steps}")) == unwatched, "{command}");

        let (count, picture, array) = at("--step 0");
        assert_eq!(count, steps, "{command}");
        let [red, green, blue, _] = picture.pixels()[0];
        assert!(red < 30 && [green, blue] == [red; 2], "{command}");
        assert!(
            picture
                .pixels()
                .iter()
                .all(|pixel| *pixel == picture.pixels()[0]),
            "{command}"
        );
        let values = &array[128..];
        assert!(
            values.iter().all(|&byte| byte == 0) || values.iter().all(|&byte| byte == 0xFF),
            "{command}"
        );

        let (_, early, _) = at(&format!("--step {}", steps.div_ceil(5)));
        assert!(early != picture && early != unwatched.1, "{command}");
    }
}

#[test]
fn the_voxelizer_after_some_triangles_has_the_cells_of_a_mesh_of_only_those() {
    let vertices = "v 0 0 0\nv 4 1 0\nv 1 4 1\nv 4 4 4\nv 0 3 4\n";
    let folder = Folder::new()
        .with("two.obj", format!("{vertices}f 1 2 3\nf 1 4 5\n"))
        .with(
            "three.obj",
            format!("{vertices}f 1 2 3\nf 1 4 5\nf 2 3 4\n"),
        );
    folder.run("rastrum voxelize two.obj --original --grid 12 -o two.npy");
    let json = folder.json("rastrum voxelize three.obj --original --grid 12 --step 2 -o three.npy");
    assert_eq!(folder.read("two.npy"), folder.read("three.npy"));
    // The second triangle's normal is (4, -16, 12).
    let facings = json["tables"]["cameras"]["rows"].as_array().unwrap();
    for (row, component) in facings.iter().zip([4.0, 16.0, 12.0]) {
        assert!((number(row, "facing") - component / 416f64.sqrt()).abs() < 1e-6);
    }
    assert_eq!(
        (facings.len(), &json["step"], &json["steps"]),
        (3, &json!(2), &json!(3))
    );
}

#[test]
fn a_picked_pixel_lists_every_triangle_over_it_from_near_to_far() {
    let triangle =
        |z: i32, corners: &str| format!("v -9 -9 {z}\nv 9 -9 {z}\nv 0 9 {z}\nf {corners}\n");
    let mesh = [
        triangle(-2, "-3 -2 -1"),
        triangle(0, "-3 -2 -1"),
        triangle(-1, "-3 -2 -1"),
        triangle(1, "-1 -2 -3"),
    ];
    let folder = Folder::new().with("a.obj", mesh.concat());
    let command = "rastrum render a.obj --eye 0,0,5 --target 0,0,0 --size 32x32 --cull back --algorithm hzb --form original --pixel 16,16";
    for (flags, fates) in [
        ("", ["back-facing", "shown", "occluded", "drawn"]),
        (
            "--order near-first",
            ["back-facing", "shown", "occluded", "occluded"],
        ),
        (
            "--step 1",
            ["not reached", "not reached", "not reached", "shown"],
        ),
        (
            "--algorithm scanline --form tuned",
            ["back-facing", "shown", "drawn", "drawn"],
        ),
    ] {
        let json = folder.json(&format!("{command} {flags} -o a.png"));
        let rows = json["tables"]["pixel"]["rows"].as_array().unwrap();
        let found: Vec<_> = rows
            .iter()
            .map(|row| {
                (
                    number(row, "triangle"),
                    (1e3 * number(row, "depth")).round() / 1e3,
                    row["fate"].as_str().unwrap(),
                )
            })
            .collect();
        assert_eq!(
            found,
            [
                (3.0, 4.0, fates[0]),
                (1.0, 5.0, fates[1]),
                (2.0, 6.0, fates[2]),
                (0.0, 7.0, fates[3])
            ],
            "{flags}"
        );
    }
}

#[test]
fn large_pixels_are_those_of_a_small_picture() {
    let folder = Folder::new();
    folder.run(&format!(
        "{DOZEN} --size 30x20 -o small.png --depth small.npy"
    ));
    folder.run(&format!(
        "{DOZEN} --size 300x200 --pixel-rows 20 -o large.png --depth large.npy"
    ));
    assert_eq!(folder.read("small.npy"), folder.read("large.npy"));
    let [small, large] = ["small.png", "large.png"].map(|name| folder.picture(name));
    for (index, &pixel) in (0..).zip(small.pixels()) {
        let corner = 10 * uvec2(index % 30, index / 30);
        assert_eq!(pixel_at(&large, corner + 7), pixel);
        assert_ne!(pixel_at(&large, corner), pixel, "the grid is drawn");
    }
}

#[test]
fn a_legend_is_added_at_the_right_and_leaves_the_picture_as_it_is() {
    let folder = Folder::new();
    for flags in [
        "--algorithm hzb --inspect pyramid",
        "--algorithm interval --inspect step --step 900",
        "--shading depth",
    ] {
        folder.run(&format!("{DOZEN} --size 600x540 {flags} -o plain.png"));
        folder.run(&format!(
            "{DOZEN} --size 600x540 {flags} --legend -o figure.png"
        ));
        let [plain, figure] = ["plain.png", "figure.png"].map(|name| folder.picture(name));
        let mut lettered = 0;
        for (row, expected) in figure
            .pixels()
            .chunks(figure.size().x as usize)
            .zip(plain.pixels().chunks(600))
        {
            assert!(row[..600] == *expected);
            lettered += row[600..].iter().filter(|pixel| pixel[0] > 200).count();
        }
        assert!(lettered > 100, "{flags}");
    }
}

#[test]
fn flags_of_steps_that_are_given_in_vain_say_so() {
    let folder = Folder::new();
    for (flags, warning) in [
        (
            "--step 3",
            "--step has no effect here: it needs --form original",
        ),
        (
            "--original --algorithm hzb --step 13",
            "--step 13 is past the last step, which is 12",
        ),
        (
            "--original --order shuffled",
            "--order has no effect here: it needs --algorithm hzb",
        ),
        ("--legend", "--legend has no effect here"),
        (
            "--inspect row",
            "octree has no row to inspect, so this shows what scanline would have",
        ),
        (
            "--pixel 40,0",
            "--pixel 40,0 is outside the picture's 40x30 pixels",
        ),
    ] {
        let [_, warnings] = folder.ends(
            0,
            &format!("rastrum render sample:dozen.obj --size 40x30 {flags} -o a.png"),
        );
        assert!(
            warnings.contains(warning) && warnings.lines().count() == 1,
            "{warnings}"
        );
    }
    folder.assert_fails(
        2,
        "rastrum render --film 3 -o a.gif",
        "--film follows the steps of an original",
    );
}

#[test]
#[ignore = "needs ../shared"]
fn near_first_the_simple_mode_culls_two_fifths_of_the_bunny() {
    let command =
        "rastrum render $SHARED/models/bunny_5k.obj --original --algorithm hzb --order near-first";
    assert!(number(&Folder::new().json(command)["culled"], "occluded") >= 0.4 * 5000.0);
}
