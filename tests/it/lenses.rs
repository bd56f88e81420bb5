//! Lenses on the command line.

use rastrum::Picture;

use crate::support::{CUBE, Folder};

const VIEW: &str =
    "cube.obj --size 200x150 --eye 0.9,0.8,1.9 --target 0.5,0.5,0.5 --background white";
const FISHEYE: &str = "--lens OPENCV_FISHEYE,130,120,100,75,-0.05,0.01,0,0";

fn mask_of(picture: &Picture) -> Vec<bool> {
    picture
        .pixels()
        .iter()
        .map(|pixel| pixel[..3] != [255; 3])
        .collect()
}

#[test]
fn every_technique_shows_the_model_where_the_lens_puts_it() {
    let folder = Folder::new().with("cube.obj", CUBE);
    let differing = |a: &str, b: &str| {
        let [a, b] = [a, b].map(|name| mask_of(&folder.picture(name)));
        a.iter().zip(b).filter(|(a, b)| **a != *b).count()
    };
    folder.run(&format!("rastrum render {VIEW} {FISHEYE} -o exact.png"));
    folder.run(&format!(
        "rastrum render {VIEW} {FISHEYE} --distortion off -o off.png"
    ));
    folder.run(&format!(
        "rastrum render {VIEW} --intrinsics 130,120,100,75 -o pinhole.png"
    ));
    assert!(folder.picture("off.png") == folder.picture("pinhole.png"));
    assert!(differing("exact.png", "pinhole.png") > 2000);
    for technique in [
        "render --algorithm gl",
        "outline --width 1",
        "tessellate --level 1",
    ] {
        let [_, warnings] =
            folder.ends(0, &format!("rastrum {technique} {VIEW} {FISHEYE} -o a.png"));
        assert!(warnings.contains("resampled for the lens"), "{warnings}");
        // The rim is 450 pixels long, and resampling blurs it by one.
        assert!(differing("exact.png", "a.png") < 700, "{technique}");
    }

    folder.run(&format!("rastrum render {VIEW} {FISHEYE} --depth cpu.npy"));
    folder.run(&format!("rastrum render {VIEW} {FISHEYE} --algorithm gl --depth gl.npy -o a.png && cmp cpu.npy gl.npy"));
}

#[test]
fn vector_lines_bend_along_the_models_rim() {
    let folder = Folder::new().with("cube.obj", CUBE);
    folder.run(&format!("rastrum render {VIEW} {FISHEYE} -o model.png"));
    folder.run(&format!(
        "rastrum outline {VIEW} {FISHEYE} --show-drawing --width 3 -o lines.png"
    ));
    let [model, lines] = ["model.png", "lines.png"].map(|name| mask_of(&folder.picture(name)));
    let is_on_the_rim = |&index: &usize| index % 200 > 0 && model[index] != model[index - 1];
    let rim: Vec<usize> = (0..model.len()).filter(is_on_the_rim).collect();
    assert!(rim.len() > 200 && rim.iter().all(|&index| lines[index]));
}

#[test]
fn a_lens_that_cannot_be_drawn_whole_is_warned_of_and_a_doubled_one_refused() {
    let folder = Folder::new().with("cube.obj", CUBE);
    for (flags, warning) in [
        (
            "--lens SIMPLE_RADIAL,100,100,75,-0.5",
            "the SIMPLE_RADIAL lens folds over within the picture",
        ),
        (
            "--lens FISHEYE,50,50,100,75",
            "sees 90° or more from its axis",
        ),
        (
            "--lens FISHEYE --inspect nodes",
            "are shown without the lens",
        ),
    ] {
        let [_, warnings] = folder.ends(0, &format!("rastrum render {VIEW} {flags} -o a.png"));
        assert!(warnings.contains(warning), "{warnings}");
    }
    folder.assert_fails(
        2,
        &format!("rastrum render {VIEW} {FISHEYE} --fov 30 -o a.png"),
        "give it only its coefficients",
    );
}
