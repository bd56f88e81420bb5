//! Tests that reading and analysing a scene take work in proportion to its file.

use glam::{DAffine3, DVec3, UVec2};

use crate::base::work;
use crate::mesh::shapes;
use crate::mesh::topology::Analysis;
use crate::outline::{self, LineArt};
use crate::raster::{self, Frame, Renderer};
use crate::testing::awkward::{assert_nearly_linear, cylinder, moved, nested_cubes, tilt};
use crate::testing::{area, painted_square, placed, soup, triangles_of};
use crate::{Bounds, Camera, Color, Error, Material, Picture, Progress, Repair, Scene, voxel};

fn unwelded_cylinder(sides: u32) -> Scene {
    let mut triangles = cylinder(sides);
    for (index, corner) in (0..).zip(triangles.as_flattened_mut()) {
        *corner += 3e-7 * DVec3::from([1.0, 2.3, 3.7].map(|rate| (rate * f64::from(index)).sin()));
    }
    soup(&triangles).into()
}

#[test]
fn joining_the_tips_of_an_unwelded_fan_takes_nearly_linear_work() {
    assert_nearly_linear("repair", 1000, |sides| {
        assert!(unwelded_cylinder(sides).info().is_closed());
    });
}

#[test]
fn a_cancelled_repair_leaves_nothing_behind_and_can_be_run_again() {
    let scene = unwelded_cylinder(2000);
    let cancelled = Progress::default();
    cancelled.cancel();
    let steps = work::of(|| {
        assert_eq!(
            scene.analyse_with_progress(Repair::On, Analysis::Enclosure, &cancelled),
            Err(Error::Cancelled)
        );
    });
    assert_eq!(steps, 0);
    assert!(scene.info().is_closed());
}

#[test]
fn a_repair_that_is_cancelled_in_the_middle_stops_there() {
    let scene = unwelded_cylinder(20_000);
    let progress = Progress::default();
    std::thread::scope(|scope| {
        let repair =
            scope.spawn(|| scene.analyse_with_progress(Repair::On, Analysis::Topology, &progress));
        while progress.current().is_none() && !repair.is_finished() {
            std::hint::spin_loop();
        }
        progress.cancel();
        assert_eq!(repair.join().unwrap(), Err(Error::Cancelled));
    });
}

#[test]
fn every_other_one_of_many_nested_shells_is_a_cavity() {
    let mesh = soup(&nested_cubes(200));
    let is_cavity = &mesh.enclosure().is_cavity;
    assert!(is_cavity.len() == 200 && (0..200).all(|hull| is_cavity[hull] == (hull % 2 == 1)));
}

#[test]
fn turned_instances_have_their_exact_bounds_and_area_without_a_visit_to_each_triangle() {
    let knot = shapes::knot(20_000);
    let place = |index: u32| {
        let angle = f64::from(index);
        DAffine3::from_translation(DVec3::X * angle) * DAffine3::from_rotation_y(angle) * tilt()
    };
    let mut places: Vec<DAffine3> = (0..40).map(place).collect();
    places.push(tilt() * DAffine3::from_scale(DVec3::new(1.0, -3.0, 0.5)));
    let triangles = triangles_of(&knot);
    let all: Vec<_> = places
        .iter()
        .flat_map(|&place| moved(&triangles, place))
        .collect();
    let steps = work::of(|| {
        let info = placed(knot, &places).info();
        assert_eq!(
            info.bounds,
            Bounds::around(all.as_flattened().iter().copied())
        );
        assert!((info.area / area(&soup(&all)) - 1.0).abs() < 1e-5);
    });
    assert!(steps < all.len() / 10, "{steps}");
}

#[test]
fn only_a_coloured_result_decodes_a_texture() {
    const SIDE: u32 = 1000;
    let folder = tempfile::tempdir().unwrap();
    let material = Material {
        texture: Some(
            Picture::new(UVec2::splat(SIDE), Color::rgb(200, 0, 0))
                .unwrap()
                .into(),
        ),
        ..Material::default()
    };
    let path = folder.path().join("square.obj");
    painted_square(material).save(&path).unwrap();
    let scene = Scene::load(&path).unwrap();
    let texture = scene.meshes[0].materials[0].texture.as_ref().unwrap();

    let size = UVec2::splat(32);
    let camera = Camera::framing(scene.bounds(), size);
    let mut renderer = Renderer::new(&scene).unwrap();
    let mut frame = Frame::new(size, 1).unwrap();
    assert_eq!(scene.info().textures, 1);
    LineArt::new(&scene)
        .unwrap()
        .svg(&outline::Settings::default(), &camera, size, None)
        .unwrap();
    let grid = voxel::voxelize(&scene, &voxel::Settings::default()).unwrap();
    grid.save(folder.path().join("a.binvox"), &scene, crate::Up::Y)
        .unwrap();
    renderer
        .draw_unshaded(&raster::Settings::default(), &camera, &mut frame)
        .unwrap();
    assert_eq!(texture.bytes_to_decode(), u64::from(4 * SIDE * SIDE));

    renderer
        .draw(
            &raster::Settings::default(),
            &camera,
            Color::BLACK,
            &mut frame,
        )
        .unwrap();
    assert_eq!(texture.bytes_to_decode(), 0);
    let [red, green, ..] = frame.picture().pixel(size / 2);
    assert!(red > 100 && green < 50);
}
