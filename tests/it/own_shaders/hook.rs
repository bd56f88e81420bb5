//! `hook/displace.glsl`.

use super::{edit, with_models};
use crate::support::{Folder, number};

fn with_hook(position: &str) -> Folder {
    let folder = with_models();
    folder.run("rastrum shaders glsl");
    edit(
        &folder,
        "glsl/hook/displace.glsl",
        "return position;",
        &format!("return {position};"),
    );
    edit(
        &folder,
        "glsl/hook/displace.glsl",
        "uniform float model_size;",
        "uniform float model_size, time;",
    );
    folder
}

#[test]
fn every_technique_gives_what_it_gives_for_a_file_that_was_moved() {
    let folder = with_hook("position + vec3(0.5 * position.y, 0, 0)");
    let sheared = folder
        .text("cube.obj")
        .replace("v 1 1 ", "v 1.5 1 ")
        .replace("v 0 1 ", "v 0.5 1 ");
    folder.write("sheared.obj", sheared);
    for (command, ending) in [
        ("outline", "png"),
        ("outline --original", "png"),
        ("outline --hidden", "svg"),
        ("tessellate", "png"),
        ("tessellate", "stl"),
        ("voxelize --grid 12", "binvox"),
        ("render --shading smooth", "png"),
    ] {
        let command = format!("rastrum {command} --size 96x96 --eye 2,3,5 --target 0.5,0.5,0.5");
        folder.run(&format!("{command} cube.obj --glsl glsl -o hooked.{ending} && {command} sheared.obj -o moved.{ending}"));
        assert!(
            folder.read(&format!("hooked.{ending}")) == folder.read(&format!("moved.{ending}")),
            "{command}"
        );
    }
}

#[test]
fn moving_along_the_normals_opens_no_crack_at_creases_or_seams() {
    let folder = with_hook("position + 0.02 * model_size * (1.0 + uv.x) * normal");
    for sample in ["nozzle", "knot"] {
        folder.run(&format!(
            "rastrum tessellate sample:{sample}.obj --level 1 --glsl glsl -o out.stl"
        ));
        let [before, after] = [format!("sample:{sample}.obj"), "out.stl".into()]
            .map(|file| folder.json(&format!("rastrum info {file}")));
        assert_eq!(
            after["boundary_edges"], before["boundary_edges"],
            "{sample}"
        );
        assert!(
            number(&after, "area") > 1.02 * number(&before, "area"),
            "{sample}"
        );
    }
}

#[test]
fn the_files_normals_turn_with_the_surface() {
    let folder = with_hook("vec3(position.x, -position.z, position.y)");
    folder.write(
        "up.obj",
        "v -1 0 1\nv 1 0 1\nv 0 0 -1\nvn 0 1 0\nf 1//1 2//1 3//1\n",
    );
    folder.run(
        "rastrum render up.obj --glsl glsl --eye 0,0,5 --target 0,0,0 --size 9x9 --normals n.npy",
    );
    assert_eq!(folder.python("import numpy as np; print(np.allclose(np.load('n.npy')[4, 4], [0, 0, 1], atol=1e-5))").trim(), "True");
}

#[test]
fn the_hook_follows_time() {
    let folder = with_hook("position + vec3(0, 0, time)");
    folder.run("rastrum render cube.obj --glsl glsl --eye 0.5,0.5,9 --target 0.5,0.5,0 --size 9x9 --frames 3 --fps 2 --depth {frame}.npy");
    let depths = folder.python("import numpy as np; print(*(round(float(np.load(f'000{i}.npy')[4, 4]), 3) for i in range(3)))");
    assert_eq!(depths.trim(), "8.0 7.5 7.0");
}

#[test]
fn a_position_that_is_not_finite_is_an_error() {
    let folder = with_hook("position / position.x");
    folder.assert_fails(
        1,
        "rastrum outline cube.obj --glsl glsl -o out.svg",
        "which is not finite",
    );
}
