//! Written meshes, as other programs read them.

use crate::support::Folder;

#[test]
fn a_tessellated_obj_looks_as_its_source_does() {
    let folder = Folder::new().with_sample_files();
    folder.write(
        "two.txt",
        "mesh emissive.gltf\nend\nmesh map-scale.obj\ntranslate 1 0 0\ncolor 1 .5 .5\nend\n",
    );
    for source in [
        "alpha-mask.gltf",
        "wrap-clamp.gltf",
        "normal-second-uv.gltf",
        "two-textures.ply",
        "two.txt",
    ] {
        folder.run(&format!(
            "rastrum tessellate {source} --level 3 -o 'out/my mesh.obj'"
        ));
        for (file, picture) in [(source, "a.png"), ("'out/my mesh.obj'", "b.png")] {
            let view = "--shading smooth --size 90x60 --eye 1,.6,3 --target 1,.5,0";
            let [_, warnings] =
                folder.ends(0, &format!("rastrum render {file} {view} -o {picture}"));
            assert_eq!(warnings, "", "{source}");
        }
        let [before, after] = ["a.png", "b.png"].map(|name| folder.picture(name));
        let levels = before
            .pixels()
            .as_flattened()
            .iter()
            .zip(after.pixels().as_flattened());
        assert!(
            levels.filter(|(a, b)| a.abs_diff(**b) > 2).count() < 10,
            "{source}"
        );
    }
}

#[test]
fn the_files_beside_an_obj_replace_nobody_elses() {
    let folder = Folder::new().with_sample_files();
    let theirs = ["out/a.mtl", "out/a_1.png"];
    for name in theirs {
        folder.write(name, "theirs");
    }
    for source in ["bmp.obj", "map-scale.obj"] {
        folder.run(&format!(
            "rastrum tessellate {source} --level 1 -o out/a.obj"
        ));
    }
    assert_eq!(
        folder.list("out"),
        ["a.mtl", "a.obj", "a_1.png", "a_2.mtl", "a_2.png"]
    );
    assert_eq!(theirs.map(|name| folder.text(name)), ["theirs"; 2]);
    assert!(
        folder
            .text("out/a_2.mtl")
            .contains("map_Kd -s 4 1 1 a_2.png")
    );
}

#[test]
fn what_a_format_cannot_hold_is_named() {
    let folder = Folder::new().with_sample_files();
    let [_, warnings] = folder.ends(
        0,
        "rastrum tessellate wrap-mirror.gltf --level 1 -o a.obj -o a.ply",
    );
    assert!(
        warnings.contains("mirrored") && warnings.contains(".ply holds no materials"),
        "{warnings}"
    );
}

#[test]
fn textured_exports_keep_their_attributes_and_are_closed_by_position() {
    let folder = Folder::new();
    folder.run("rastrum tessellate sample:knot.obj --level 2 -o a.obj -o a.ply");
    for name in ["a.obj", "a.ply"] {
        let info = folder.json(&format!("rastrum info {name} --repair off"));
        for field in ["normals", "texture_coordinates", "closed"] {
            assert_eq!(info[field], true, "{name} {field}");
        }
    }
    let script = "
mesh = trimesh.load('a.ply', process=False)
_, merged = np.unique(mesh.vertices, axis=0, return_inverse=True)
_, uses = np.unique(np.sort(merged.ravel()[mesh.edges], axis=1), axis=0, return_counts=True)
print(set(uses.tolist()))";
    assert_eq!(folder.python(script).trim(), "{2}");
}

#[test]
fn the_voxel_obj_uses_every_edge_an_even_number_of_times() {
    let folder = Folder::new().with_sample_files();
    for model in [
        "step.obj --grid 2 --fill inside",
        "sample:knot.obj --grid 40",
    ] {
        folder.run(&format!("rastrum voxelize {model} -o a.obj"));
        let script = "
mesh = trimesh.load('a.obj', process=False)
_, uses = np.unique(mesh.edges_sorted, axis=0, return_counts=True)
print((uses % 2).sum(), len(mesh.faces) == open('a.obj').read().count('\\nf '), mesh.volume > 0)";
        assert_eq!(folder.python(script).trim(), "0 True True", "{model}");
    }
}
