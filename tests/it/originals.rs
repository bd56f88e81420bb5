//! Against what the five original programs drew. `--nocapture` prints the figures.

use rastrum::Picture;

use crate::support::{Folder, ROOT, number};

fn reference(name: &str) -> Picture {
    Picture::load(format!("{ROOT}/../shared/reference/{name}")).unwrap()
}

fn overlap(a: impl Iterator<Item = bool>, b: impl Iterator<Item = bool>) -> f64 {
    let (both, either) = a.zip(b).fold((0, 0), |(both, either), (a, b)| {
        (both + u32::from(a && b), either + u32::from(a || b))
    });
    f64::from(both) / f64::from(either)
}

fn overlap_of(pictures: [Picture; 2], counts: fn(&[u8; 4]) -> bool) -> f64 {
    overlap(
        pictures[0].pixels().iter().map(counts),
        pictures[1].pixels().iter().map(counts),
    )
}

/// Holds a share to within a tenth of a percent of the percentage that `docs/originals.md` gives for it.
#[track_caller]
fn assert_as_documented(what: &str, share: f64, percent: f64) {
    let found = 100.0 * share;
    println!("{what}: {found:.2}%");
    assert!(
        (found - percent).abs() <= 0.1,
        "{what}: {found:.2}%, not {percent}%"
    );
    let page = include_str!("../../docs/originals.md");
    let spellings = [format!(" {percent}%"), format!(" {percent:.1}%")];
    assert!(
        spellings.iter().any(|figure| page.contains(figure)),
        "{what}: the page lacks {percent}%"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn outlines() {
    let folder = Folder::new();
    for (turn, agreement, line_overlap) in [(0, 99.8, 98.0), (60, 99.7, 97.6)] {
        let files =
            "$O/bs_ears.obj --texture $O/ogre_diffuse.tga --normal-map $O/ogre_normalmap.tga";
        let figures = folder.json(&format!("O=$SHARED/reference/outline; rastrum outline {files} --original --turn {turn} --reference $O/turn{turn}.png -o a.png"));
        assert_eq!(
            ["vertices", "triangles", "edges", "boundary_edges"].map(|name| number(&figures, name)),
            [379_025.0, 159_536.0, 59_840.0, 112.0]
        );
        assert_as_documented(
            "outline agreement",
            number(&figures, "agreement"),
            agreement,
        );
        let pictures = [
            folder.picture("a.png"),
            reference(&format!("outline/turn{turn}.png")),
        ];
        assert_as_documented(
            "outline line overlap",
            overlap_of(pictures, |&[r, g, b, _]| r > 180 && g < 90 && b > 180),
            line_overlap,
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn subdivision() {
    for (name, flags, agreement) in [
        ("level5_start", "", 99.9),
        ("level12_close", "--level 12 --eye 0,0,2.6", 100.0),
        (
            "level12_turn140",
            "--level 12 --eye 0,0,2.6 --turn 140",
            100.0,
        ),
    ] {
        let figures = Folder::new().json(&format!("rastrum tessellate --original {flags} --reference $SHARED/reference/tessellate/{name}.png"));
        assert_as_documented(name, number(&figures, "agreement"), agreement);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn voxelization() {
    let folder = Folder::new();
    let figures = folder.json("cp $SHARED/reference/voxel/spot_step0.02.npy b.npy; rastrum voxelize $SHARED/models/spot.obj --original --voxel-size 0.02 -o a.npy");
    assert_eq!(figures["dims"], serde_json::json!([48, 85, 86]));
    let [ours, theirs] = ["a.npy", "b.npy"].map(|name| {
        folder
            .read(name)
            .into_iter()
            .rev()
            .take(48 * 85 * 86)
            .map(|cell| cell == 1)
    });
    assert_as_documented("voxel overlap", overlap(ours, theirs), 99.97);
}

/// Each scene with its camera, and its documented agreement and overlap.
const SCENES: [(&str, &str, [f64; 2]); 2] = [
    ("chaos", "--eye 0,3.5,8.5 --target 0,3.5,0", [92.2, 99.6]),
    (
        "so_many",
        "--eye 3.5,1.8,12 --target 3.5,1.8,0",
        [85.4, 98.6],
    ),
];

#[test]
#[ignore = "needs ../shared"]
fn interval_scanline() {
    for (name, camera, documented) in SCENES {
        let command = format!(
            "I=$SHARED/reference/interval; rastrum render $I/assets/{name}.txt --algorithm interval --cull back --shading flat {camera} --reference $I/{name}.png"
        );
        let figures = Folder::new().json(&command);
        for (field, percent) in ["agreement", "overlap"].into_iter().zip(documented) {
            assert_as_documented(&format!("{name} {field}"), number(&figures, field), percent);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn z_buffers() {
    let folder = Folder::new();
    folder.run("python3 -B $SHARED/tools/bench_meshes.py . 5k");
    for (algorithm, percent) in [("scanline", 99.0), ("octree", 99.2)] {
        folder.run(&format!("rastrum render 5k.obj --algorithm {algorithm} --shading id --background white --eye 0,0,1.8 --target 0,0,0 -o a.png"));
        let pictures = [
            folder.picture("a.png"),
            reference(&format!("zbuffer/5k_near_{algorithm}.jpg")),
        ];
        assert_as_documented(
            algorithm,
            overlap_of(pictures, |pixel| pixel.iter().any(|&level| level < 215)),
            percent,
        );
    }
}

fn assert_originals_agree(folder: &Folder, view: &str) {
    for cull in ["none", "back"] {
        let command =
            format!("rastrum render {view} --cull {cull} --repair off --frames 2 --orbit 1");
        folder.run(&format!("{command} --ids tuned.npy && {command} --original --algorithm all --ids 'original-{{algorithm}}.npy'"));
        for algorithm in ["scanline", "interval", "hzb", "octree"] {
            let original = folder.read(&format!("original-{algorithm}.npy"));
            assert!(
                original == folder.read("tuned.npy"),
                "{algorithm} on {view}, --cull {cull}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn all_algorithms_and_opengl_agree_on_the_benchmark_meshes_and_both_scenes() {
    let folder = Folder::new();
    folder.run("python3 -B $SHARED/tools/bench_meshes.py .");
    let views = ["1.8", "5", "0.05"].map(|z| format!("--eye 0,0,{z} --target 0,0,0"));
    let meshes = ["200", "5k", "100k", "2m", "crowd"]
        .into_iter()
        .flat_map(|name| views.iter().map(move |view| format!("{name}.obj {view}")));
    for view in
        meshes.chain(SCENES.map(|(name, camera, _)| {
            format!("$SHARED/reference/interval/assets/{name}.txt {camera}")
        }))
    {
        let outputs =
            "--frames 2 --orbit 1 --ids '{algorithm}.npy' --depth '{algorithm}-depth.npy'";
        folder.run(&format!("rastrum render {view} --algorithm all {outputs} && rastrum render {view} --algorithm gl {outputs}"));
        for algorithm in ["octree", "hzb", "scanline", "interval"] {
            let is_same = |suffix| {
                folder.read(&format!("{algorithm}{suffix}.npy"))
                    == folder.read(&format!("zbuffer{suffix}.npy"))
            };
            assert!(is_same("") && is_same("-depth"), "{algorithm} on {view}");
        }
        if !view.starts_with("crowd") {
            assert_originals_agree(&folder, &view);
        }
        let [ours, theirs] = ["zbuffer.npy", "gl.npy"].map(|name| folder.read(name));
        let covered = ours
            .rchunks(4)
            .zip(theirs.rchunks(4))
            .take(1280 * 720)
            .filter(|(a, b)| *a != [255; 4] || *b != [255; 4]);
        let share = covered.clone().filter(|(a, b)| a == b).count() as f64 / covered.count() as f64;
        println!("{view}: {:.2}%", 100.0 * share);
        assert!(share >= 0.995, "{view}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn each_documented_command_sets_an_original_beside_its_result() {
    let page = include_str!("../../docs/originals.md");
    let commands: Vec<&str> = page
        .split('`')
        .filter(|code| code.contains(" --reference "))
        .collect();
    assert_eq!(commands.len(), 5);
    for (command, least_overlap) in commands.into_iter().zip([0.99, 0.99, 0.999, 0.99, 0.985]) {
        let figures = Folder::new().json(&format!("cd $SHARED/reference; {command}"));
        assert!(number(&figures, "overlap") > least_overlap, "{figures}");
        if command.contains("--algorithm interval") {
            // The background is most of the picture, and has to be the original's level of grey.
            assert!(
                number(&figures, "differing_pixels") < 0.2 * 1280.0 * 720.0,
                "{figures}"
            );
        }
    }
}
