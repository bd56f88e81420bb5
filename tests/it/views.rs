//! Saved views on the command line.

use crate::support::{CUBE, Folder};

const TINT: &str = "uniform sampler2D paper;\nuniform float share;\n\
    void mainImage(out vec4 color, in vec2 place) {\n\
    color = mix(texture(color_buffer, uv), texture(paper, uv), share);\n}\n";

fn with_work() -> Folder {
    let folder = Folder::new()
        .with("work/models/a cube.obj", CUBE)
        .with("work/tint.frag", TINT);
    folder.run("rastrum render --size 8x8 -o work/paper.png && rastrum shaders work/glsl");
    folder
}

#[test]
fn a_view_draws_the_same_picture_after_its_folder_is_moved() {
    for flags in [
        "outline 'models/a cube.obj' --hidden --width 3 --view iso --glsl glsl",
        "tessellate --original --level 7 --turn 20",
        "voxelize 'models/a cube.obj' --original --grid 6 --step 5 --inspect step --eye 3,2,4",
        "render 'models/a cube.obj' --original --algorithm interval --step 40 --pixel-rows 24 --pixel 9,9",
        "render sample:knot.obj --texture paper.png --pass tint.frag --uniform paper=paper.png --uniform share=0.3",
        "render --program sample:shaders/lit --intrinsics 90,90,40,30",
    ] {
        let folder = with_work();
        folder.run(&format!(
            "cd work && rastrum {flags} --size 96x64 -o ../before.png --save-view views/v.rastrum"
        ));
        let (technique, _) = flags.split_once(' ').unwrap();
        let [_, warnings] = folder.ends(
            0,
            &format!("mv work moved && rastrum {technique} moved/views/v.rastrum -o after.png"),
        );
        assert!(
            folder.picture("before.png") == folder.picture("after.png"),
            "{flags}"
        );
        assert_eq!(warnings, "");
        assert!(folder.text("moved/views/v.rastrum").lines().count() < 14);
    }
}

#[test]
fn flags_overrule_a_view_and_whatever_in_it_would_stand_in_their_way() {
    let folder = Folder::new();
    for (technique, saved, flags, same_as) in [
        (
            "render",
            "--shading id --eye 1,2,3",
            "--shading depth",
            "--shading depth --eye 1,2,3",
        ),
        (
            "render",
            "--eye 1,2,3 --target 0,0,1",
            "--view top",
            "--view top",
        ),
        (
            "render",
            "--ortho 2 --roll 9",
            "--fov 30",
            "--fov 30 --roll 9",
        ),
        (
            "render",
            "--intrinsics 90,90,40,30",
            "--size 192x128",
            "--intrinsics 180,180,80,60 --size 192x128",
        ),
        (
            "render",
            "--algorithm interval",
            "--original",
            "--algorithm interval --original",
        ),
        ("voxelize", "--voxel-size 0.3", "--grid 9", "--grid 9"),
    ] {
        folder.run(&format!(
            "rastrum {technique} --size 96x64 {saved} --save-view v.rastrum"
        ));
        folder.run(&format!("rastrum {technique} v.rastrum {flags} -o a.png"));
        folder.run(&format!(
            "rastrum {technique} --size 96x64 {same_as} -o b.png"
        ));
        assert!(
            folder.picture("a.png") == folder.picture("b.png"),
            "{saved} and {flags}"
        );
    }
}

#[test]
fn a_views_reference_is_compared_as_it_was() {
    let folder = Folder::new();
    folder.run("rastrum render --size 40x30 --shading id -o theirs.png");
    let before = folder.json(
        "rastrum render --reference theirs.png --coverage --tolerance 3 --save-view v.rastrum",
    );
    let after = folder.json("rastrum render v.rastrum");
    assert!(before["agreement"].is_number() && before["agreement"] == after["agreement"]);
}

#[test]
fn a_view_that_cannot_be_used_is_refused_with_the_reason() {
    let folder = Folder::new().with(
        "bad.rastrum",
        "rastrum-view 1\ntechnique render\nfov wide\nend\n",
    );
    folder.run("rastrum voxelize --save-view v.rastrum");
    for (code, command, message) in [
        (1, "render bad.rastrum -o a.png", "bad.rastrum:3: 'fov': "),
        (1, "bad.rastrum", "bad.rastrum:3: 'fov': "),
        (
            2,
            "render v.rastrum -o a.png",
            "this is a view of voxelize; open it with `rastrum voxelize`",
        ),
        (
            2,
            "voxelize v.rastrum sample:pawn.obj --json",
            "has to be the only file",
        ),
        (2, "render --save-view v.txt", "has to end in .rastrum"),
        (
            1,
            "render absent.obj --save-view w.rastrum",
            "absent.obj: cannot read it",
        ),
    ] {
        folder.assert_fails(code, &format!("rastrum {command}"), message);
    }
    assert_eq!(folder.list(""), ["bad.rastrum", "v.rastrum"]);
}
