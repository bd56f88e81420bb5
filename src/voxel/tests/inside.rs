//! Tests of filling the inside, for closed meshes and for faulty ones.

use super::*;

#[test]
fn particles_are_evenly_spaced_and_symmetric() {
    let grid = on_both(
        soup(&unit_cube()),
        Settings {
            voxel_size: Some(0.05),
            ..at(1, Fill::Inside)
        },
    );
    assert_eq!(grid.filled(), 8000);
    let first = grid.centre(UVec3::ZERO);
    let last = grid.centre(UVec3::splat(19));
    assert!(first.abs_diff_eq(DVec3::splat(0.025), 1e-12));
    assert!(last.abs_diff_eq(DVec3::splat(0.975), 1e-12));
}

#[test]
fn rays_through_an_octahedrons_tips_and_edges_leave_no_streak() {
    let face = |signs: DVec3| {
        let [x, y, z] = DVec3::AXES.map(|axis| axis * signs * 4.5);
        if signs.element_product() > 0.0 {
            [x, y, z]
        } else {
            [x, z, y]
        }
    };
    let faces = Bounds {
        low: DVec3::NEG_ONE,
        high: DVec3::ONE,
    }
    .corners()
    .map(face);
    let grid = on_both(soup(&faces), at(9, Fill::Inside));
    assert_eq!(grid.filled(), 129);
    for cell in grid.cells() {
        assert!(grid.centre(cell).abs().element_sum() < 4.5, "{cell}");
    }
}

#[test]
fn overlapping_doubled_and_flipped_cubes_give_their_union() {
    let two = [unit_cube(), cuboid(DVec3::splat(0.5), DVec3::ONE)].concat();
    let mut mixed = unit_cube();
    mixed[3].swap(0, 1);
    for (triangles, cells) in [
        (two.clone(), 960),
        ([two.clone(), two.clone()].concat(), 960),
        (flipped(&two), 960),
        (mixed, 1728),
    ] {
        assert_eq!(
            on_both(soup(&triangles), at(12, Fill::Inside)).filled(),
            cells
        );
    }
}

#[test]
fn a_cavity_stays_empty() {
    let hollow = [
        unit_cube(),
        flipped(&cuboid(DVec3::splat(0.25), DVec3::splat(0.5))),
    ]
    .concat();
    assert_eq!(
        on_both(soup(&hollow), at(8, Fill::Inside)).filled(),
        512 - 64
    );
}

#[test]
fn a_cube_with_holes_is_filled_and_does_not_leak() {
    let roomy = Settings {
        bounds: Some(Bounds {
            low: DVec3::NEG_ONE,
            high: DVec3::splat(2.0),
        }),
        ..at(24, Fill::Inside)
    };
    for missing in [&[0][..], &[7], &[0, 1]] {
        let mut kept = unit_cube();
        for &index in missing.iter().rev() {
            kept.remove(index);
        }
        assert_eq!(on_both(soup(&kept), roomy).filled(), 512);
    }
}

/// The mesh with each hole closed by a fan of triangles around the centre of its boundary loop.
fn capped(mesh: &Mesh) -> Mesh {
    let point = |vertex: u32| mesh.positions[vertex as usize].as_dvec3();
    let adjacency = Adjacency::new(mesh);
    let open_edges = adjacency.edges.iter().filter(|edge| edge.faces == 1);
    let mut open: Vec<[u32; 2]> = open_edges
        .map(|edge| adjacency.ends(edge.sides[0]))
        .collect();
    let mut triangles = triangles_of(mesh);
    while let Some(first) = open.pop() {
        let mut rim = vec![first];
        while let Some(&[_, tip]) = rim.last()
            && let Some(next) = open.iter().position(|&[from, _]| from == tip)
        {
            rim.push(open.swap_remove(next));
        }
        let sum: DVec3 = rim.iter().map(|&[from, _]| point(from)).sum();
        let middle = sum / rim.len() as f64;
        for [from, to] in rim {
            triangles.push([point(to), point(from), middle]);
        }
    }
    soup(&triangles)
}

#[test]
#[ignore = "needs ../shared"]
fn inside_volumes_match_the_meshes() {
    for (name, tolerance) in [("spot", 0.01), ("fandisk", 0.01), ("stanford-bunny", 0.02)] {
        let grid = on_both(model(name), at(256, Fill::Inside));
        let filled_volume = grid.filled() as f64 * grid.voxel_size().powi(3);
        let error = filled_volume / volume(&capped(&model(name))) - 1.0;
        println!("{name}: the volume is off by {:.3}%", 100.0 * error);
        assert!(error.abs() < tolerance);
    }
}
