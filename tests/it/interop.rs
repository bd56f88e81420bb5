//! Against NumPy, trimesh and ezdxf, which `tests/run` puts on the path.

use crate::support::{CUBE, Folder, number};

#[test]
fn one_mesh_saved_in_every_format_by_trimesh_reads_the_same() {
    let folder = Folder::new();
    let script = "
mesh = trimesh.creation.torus(2, 0.5).apply_transform(trimesh.transformations.rotation_matrix(1, [1, 2, 3]))
for name in ['a.obj', 'a.ply', 'a.stl', 'a.off', 'a.glb', 'a.gltf']:
    mesh.export(name)
mesh.export('text.ply', encoding='ascii')
mesh.export('text.stl', file_type='stl_ascii')
print(len(mesh.faces), len(mesh.vertices), mesh.area)";
    let expected: Vec<f64> = folder
        .python(script)
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    for name in [
        "a.obj", "a.ply", "text.ply", "a.stl", "text.stl", "a.off", "a.glb", "a.gltf",
    ] {
        let read = folder.json(&format!("rastrum info {name}"));
        assert!(
            [number(&read, "triangles"), number(&read, "vertices")] == expected[..2]
                && read["closed"] == true,
            "{name}"
        );
        assert!(
            (number(&read, "area") / expected[2] - 1.0).abs() < 1e-6,
            "{name}"
        );
    }
}

#[test]
fn an_asymmetric_shape_comes_back_the_same_way_round() {
    let arm = |size: &str| {
        format!("mesh cube.obj\ncolor 0 1 0\ntranslate 10.1 20.1 30.1\nscale {size}\n")
    };
    let folder = Folder::new().with("cube.obj", CUBE).with(
        "tripod.txt",
        ["4.8 0.8 0.8", "0.8 2.8 0.8", "0.8 0.8 1.8"]
            .map(arm)
            .concat(),
    );
    folder.run("rastrum voxelize tripod.txt --voxel-size 1 -o a.npy -o a.binvox -o a.xyz -o a.ply -o a.obj");
    let script = "
cells = np.zeros((5, 3, 2), bool)
cells[:, 0, 0] = cells[0, :, 0] = cells[0, 0, :] = True
centres = np.argwhere(cells) + [10.5, 20.5, 30.5]
assert np.load('a.npy').dtype == bool and np.array_equal(np.load('a.npy'), cells)
assert np.array_equal(np.argwhere(trimesh.load('a.binvox').matrix), np.argwhere(cells))
assert np.allclose(np.loadtxt('a.xyz'), centres)
cloud = trimesh.load('a.ply')
assert np.allclose(cloud.vertices, centres) and (cloud.colors == [0, 255, 0, 255]).all()
faces = trimesh.load('a.obj')
assert np.allclose(faces.center_mass, centres.mean(axis=0))
print(round(faces.volume, 6))";
    assert_eq!(folder.python(script).trim(), "8.0");
}

#[test]
fn ids_and_depths_load_in_numpy_from_the_top_row() {
    let folder = Folder::new().with(
        "a.obj",
        "v -9 0 0\nv 0 0 0\nv 0 9 0\nv 0 0 -2\nv 9 0 -2\nv 0 -9 -2\nf 1 2 3\nf 4 5 6\n",
    );
    for flags in ["", "--samples 4", "--algorithm gl"] {
        folder.run(&format!("rastrum render a.obj {flags} --size 4x2 --ortho 1 --eye 0,0,5 --target 0,0,0 --ids ids.npy --depth depth.npy"));
        let printed = folder.python("ids, depth = np.load('ids.npy'), np.load('depth.npy')\nprint(ids.dtype, ids.view('i4').tolist(), depth.dtype, depth.round(4).tolist())",
        );
        assert_eq!(
            printed.trim(),
            "uint32 [[0, 0, -1, -1], [-1, -1, 1, 1]] float32 [[5.0, 5.0, inf, inf], [inf, inf, 7.0, 7.0]]"
        );
    }
}

#[test]
fn tessellated_exports_are_watertight_for_trimesh() {
    let folder = Folder::new();
    let triangles =
        folder
            .json("rastrum tessellate sample:pawn.obj --edge-pixels 15 -o a.obj -o a.ply -o a.stl")
            ["triangles"]
            .clone();
    let script = "
for name in ['a.obj', 'a.ply', 'a.stl']:
    mesh = trimesh.load(name)
    mesh.merge_vertices(merge_norm=True, merge_tex=True)
    print(len(mesh.faces), mesh.is_watertight, mesh.volume > 0)";
    assert_eq!(
        folder.python(script),
        format!("{triangles} True True\n").repeat(3)
    );
}

#[test]
fn a_plate_has_its_size_in_the_svg_and_for_ezdxf() {
    // In centimetres, with a boss behind its upper left.
    let scene = "mesh cube.obj\nscale 8 3 0.5\nmesh cube.obj\ntranslate 1 1.5 -1\n";
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("plate.txt", scene);
    folder.run("rastrum outline plate.txt --mm-per-unit 10 --hidden -o a.svg -o a.dxf");
    let script = r#"
import ezdxf, re
from xml.etree import ElementTree
def box(points):
    return [*np.min(points, 0)[:2], *np.max(points, 0)[:2]]
svg = ElementTree.parse('a.svg').getroot()
assert [svg.get(side) for side in ['width', 'height']] == ['90.0000mm', '40.0000mm']
assert svg.get('viewBox') == '0 0 90.0000 40.0000'
boxes = {}
for group in svg:
    [path] = group
    assert re.fullmatch(r'M[\d. ]+(L[\d. ]+){3}Z', path.get('d'))
    boxes[group.get('id')] = box(np.array(re.findall(r'([\d.]+) ([\d.]+)', path.get('d')), float))
assert boxes == {'silhouettes': [5, 5, 85, 35], 'hidden-silhouettes': [15, 10, 25, 20]}, boxes

dxf = ezdxf.readfile('a.dxf')
assert dxf.units == ezdxf.units.MM and not dxf.audit().has_errors
boxes = {line.dxf.layer: box(list(line.points())) for line in dxf.modelspace() if line.is_closed}
assert boxes == {'silhouettes': [5, 5, 85, 35], 'hidden-silhouettes': [15, 20, 25, 30]}, boxes
print(len(dxf.modelspace()), *[dxf.layers.get(name).dxf.linetype for name in boxes])"#;
    assert_eq!(folder.python(script).trim(), "2 DASHED CONTINUOUS");
}
