//! Tests of the files that a grid is written to.

use std::collections::HashMap;

use dot_vox::SceneNode;
use glam::{DAffine3, IVec3, Vec3};

use super::*;
use crate::{Color, Up};

fn saved(grid: &Grid, scene: &Scene, name: &str, up: Up) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    grid.save(folder.path().join(name), scene, up).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

/// Three arms of different lengths and colours, one unit thick, so that any mirroring shows.
fn tripod(longest: f64) -> (Scene, Grid) {
    let mut scene = Scene::default();
    let arms = [
        (dvec3(5.0, 1.0, 1.0), Color::rgb(255, 0, 0)),
        (dvec3(1.0, 3.0, 1.0), Color::rgb(0, 255, 0)),
        (dvec3(1.0, 1.0, longest), Color::rgb(0, 0, 255)),
    ];
    for (size, color) in arms {
        scene
            .add(
                &soup(&cuboid(DVec3::splat(0.1), size - 0.2)).into(),
                DAffine3::IDENTITY,
                Some(color),
            )
            .unwrap();
    }
    let grid = voxelize(
        &scene,
        &Settings {
            voxel_size: Some(1.0),
            ..Settings::default()
        },
    )
    .unwrap();
    assert_eq!(grid.filled(), 6 + longest as u64);
    (scene, grid)
}

#[test]
fn binvox_runs_are_never_empty_or_too_long() {
    for run in [1, 254, 255, 256, 510] {
        let size = dvec3(0.8, f64::from(run) - 0.2, 0.8);
        let scene = soup(&cuboid(DVec3::splat(0.1), size)).into();
        let settings = Settings {
            voxel_size: Some(1.0),
            bounds: Some(Bounds {
                low: dvec3(-1.0, 0.0, -2.0),
                high: dvec3(1.0, f64::from(run), 1.0),
            }),
            ..Settings::default()
        };
        let grid = voxelize(&scene, &settings).unwrap();
        let bytes = saved(&grid, &scene, "a.binvox", Up::Y);
        let side = run.max(3) as usize;
        let header =
            format!("#binvox 1\ndim {side} {side} {side}\ntranslate -1 0 -2\nscale {side}\ndata\n");
        let mut place = 0;
        let mut filled = Vec::new();
        let data = bytes.strip_prefix(header.as_bytes()).unwrap();
        for &[value, count] in data.as_chunks().0 {
            assert!(count > 0 && value <= 1);
            let end = place + usize::from(count);
            if value == 1 {
                filled.extend(place..end);
            }
            place = end;
        }
        let first = (side + 2) * side;
        assert_eq!(place, side.pow(3));
        assert_eq!(filled, Vec::from_iter(first..first + run as usize));
    }
}

/// Each voxel's position in the editor's world and its colour, as dot_vox reads them.
fn read_vox(bytes: &[u8]) -> HashMap<IVec3, Color> {
    let file = dot_vox::load_bytes(bytes).unwrap();
    let mut voxels = HashMap::new();
    for node in &file.scenes[1..] {
        let SceneNode::Transform { frames, child, .. } = node else {
            continue;
        };
        let SceneNode::Shape { models, .. } = &file.scenes[*child as usize] else {
            panic!("a transform has to hold a shape")
        };
        let model = &file.models[models[0].model_id as usize];
        let centre = frames[0].position().unwrap();
        let size = uvec3(model.size.x, model.size.y, model.size.z);
        assert!(size.max_element() <= 256);
        for voxel in &model.voxels {
            let place = IVec3::new(voxel.x.into(), voxel.y.into(), voxel.z.into());
            let color = file.palette[usize::from(voxel.i)];
            voxels.insert(
                IVec3::new(centre.x, centre.y, centre.z) - (size / 2).as_ivec3() + place,
                Color::rgb(color.r, color.g, color.b),
            );
        }
    }
    voxels
}

#[test]
fn vox_of_any_size_is_upright_unmirrored_and_coloured() {
    for length in [7, 256, 257, 513] {
        let (scene, grid) = tripod(length.into());
        let voxels = read_vox(&saved(&grid, &scene, "a.vox", Up::Y));
        let place = |cell: UVec3| {
            IVec3::new(
                cell.x as i32 - 2,
                length - 1 - cell.z as i32 - length / 2,
                cell.y as i32,
            )
        };
        assert_eq!(
            voxels.keys().copied().collect::<HashSet<_>>(),
            grid.cells().map(place).collect()
        );
        let tips = [
            uvec3(4, 0, 0),
            uvec3(0, 2, 0),
            uvec3(0, 0, length as u32 - 1),
        ];
        assert_eq!(
            tips.map(|tip| voxels[&place(tip)]),
            [
                Color::rgb(255, 0, 0),
                Color::rgb(0, 255, 0),
                Color::rgb(0, 0, 255)
            ]
        );
        let z_up = read_vox(&saved(&grid, &scene, "a.vox", Up::Z));
        assert!(z_up.contains_key(&IVec3::new(-2, -1, length - 1)));
    }
}

#[test]
fn a_palette_keeps_many_colours_close() {
    let mut cube = crate::mesh::shapes::cube();
    cube.colors = cube.positions.clone();
    let scene = cube.into();
    let grid = voxelize(&scene, &at(32, Fill::Surface)).unwrap();
    for (place, color) in read_vox(&saved(&grid, &scene, "a.vox", Up::Z)) {
        let expected = ((place + IVec3::new(16, 16, 0)).as_vec3() + 0.5) / 32.0;
        assert!(
            color.to_vec4().truncate().abs_diff_eq(expected, 0.2),
            "{place} is {color}"
        );
    }
}

#[test]
fn particle_files_hold_the_centres() {
    let (scene, grid) = tripod(2.0);
    let xyz = saved(&grid, &scene, "a.xyz", Up::Y);
    assert!(xyz.starts_with(b"0.5 0.5 0.5\n0.5 0.5 1.5\n0.5 1.5 0.5\n"));

    let mut bgeo = b"BgeoV\0\0\0\x05\0\0\0\x08".to_vec();
    bgeo.extend([0; 28]);
    for cell in grid.cells() {
        let Vec3 { x, y, z } = grid.centre(cell).as_vec3();
        for number in [x, y, z, 1.0] {
            bgeo.extend(number.to_be_bytes());
        }
    }
    bgeo.extend([0, 0xFF]);
    assert_eq!(saved(&grid, &scene, "a.bgeo", Up::Y), bgeo);
}

#[test]
fn merged_faces_enclose_the_cells_and_meet_edge_to_edge() {
    let folder = tempfile::tempdir().unwrap();
    let faces = |scene: Scene, grid| {
        let grid = voxelize(&scene, &at(grid, Fill::Solid)).unwrap();
        let path = folder.path().join("a.obj");
        grid.save(&path, &scene, Up::Y).unwrap();
        let mesh = Scene::load(&path).unwrap().meshes.remove(0);
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(text.matches("\nf ").count(), mesh.triangles.len());
        assert!(
            crate::testing::triangles_of(&mesh)
                .into_iter()
                .all(crate::mesh::has_area)
        );
        let mut uses = std::collections::HashMap::new();
        for &[a, b, c] in &mesh.triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                *uses.entry([from, to]).or_insert(0) += 1;
                *uses.entry([to, from]).or_insert(0) -= 1;
            }
        }
        assert!(uses.values().all(|&balance| balance == 0));
        let filled_volume = grid.filled() as f64 * grid.voxel_size().powi(3);
        assert!((volume(&mesh) / filled_volume - 1.0).abs() < 1e-5);
        mesh.triangles.len()
    };
    assert_eq!(faces(soup(&unit_cube()).into(), 70), 12);
    assert!(faces(crate::mesh::shapes::knot(500).into(), 70) > 12);
}
