//! Each kind of fault on its own, with the right answer.

use std::sync::Arc;

use proptest::prelude::*;
use rastrum::glam::{DAffine3, DQuat, DVec3, dvec3};
use rastrum::outline::{self, LineArt};
use rastrum::tessellate::{self, Tessellator};
use rastrum::voxel::{self, Fill};
use rastrum::{Camera, Color, Gpu, Repair, Repairs, Scene, Target, Up};

use crate::measures::*;
use crate::properties::check;
use crate::shapes::*;

#[test]
fn a_clean_mesh_needs_no_repair() {
    for soup in [cube(), ball(), washer().concat(), cube()[2..].to_vec()] {
        assert_eq!(scene(&soup).repairs(), Repairs::default());
    }
}

#[test]
fn a_spoiled_ball_becomes_round_closed_and_wound_outward() {
    let gpu = Gpu::headless().unwrap();
    let mut mixed = ball();
    for corners in mixed.iter_mut().step_by(3) {
        corners.swap(0, 1);
    }
    let mut nearly_welded = ball();
    for (index, corner) in nearly_welded.as_flattened_mut().iter_mut().enumerate() {
        corner[index % 3] += 1e-6 * (index % 7) as f64;
    }
    let with_junction = [with_t_junction(ball()[0], 0.5), ball()[1..].to_vec()].concat();

    let clean = volume(&tessellated(&gpu, &scene(&ball()), 6));
    for soup in [
        &mixed,
        &two_sided(&ball()),
        &flipped(&ball()),
        &nearly_welded,
        &with_junction,
    ] {
        let round = tessellated(&gpu, &scene(soup), 6);
        assert!(is_closed(&round));
        assert_within(0.005, volume(&round), clean);
        // The junction itself lies on a chord.
        assert!(
            soup == &with_junction || least_radius(&round) > 0.9935,
            "{}",
            least_radius(&round)
        );
    }
    assert_eq!(scene(&mixed).repairs().flipped_faces, 27);
    assert_eq!(scene(&two_sided(&ball())).repairs().two_sided_faces, 80);
    assert_eq!(scene(&flipped(&ball())).repairs().inverted_parts, 1);
    assert_eq!(scene(&with_junction).repairs().t_junctions, 1);
}

#[test]
fn a_seam_a_t_junction_and_a_plugged_one_leave_a_cubes_outline_alone() {
    let gpu = Gpu::headless().unwrap();
    let mut seamed = cube();
    seamed[0][0].y = 1e-16;
    // Side 0 of triangle 1 is a diagonal, and that of triangle 0 an edge of the cube.
    let split = |index: usize| {
        let mut soup = cube();
        let whole = soup.remove(index);
        [soup, with_t_junction(whole, 0.5)].concat()
    };
    let [a, b, _] = cube()[0];
    let plugged = [split(0), vec![[a, b, a.midpoint(b)]]].concat();

    let camera = Camera::new(dvec3(2.0, -3.0, 2.5), DVec3::splat(0.5));
    let clean = ink(&lines(&gpu, &scene(&cube()), &camera, Repair::On));
    for soup in [seamed, split(1), plugged] {
        let spoiled = scene(&soup);
        assert!(spoiled.info().is_closed());
        assert_eq!(spoiled.info().triangles, soup.len());
        assert_within(
            0.002,
            ink(&lines(&gpu, &spoiled, &camera, Repair::On)),
            clean,
        );
        let unrepaired = ink(&lines(&gpu, &spoiled, &camera, Repair::Off));
        assert!((unrepaired - clean).abs() > 0.03 * clean);
    }
}

#[test]
fn a_triangle_without_area_draws_no_line_even_without_repair() {
    let gpu = Gpu::headless().unwrap();
    // Askew, so that rounding leaves the needle a little area.
    let turn = DQuat::from_scaled_axis(dvec3(0.3, 0.2, 0.7));
    let points = [(0.0, 0.0), (4.0, 0.0), (1.3, 0.0), (2.0, 3.0), (2.0, -3.0)];
    let [left, right, between, top, bottom] = points.map(|(x, y)| turn * dvec3(x, y, 0.0));
    let plain = scene(&[[left, right, top], [left, bottom, right]]);
    let needled = scene(&[
        [left, right, top],
        [left, between, right],
        [left, bottom, between],
        [between, bottom, right],
    ]);
    assert_eq!(needled.info().degenerate_triangles, 1);

    for degrees in [0.0, 35.0, 160.0, 290.0] {
        let camera = from_a_corner(&plain).orbited(degrees);
        let border = ink(&lines(&gpu, &plain, &camera, Repair::On));
        for repair in [Repair::On, Repair::Off] {
            assert_within(0.002, ink(&lines(&gpu, &needled, &camera, repair)), border);
            let mut settings = outline::Settings::default();
            settings.repair = repair;
            let svg = LineArt::new(&needled)
                .unwrap()
                .svg(&settings, &camera, SIZE, None)
                .unwrap();
            assert!(
                svg.contains("boundaries")
                    && !svg.contains("creases")
                    && !svg.contains("silhouettes")
            );
        }
    }
}

#[test]
fn joining_spares_real_detail() {
    // The gap that may be closed is 0.14 here, which is wider than the open box and than its distance
    // from the next.
    let ground = quad(
        [(-1, -1), (1, -1), (1, 1), (-1, 1)].map(|(x, y)| 5e3 * dvec3(x.into(), y.into(), 0.0)),
    );
    let open_box = &cuboid(DVec3::ZERO, DVec3::splat(0.05))[2..];
    let soup = [ground, open_box.to_vec(), moved(open_box, DVec3::X * 0.07)].concat();
    assert_eq!(scene(&soup).repairs(), Repairs::default());

    let foil = cuboid(DVec3::ZERO, dvec3(1.0, 1.0, 1e-7));
    assert_eq!(scene(&foil).repairs(), Repairs::default());
}

#[test]
fn a_gap_wider_than_the_bound_stays_open() {
    for (gap, is_closed) in [(1.5e-5, true), (2e-5, false)] {
        let mut soup = cube();
        soup[0][0].y += gap;
        assert_eq!(scene(&soup).info().is_closed(), is_closed, "{gap}");
    }
}

#[test]
fn what_two_sided_faces_enclose_is_inside() {
    let solid = fill_settings(Fill::Solid, 16);
    assert_eq!(
        voxel::voxelize(&scene(&two_sided(&cube())), &solid)
            .unwrap()
            .filled(),
        4096
    );
    let mut unrepaired = solid;
    unrepaired.repair = Repair::Off;
    assert_eq!(
        voxel::voxelize(&scene(&two_sided(&cube())), &unrepaired)
            .unwrap()
            .filled(),
        1352
    );

    let core = cuboid(DVec3::splat(0.25), DVec3::splat(0.5));
    assert_eq!(
        inside(&scene(&two_sided(&[cube(), core].concat())), 16),
        4096
    );
    assert_eq!(inside(&scene(&two_sided(&cube()[2..])), 16), 4096);
}

#[test]
fn shared_walls_and_fins_change_nothing() {
    let mut rooms = Vec::new();
    for place in [
        DVec3::ZERO,
        DVec3::X,
        DVec3::Y,
        DVec3::Z,
        dvec3(1.0, 1.0, 1.0),
    ] {
        rooms.extend(moved(&cube(), place));
    }
    let fin = quad([
        dvec3(2.0, 0.0, 1.0),
        dvec3(2.0, 0.0, 2.0),
        dvec3(2.0, 1.0, 2.0),
        dvec3(2.0, 1.0, 1.0),
    ]);
    for soup in [
        rooms.clone(),
        flipped(&rooms),
        two_sided(&rooms),
        two_sided(&[rooms, fin].concat()),
    ] {
        assert_eq!(inside(&scene(&soup), 8), 5 * 64);
    }
}

#[test]
fn a_flipped_bore_stays_empty() {
    let [outer, bore] = washer();
    let clean = inside(&scene(&[outer.clone(), bore.clone()].concat()), 40);
    // A twelve-sided ring has an area of 3(R² - r²), and a cell is 0.05 wide.
    assert_within(0.02, clean as f64, 3.0 * 0.75 * 0.5 / 0.05f64.powi(3));
    assert_eq!(inside(&scene(&[outer, flipped(&bore)].concat()), 40), clean);
}

#[test]
fn a_part_that_faces_inward_is_a_cavity_only_wholly_inside_another() {
    let overlapping = flipped(&moved(&cube(), DVec3::X * 0.5));
    assert_eq!(inside(&scene(&[cube(), overlapping].concat()), 12), 768);

    let cavity = flipped(&cuboid(DVec3::splat(0.125), DVec3::splat(0.75)));
    let island = cuboid(DVec3::splat(0.375), DVec3::splat(0.25));
    let hollow = [cube(), cavity.clone(), island].concat();
    for soup in [&hollow, &flipped(&hollow)] {
        assert_eq!(inside(&scene(soup), 8), 512 - 216 + 8);
    }

    // Both of the bar's ends lie in the washer, but its middle crosses the bore.
    let bar = cuboid(dvec3(-0.75, -0.1, 0.1), dvec3(1.5, 0.2, 0.3));
    let with_bar = |bar: Soup| inside(&scene(&[washer().concat(), bar].concat()), 40);
    assert_eq!(with_bar(flipped(&bar)), with_bar(bar));

    let mut placed = scene(&cube());
    placed
        .add(&Arc::new(mesh(&cavity)), DAffine3::IDENTITY, None)
        .unwrap();
    assert_eq!(inside(&placed, 8), 512 - 216);
    assert_eq!(placed.repairs(), Repairs::default());
}

#[test]
fn a_mobius_strip_is_left_as_it_is() {
    let across = |step: u32| {
        let turn = std::f64::consts::PI * f64::from(step) / 12.0;
        let outward = DQuat::from_rotation_z(2.0 * turn) * DVec3::X;
        let half = 0.2 * (outward * turn.cos() + DVec3::Z * turn.sin());
        [outward - half, outward + half]
    };
    let mut strip = Vec::new();
    for step in 0..12 {
        let [[a, b], [d, c]] = [across(step), across(step + 1)];
        strip.extend(quad([a, b, c, d]));
    }
    let strip: Scene = scene(&strip);
    assert_eq!(strip.repairs().flipped_faces, 0);
    assert_eq!(strip.info().boundary_edges, 24);
}

#[test]
fn a_heap_of_triangles_on_a_few_points_upsets_no_technique() {
    let gpu = Gpu::headless().unwrap();
    // So few places that triangles repeat, cross, fold and lie in a row.
    let coordinate = prop::sample::select(&[0.0, 1.0, 1.000_001, 2.0]);
    let corner = prop::array::uniform3(coordinate).prop_map(DVec3::from);
    let heap = prop::collection::vec(prop::array::uniform3(corner), 1..60);
    let survives = |soup: Soup| {
        let mut painted = mesh(&soup);
        painted.set_colors(painted.positions().to_vec()).unwrap();
        let heap = Scene::from(painted);
        assert_eq!(heap.info().triangles, soup.len());
        let grid = voxel::voxelize(&heap, &fill_settings(Fill::Solid, 6)).unwrap();
        let folder = tempfile::tempdir().unwrap();
        grid.save(folder.path().join("a.vox"), &heap, Up::Y)
            .unwrap();
        let camera = from_a_corner(&heap);
        lines(&gpu, &heap, &camera, Repair::On);
        let target = Target::new(&gpu, SIZE / 8, 1).unwrap();
        let mut tessellator = Tessellator::new(&gpu, &heap).unwrap();
        let stats = tessellator
            .draw(
                &tessellate::Settings::default(),
                &camera,
                Color::BLACK,
                &target,
            )
            .unwrap();
        assert_eq!(stats.patches, soup.len() as u64);
    };
    survives(vec![[DVec3::ZERO, DVec3::X, DVec3::X * 3.0]]);
    check(100, heap, survives);
}
