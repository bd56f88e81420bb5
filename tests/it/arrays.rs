//! The arrays of `render`, as NumPy reads them.

use crate::support::{CUBE, Folder};

const CUBES: &str = "mesh cube.obj\nmesh cube.obj\ntranslate 1.5 0 0\nscale -0.4 0.8 0.3\n";
const ALL: &str = "--ids i.npy --depth d.npy --normals n.npy --barycentrics b.npy --objects o.npy";

fn cubes() -> Folder {
    Folder::new()
        .with("cube.obj", CUBE)
        .with("cubes.txt", CUBES)
}

#[test]
fn normals_are_in_the_world_and_objects_are_the_instances() {
    let folder = cubes();
    for algorithm in ["octree", "gl"] {
        let command = format!(
            "rastrum render cubes.txt --algorithm {algorithm} --view iso --roll 20 --size 160x120 {ALL}"
        );
        assert_eq!(
            folder.json(&command)["objects"],
            serde_json::json!(["cube.obj", "cube.obj"])
        );
        let script = "
ids, normals, weights, objects = (np.load(f'{name}.npy') for name in 'inbo')
hit = ids != 0xFFFFFFFF
assert normals.shape == weights.shape == (120, 160, 3) and normals.dtype == weights.dtype == np.float32
assert objects.dtype == np.uint32 and np.array_equal(objects, np.where(hit, ids // 12, ids))
assert not normals[~hit].any() and not weights[~hit].any()
assert np.allclose(weights[hit].sum(axis=1), 1) and weights.min() > -1e-6
for cube in [0, 1]:
    print(np.unique(normals[objects == cube].round(5) + 0, axis=0).tolist())";
        let sides = "[[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]";
        assert_eq!(
            folder.python(script).lines().collect::<Vec<_>>(),
            [sides; 2]
        );
    }
}

#[test]
fn alone_they_are_not_shaded_and_are_the_same() {
    let folder = Folder::new();
    let arrays = || ["i.npy", "d.npy", "n.npy", "b.npy", "o.npy"].map(|name| folder.read(name));
    let command = "rastrum render sample:piercing.txt --size 200x150";
    assert_eq!(folder.json(&format!("{command} {ALL}"))["shading_ms"], 0.0);
    let alone = arrays();
    let shaded = folder.json(&format!(
        "{command} {ALL} -o a.png --shading smooth --samples 4"
    ));
    assert!(shaded["shading_ms"].as_f64() > Some(0.0) && arrays() == alone);
    assert!(folder.json(command)["shading_ms"].as_f64() > Some(0.0));
}

#[test]
fn depth_fits_a_png_of_sixteen_bits_or_gets_a_warning() {
    let folder = cubes();
    let command = "rastrum render cubes.txt --view iso --size 160x120";
    folder.run(&format!("{command} --depth d.npy"));
    let [_, warnings] = folder.ends(0, &format!("{command} --depth a.png"));
    assert_eq!(warnings, "");
    let script = "
depth = np.load('d.npy').astype(float)
print(65535 / np.median(depth[np.isfinite(depth)]))";
    let scale = folder.python(script);
    let scale = scale.trim();
    let [_, warnings] = folder.ends(0, &format!("{command} --depth b.png --depth-scale {scale}"));
    let script = format!(
        "
from PIL import Image
for name, scale in [('a.png', 1000), ('b.png', {scale})]:
    scaled = np.floor(np.load('d.npy').astype(float) * scale + 0.5)
    assert np.array_equal(np.array(Image.open(name)), np.where(scaled <= 65535, scaled, 0))
print((np.isfinite(scaled) & (scaled > 65535)).sum())"
    );
    let misfits = folder.python(&script);
    assert!(
        warnings.contains(&format!("those of {} pixels do not fit", misfits.trim())),
        "{warnings}"
    );
}
