//! What goes wrong around a job: memory, standard output, hang-ups, and files that belong together.

use rastrum::glam::uvec2;
use rastrum::{Color, Picture};

use crate::support::{CUBE, Folder};

fn with_cube() -> Folder {
    Folder::new().with("cube.obj", CUBE)
}

/// A square for each of `count` materials. `maps` gives the lines of one material, from its number.
fn with_materials(count: usize, maps: impl Fn(usize) -> String) -> Folder {
    let mut obj = "mtllib in.mtl\nvt 0 0\nvt 1 0\nvt 1 1\n".to_owned();
    let mut library = String::new();
    for index in 0..count {
        library += &format!(
            "newmtl m{index}\nKd 1 1 {}\n{}\n",
            index as f32 / 100.0,
            maps(index)
        );
        obj += &format!(
            "usemtl m{index}\nv 0 0 {index}\nv 1 0 {index}\nv 1 1 {index}\nf -3/1 -2/2 -1/3\n"
        );
    }
    let folder = Folder::new().with("in.obj", obj).with("in.mtl", library);
    let mut picture = Picture::new(uvec2(8, 8), Color::rgb(200, 100, 0)).unwrap();
    picture.pixels_mut()[0][3] = 0;
    picture.save(folder.path("leaf.png")).unwrap();
    folder
}

#[test]
fn a_job_that_cannot_fit_fails_with_the_size_that_it_needs() {
    let folder = with_cube()
        .with(
            "knot.obj",
            include_str!("../../media/knot.obj").replace("mtllib knot.mtl\nusemtl rope\n", ""),
        )
        .with("many.txt", "mesh knot.obj\nend\n".repeat(20_000));
    for (command, message) in [
        (
            "voxelize cube.obj --grid 1200 --distance out.npy",
            "for the distances (6.6 GiB)",
        ),
        (
            "voxelize cube.obj --grid 1200 --band 60 --distance out.vdb",
            "for the distances in the band (",
        ),
        (
            "voxelize many.txt --grid 8 --distance out.npy",
            "for the triangles that distances are measured from (",
        ),
    ] {
        let line = format!("ulimit -v 1048576; rastrum {command} --threads 2");
        folder.assert_fails(1, &line, &format!("there is not enough memory {message}"));
    }
    assert_eq!(folder.list("."), ["cube.obj", "knot.obj", "many.txt"]);
}

#[test]
fn memory_that_runs_out_bit_by_bit_is_an_error_and_no_abort() {
    let nodes = "{},".repeat(900_000);
    let folder = Folder::new().with(
        "a.gltf",
        format!(r#"{{"asset": {{"version": "2.0"}}, "nodes": [{nodes} {{}}]}}"#),
    );
    folder.assert_fails(
        1,
        "ulimit -v 300000; rastrum info a.gltf --threads 1",
        "there is not enough memory",
    );
}

#[test]
fn a_gltf_with_too_many_nodes_is_refused_before_they_are_built() {
    let nodes = "{},".repeat(5_000_000);
    let folder = Folder::new().with(
        "a.gltf",
        format!(r#"{{"asset": {{"version": "2.0"}}, "nodes": [{nodes} {{}}]}}"#),
    );
    let line = "ulimit -v 300000; rastrum info a.gltf --threads 1";
    folder.assert_fails(
        1,
        line,
        "a.gltf: 5000001 nodes is past the limit of 1000000",
    );
}

#[test]
fn a_failed_write_to_standard_output_is_an_error_and_a_closed_pipe_is_none() {
    let folder = with_cube();
    for command in [
        "info cube.obj --json",
        "render cube.obj --size 8x8 -o a.png",
        "--help",
        "completions bash",
    ] {
        folder.assert_fails(
            1,
            &format!("rastrum {command} >/dev/full"),
            "standard output: cannot write to it: No space",
        );
        // The pipe has lost its only reader before the program starts.
        let closed = "rm -f pipe; mkfifo pipe; exec 3<>pipe 4>pipe 3<&-";
        assert_eq!(
            folder.ends(0, &format!("{closed}; rastrum {command} >&4")),
            ["", ""]
        );
    }
    assert!(folder.path("a.png").exists());
}

#[test]
fn nohup_protects_a_run_from_a_hang_up() {
    // Opening the pipe returns once the program reads it, and so has its signal handlers.
    let hang_up = "info pipe.obj --json >out.json 2>&1 </dev/null & exec 3>pipe.obj; kill -HUP $!; sleep 0.5; cat cube.obj >&3; exec 3>&-; wait $!";
    let folder = with_cube();
    folder.run("mkfifo pipe.obj");
    folder.run(&format!("nohup rastrum {hang_up}"));
    assert!(folder.text("out.json").contains(r#""triangles":12"#));
    folder.ends(130, &format!("env --default-signal=HUP rastrum {hang_up}"));
}

#[test]
fn an_obj_that_cannot_be_written_leaves_none_of_its_side_files() {
    let folder = with_materials(3, |_| "map_Kd leaf.png".into());
    let export = "rastrum tessellate in.obj --level 32 -o out/model.obj";
    folder.assert_fails(
        1,
        &format!("trap '' XFSZ; ulimit -f 40; MESA_SHADER_CACHE_DISABLE=true {export}"),
        "model.obj: cannot write it",
    );
    assert_eq!(folder.list("out"), [""; 0]);
    folder.run(export);
    assert_eq!(
        folder.list("out"),
        ["model.mtl", "model.obj", "model_1.png"]
    );
}

#[test]
fn a_texture_that_fifty_materials_share_is_written_once() {
    let folder = with_materials(50, |index| {
        format!("map_Kd copy{}.png\nmap_d leaf.png", index % 2)
    });
    folder.run("cp leaf.png copy0.png && cp leaf.png copy1.png && rastrum tessellate in.obj --level 1 -o out/model.obj");
    assert_eq!(
        folder.list("out"),
        ["model.mtl", "model.obj", "model_1.png", "model_2.png"]
    );
    assert_eq!(
        folder
            .text("out/model.mtl")
            .matches("map_d model_2.png")
            .count(),
        50
    );
}

#[test]
fn a_texture_that_turns_out_damaged_when_it_is_drawn_is_warned_of_then() {
    let folder = with_materials(1, |_| "map_Kd leaf.png".into());
    folder.python(
        "import struct, zlib
old = open('leaf.png', 'rb').read()
data = b'IDAT' + b'not deflate' * 9
open('leaf.png', 'wb').write(old[:33] + struct.pack('>I', len(data) - 4) + data + struct.pack('>I', zlib.crc32(data)) + old[-12:])",
    );
    assert_eq!(folder.ends(0, "rastrum render in.obj --depth z.npy")[1], "");
    let [_, warnings] = folder.ends(0, "rastrum render in.obj -o a.png");
    assert!(
        warnings.lines().count() == 1
            && warnings.contains("skipped a texture: leaf.png: the picture is damaged"),
        "{warnings}"
    );
}
