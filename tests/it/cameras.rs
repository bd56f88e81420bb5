//! Calibrated cameras.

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
        (
            "--intrinsics 500,500,320,240 --fov 30",
            "cannot be used with",
        ),
    ] {
        folder.assert_fails(2, &format!("rastrum render {flags} --json"), message);
    }
    let [_, warnings] = folder.ends(0, "rastrum render --intrinsics 500,500,320,240 --json");
    assert!(warnings.contains("1280x720 picture; give --size"));
}
