//! Scenes with enough instances to be drawn together.

use std::fmt::Write;

use crate::support::{CUBE, Folder, number};

/// Two meshes in turn, some coloured, some mirrored and some stretched. One is half glass.
fn crowd() -> Folder {
    let mut scene = String::new();
    for index in 0..150 {
        let mesh = ["cube.obj", "glass.obj"][index % 2];
        writeln!(scene, "mesh {mesh}").unwrap();
        if index % 3 == 0 {
            writeln!(scene, "color {} 0.4 0.2", index as f32 / 150.0).unwrap();
        }
        let [x, y] = [index % 15, index / 15].map(|place| 2.5 * place as f32);
        writeln!(scene, "translate {x} {y} {}", index % 7).unwrap();
        writeln!(scene, "rotate {} 1 2 3", 17 * index).unwrap();
        if index % 5 == 0 {
            writeln!(scene, "scale -1 1.4 0.7").unwrap();
        }
        writeln!(scene, "end").unwrap();
    }
    let glass = CUBE.replace("f 1 2 6 5", "usemtl glass\nf 1 2 6 5");
    Folder::new()
        .with("cube.obj", CUBE)
        .with("glass.obj", format!("mtllib glass.mtl\n{glass}"))
        .with("glass.mtl", "newmtl glass\nKd 0.2 0.4 1\nd 0.5\n")
        .with("crowd.txt", scene)
}

#[test]
fn instances_look_the_same_drawn_together_as_one_by_one() {
    let folder = crowd();
    // An edited shader gets one instance at a time.
    folder.run("rastrum shaders all; cp -r all lines");
    folder.run("echo '// edited' | tee -a all/common/transform.glsl lines/outline/line.frag");
    for (command, edited) in [
        ("outline --hidden", "all"),
        ("outline --hidden", "lines"),
        ("outline --frozen-eye 40,0,30 --shading flat", "all"),
        (
            "outline --method candidate-quads --width 0.1 --light report --frozen-eye 40,0,30",
            "all",
        ),
        (
            "tessellate --edge-pixels 6 --crease 100 --frozen-eye 30,0,20",
            "all",
        ),
        ("voxelize --show-mesh", "all"),
        ("render --algorithm gl --shading smooth --cull back", "all"),
        ("render --algorithm gl --shading id", "all"),
    ] {
        let command = format!("rastrum {command} crowd.txt --size 480x360");
        folder.run(&format!("{command} --glsl {edited} -o single.png"));
        let figures = folder.json(&format!("{command} --reference single.png -o together.png"));
        assert!(
            number(&figures, "agreement") > 0.9999,
            "{command}: {figures}"
        );
        let picture = folder.picture("together.png");
        let pixels = picture.pixels();
        let covered = pixels.iter().filter(|&pixel| *pixel != pixels[0]).count();
        assert!(covered > pixels.len() / 20, "{command}");
    }
}

#[test]
fn instances_that_are_drawn_together_keep_their_triangles_numbers() {
    let folder = crowd();
    folder.run("rastrum render crowd.txt --ids cpu.npy; rastrum render crowd.txt --algorithm gl --ids gl.npy");
    let script = "a, b = np.load('cpu.npy'), np.load('gl.npy'); print((a != b).mean() < 0.001, len(np.unique(a // 12)))";
    assert_eq!(folder.python(script).trim(), "True 151");
}
