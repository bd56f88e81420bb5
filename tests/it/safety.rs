use std::fs::File;

use crate::support::{CUBE, Folder};

#[test]
fn every_limit_refuses_under_a_memory_cap() {
    let png_header = |side: u32| {
        let header = [
            &b"IHDR"[..],
            &side.to_be_bytes(),
            &side.to_be_bytes(),
            &[8, 6, 0, 0, 0],
        ]
        .concat();
        let crc = !header.iter().fold(!0u32, |crc, &byte| {
            (0..8).fold(crc ^ u32::from(byte), |crc, _| {
                (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320)
            })
        });
        [
            &b"\x89PNG\r\n\x1A\n\0\0\0\x0D"[..],
            &header,
            &crc.to_be_bytes(),
            b"\0\0\0\0IDAT\x35\xAF\x06\x1E",
        ]
        .concat()
    };
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("long.obj", format!("{CUBE}# {}\n", "x".repeat(17 << 20)))
        .with("wide.obj", format!("{CUBE}f{}\n", " 1".repeat(70_000)))
        .with("many.txt", "mesh cube.obj\n".repeat(1_000_001))
        .with("dense.obj", format!("{CUBE}{}", "f 1 2 3\n".repeat(20_000)))
        .with("vast.txt", "mesh dense.obj\n".repeat(60_000))
        .with(
            "liar.stl",
            [&[0; 80][..], &4_000_000_000u32.to_le_bytes(), &[0; 16]].concat(),
        )
        .with("liar.off", "OFF\n4000000000 1 0\n")
        .with("huge.png", png_header(60_000))
        .with("hollow.png", png_header(16_000));
    File::create(folder.path("huge.obj"))
        .unwrap()
        .set_len(9 << 30)
        .unwrap();
    for (code, command, message) in [
        (
            1,
            "info huge.obj",
            "bytes in a file is past the limit of 8589934592",
        ),
        (
            1,
            "info long.obj",
            "long.obj:15: 17825794 bytes in a line is past the limit of 16777216",
        ),
        (
            1,
            "info wide.obj",
            "wide.obj:15: 70000 corners in a face is past the limit of 65536",
        ),
        (
            1,
            "info many.txt",
            "many.txt:1000001: 1000001 instances is past the limit of 1000000",
        ),
        (
            1,
            "info vast.txt",
            "triangles in a scene is past the limit of 1000000000",
        ),
        (
            1,
            "info liar.stl",
            "triangles in a mesh is past the limit of 200000000",
        ),
        (
            1,
            "info liar.off",
            "vertices in a mesh is past the limit of 200000000",
        ),
        (
            1,
            "render cube.obj --json --texture huge.png",
            "huge.png: 60000 pixels along a side is past the limit of 16384",
        ),
        (
            1,
            "render cube.obj --json --texture hollow.png",
            "cannot hold a picture of 16000x16000",
        ),
        (
            2,
            "render cube.obj --json --size 20000x10",
            "past the limit of 16384",
        ),
        (
            1,
            "render cube.obj --json --size 9000x10 --samples 4",
            "with 4 samples a pixel, 18000 pixels",
        ),
        (
            1,
            "render cube.obj --json --size 16000x16000",
            "there is not enough memory",
        ),
        (
            1,
            "voxelize cube.obj --json --voxel-size 1e-9",
            "the limit is 16384 cells a side and 8.0 GiB",
        ),
        (
            1,
            "voxelize cube.obj --json --grid 4000 --device cpu",
            "there is not enough memory for the grid (7.5 GiB)",
        ),
    ] {
        folder.assert_fails(
            code,
            &format!("ulimit -v 1048576; rastrum {command} --threads 2"),
            message,
        );
    }
}

#[test]
fn an_output_never_overwrites_an_input() {
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("scene.txt", "mesh cube.obj\n");
    folder.run("rastrum render --size 8x8 -o a.png && ln -s cube.obj link.obj");
    for command in [
        "voxelize cube.obj -o ./cube.obj",
        "voxelize cube.obj -o link.obj",
        "voxelize cube.obj -o new/../cube.obj",
        "voxelize scene.txt -o cube.obj",
        "tessellate cube.obj -o '{name}.obj'",
        "render --texture a.png -o a.png",
        "render --reference a.png -o a.png",
        "compare a.png a.png -o a.png",
    ] {
        folder.assert_fails(1, &format!("rastrum {command}"), "this is an input");
    }
    assert_eq!(folder.text("cube.obj"), CUBE);
}

#[test]
fn a_bad_output_path_is_reported_before_the_input_is_read() {
    let folder = Folder::new().with("file", "").with("folder.png/x", "");
    folder.assert_fails(
        1,
        "rastrum render absent.obj -o file/a.png",
        "file/a.png: cannot write it: its folder is a file",
    );
    folder.assert_fails(
        1,
        "rastrum render absent.obj -o folder.png",
        "it is a folder",
    );
}

#[test]
fn a_full_disk_or_a_signal_leaves_the_old_output_and_nothing_else() {
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("out/a.xyz", "old");
    let write = "rastrum voxelize cube.obj --device cpu --grid 1000 --fill solid -o out/a.xyz";
    folder.assert_fails(
        1,
        &format!("trap '' XFSZ; ulimit -f 100; {write}"),
        "out/a.xyz: cannot write it: File too large",
    );
    for (signal, code) in [("TERM", 130), ("KILL", 137)] {
        let once_it_writes =
            "until (( $(awk '/^wchar/ { print $2 }' /proc/$!/io) > 1000000 )); do sleep 0.02; done";
        folder.ends(
            code,
            &format!("{write} & {once_it_writes}; kill -{signal} $!; wait $!"),
        );
    }
    assert_eq!(
        (folder.list("out"), folder.text("out/a.xyz")),
        (vec!["a.xyz".into()], "old".into())
    );
}

#[test]
fn a_closed_pipe_does_not_stop_the_work() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = folder
        .shell("rastrum render --algorithm all --size 8x8 -o '{algorithm}.png'")
        .stdout(writer)
        .status()
        .unwrap();
    assert!(status.success() && folder.list("").len() == 5);
}

#[test]
fn no_result_overwrites_another_under_any_name() {
    let folder = Folder::new().with("a.obj", CUBE).with("other/b.obj", CUBE);
    // The link plays a file system on which two names are one file.
    folder.run("mkdir out; ln -s a.binvox out/b.binvox");
    let [report, errors] = folder.ends(
        1,
        "rastrum voxelize a.obj other/b.obj --grid 4 -o 'out/{name}.binvox' --json",
    );
    assert!(report.lines().count() == 1 && errors.contains("the same file as out/a.binvox"));
    folder.assert_fails(
        1,
        "rastrum render a.obj --size 8x8 --ids x.npy --depth ./x.npy",
        "which holds another result",
    );
    folder.assert_fails(
        2,
        "rastrum voxelize a.obj -o y.npy --distance y.npy",
        "two different outputs",
    );
    folder.run("rastrum render a.obj --size 8x8 --ids z.npy --depth Z.npy -o a.png -o ./a.png --algorithm all");
}
