//! Tests of tessellated pictures and exports.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3, UVec2, dvec3, uvec2};

use super::levels::triangles_at;
use super::*;
use crate::mesh::adjacency::Adjacency;
use crate::mesh::{area_normal, shapes};
use crate::testing::{area, littered_cube, placed, quad, shared, soup, triangles_of, volume};
use crate::{Camera, Color, Difference, Gpu, Mesh, Picture, Scene, Target};

const SIZE: UVec2 = UVec2::new(400, 300);

fn uniform(surface: Surface, level: u32) -> Settings {
    Settings {
        surface: Some(surface),
        level: Some(level),
        ..Settings::default()
    }
}

fn tessellator(scene: impl Into<Scene>) -> Tessellator {
    Tessellator::new(&Gpu::headless().unwrap(), &scene.into()).unwrap()
}

fn octants() -> Tessellator {
    Tessellator::octants(&Gpu::headless().unwrap()).unwrap()
}

fn capture(tessellator: &mut Tessellator, settings: Settings) -> Mesh {
    let bounds = tessellator.model.scene.bounds();
    let camera = Camera::new(
        bounds.centre() + bounds.size().length() * dvec3(0.5, 0.3, 0.7),
        bounds.centre(),
    );
    tessellator.capture(&settings, &camera, SIZE).unwrap()
}

fn draw(tessellator: &mut Tessellator, settings: Settings, camera: Camera) -> (Picture, Stats) {
    let target = Target::new(&tessellator.gpu, SIZE, 1).unwrap();
    let stats = tessellator
        .draw(&settings, &camera, Color::TRANSPARENT, &target)
        .unwrap();
    (target.read().unwrap(), stats)
}

/// The number of triangles that have an area and face away from the origin.
fn outward_triangles(mesh: &Mesh) -> usize {
    triangles_of(mesh)
        .into_iter()
        .filter(|&corners| area_normal(corners).dot(corners[0] + corners[1] + corners[2]) > 1e-7)
        .count()
}

#[test]
fn normalized_and_polar_are_sound_at_every_level_and_angles_folds() {
    let mut octants = octants();
    for surface in [Surface::Normalized, Surface::Polar] {
        for level in 1..=64 {
            let mesh = capture(&mut octants, uniform(surface, level));
            assert!(
                mesh.positions
                    .iter()
                    .all(|position| (position.length() - 1.0).abs() < 1e-5)
            );
            assert_eq!(
                [mesh.triangles.len(), outward_triangles(&mesh)],
                [2 * triangles_at(level) as usize; 2],
                "{surface:?} at {level}"
            );
            assert!(level < 64 || (area(&mesh) / PI - 1.0).abs() < 1e-3);
        }
    }
    let folded = 2 * 1536 - outward_triangles(&capture(&mut octants, uniform(Surface::Angles, 32)));
    assert!((600..760).contains(&folded), "{folded}");
}

#[test]
fn the_default_pair_meets_without_a_seam() {
    let mesh = capture(
        &mut octants(),
        Settings {
            level: Some(9),
            ..Settings::default()
        },
    );
    assert_eq!(Adjacency::new(&mesh).count_edges(|faces| faces == 1), 4 * 9);
    assert_eq!(
        mesh.positions.len(),
        crate::mesh::weld::renumber(crate::mesh::weld::first_equal_points(&mesh.positions))
            .1
            .len()
    );
}

/// A cylinder of radius 1, from y = -1 to 1, as separate triangles with their faces' normals.
fn cylinder() -> Mesh {
    let rim = |step: u32, y: f64| {
        let (sin, cos) = (f64::from(step % 12) * PI / 6.0).sin_cos();
        [cos, y, sin]
    };
    let sector = |step| {
        let [a, b, c, d] = [
            rim(step + 1, -1.0),
            rim(step, -1.0),
            rim(step, 1.0),
            rim(step + 1, 1.0),
        ];
        [
            quad([a, b, c, d]),
            vec![
                [DVec3::NEG_Y, b.into(), a.into()],
                [DVec3::Y, d.into(), c.into()],
            ],
        ]
        .concat()
    };
    let mut mesh = soup(&(0..12).flat_map(sector).collect::<Vec<_>>());
    mesh.normals = (0..mesh.positions.len())
        .map(|corner| area_normal(mesh.exact_corners(corner / 3)).as_vec3())
        .collect();
    mesh
}

fn assert_closed(scene: impl Into<Scene>, pixels: f32) {
    let mut tessellator = tessellator(scene);
    for surface in [Surface::Pn, Surface::Phong] {
        let adaptive = Settings {
            edge_pixels: Some(pixels),
            level: None,
            ..uniform(surface, 1)
        };
        for settings in [
            uniform(surface, 3),
            uniform(surface, 4),
            adaptive,
            Settings {
                spacing: Spacing::Fractional,
                ..adaptive
            },
        ] {
            let mesh = capture(&mut tessellator, settings);
            assert!(mesh.triangles.len() > tessellator.model.scene.triangle_count() as usize);
            assert_eq!(
                Adjacency::new(&mesh).count_edges(|faces| faces != 2),
                0,
                "{settings:?}"
            );
        }
    }
}

#[test]
fn seams_split_normals_and_stl_leave_no_cracks() {
    let folder = tempfile::tempdir().unwrap();
    cylinder().save(folder.path().join("can.stl")).unwrap();
    assert_closed(Scene::load(folder.path().join("can.stl")).unwrap(), 9.0);
    assert_closed(cylinder(), 9.0);
    assert_closed(Scene::load("sample:pawn.obj").unwrap(), 9.0);
    assert_closed(Scene::load("sample:knot.obj").unwrap(), 6.0);
}

#[test]
#[ignore = "needs ../shared"]
fn real_models_export_closed() {
    for name in ["models/spot.obj", "models/fandisk.obj"] {
        assert_closed(Scene::load(shared(name)).unwrap(), 3.0);
    }
}

#[test]
fn a_cylinder_gets_round_and_keeps_a_sharp_rim_and_flat_caps() {
    let mesh = capture(
        &mut tessellator(cylinder()),
        Settings {
            edge_pixels: Some(9.0),
            ..Settings::default()
        },
    );
    for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
        let is_on_cap = (position.y.abs() - 1.0).abs() < 1e-6;
        let is_on_side = (position.x.hypot(position.z) - 1.0).abs() < 4e-3;
        assert!(
            is_on_cap && normal.y.abs() > 0.9999 || is_on_side && normal.y.abs() < 0.05,
            "{position} {normal}"
        );
    }
    assert!((volume(&mesh) / (2.0 * PI) - 1.0).abs() < 0.005);
}

#[test]
fn a_littered_cube_stays_a_cube_at_any_scale_until_its_creases_are_allowed_to_round() {
    for scale in [1.0, 1e-10, 1e10] {
        let mesh = capture(
            &mut tessellator(littered_cube(scale)),
            uniform(Surface::Pn, 5),
        );
        assert!((volume(&mesh) / f64::from(scale).powi(3) - 1.0).abs() < 1e-5);
    }
    assert!(
        volume(&capture(
            &mut tessellator(shapes::cube()),
            Settings {
                crease: 100.0,
                ..uniform(Surface::Pn, 5)
            }
        )) > 1.5
    );
}

fn icosphere() -> Mesh {
    let golden = f64::midpoint(1.0, 5f64.sqrt());
    let corner = |index: usize| {
        let mut point = [
            0.0,
            [1.0, -1.0][index % 2],
            [golden, -golden][index / 2 % 2],
        ];
        point.rotate_left(index / 4);
        DVec3::from(point).normalize()
    };
    let trios =
        (0..12).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c].map(corner))));
    let faces = trios
        .filter(|[a, b, c]| a.dot(*b).min(b.dot(*c)).min(c.dot(*a)) > 0.4)
        .map(|[a, b, c]| {
            if a.dot(b.cross(c)) > 0.0 {
                [a, b, c]
            } else {
                [a, c, b]
            }
        });
    let in_four = |[a, b, c]: [DVec3; 3]| {
        let [ab, bc, ca] = [a + b, b + c, c + a].map(DVec3::normalize);
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    };
    soup(&faces.flat_map(in_four).collect::<Vec<_>>())
}

#[test]
fn pn_is_four_times_nearer_to_the_sphere_than_the_flat_mesh() {
    let mut tessellator = tessellator(icosphere());
    assert_eq!(tessellator.model.scene.triangle_count(), 80);
    let [flat, pn, phong] = [Surface::Flat, Surface::Pn, Surface::Phong].map(|surface| {
        let triangles = triangles_of(&capture(&mut tessellator, uniform(surface, 16)));
        triangles
            .iter()
            .map(|[a, b, c]| ((a + b + c).length() / 3.0 - 1.0).abs())
            .sum::<f64>()
            / triangles.len() as f64
    });
    println!("mean distance from the sphere: flat {flat:.5}, PN {pn:.5}, Phong {phong:.5}");
    assert!(pn <= flat / 4.0 && phong < flat);
}

#[test]
fn adaptive_levels_keep_the_silhouette_with_under_half_the_triangles() {
    let row: Vec<_> = (0..8)
        .map(|step| DAffine3::from_translation(dvec3(0.9, 0.0, -3.0) * f64::from(step)))
        .collect();
    let mut tessellator = tessellator(placed(icosphere(), &row));
    let camera = Camera::new(dvec3(2.0, 0.5, 4.0), dvec3(1.0, 0.0, -2.0));
    let adaptive = Settings {
        edge_pixels: Some(8.0),
        ..Settings::default()
    };
    let (picture, stats) = draw(&mut tessellator, adaptive, camera);
    let highest = tessellator.highest_level(&adaptive, &camera, SIZE).unwrap();
    let (even_picture, even_stats) = draw(&mut tessellator, uniform(Surface::Pn, highest), camera);
    println!(
        "{} triangles against {} at level {highest}",
        stats.triangles, even_stats.triangles
    );
    assert!(highest > 4 && 2 * stats.triangles < even_stats.triangles);
    for (one, other) in [(&picture, &even_picture), (&even_picture, &picture)] {
        for at in (1..SIZE.y - 1)
            .flat_map(|y| (1..SIZE.x - 1).map(move |x| uvec2(x, y)))
            .filter(|&at| one.pixel(at)[3] > 0)
        {
            assert!(
                (0..9).any(|near| other.pixel(at + uvec2(near % 3, near / 3) - 1)[3] > 0),
                "{at}"
            );
        }
    }
}

#[test]
fn the_reports_levels_fall_with_depth() {
    let mut octants = octants();
    let triangles = [4.0, 14.0, 30.0].map(|z| {
        draw(
            &mut octants,
            Settings::original(),
            Camera::new(DVec3::Z * z, DVec3::ZERO),
        )
        .1
        .triangles
    });
    assert_eq!(triangles, [5, 4, 2].map(|level| 4 * triangles_at(level)));
}

#[test]
fn patches_out_of_view_are_dropped_from_pictures_but_not_from_exports() {
    let mut tessellator = tessellator(icosphere());
    let away = Camera::new(DVec3::Z * 3.0, DVec3::Z * 4.0);
    assert_eq!(
        draw(&mut tessellator, uniform(Surface::Pn, 2), away)
            .1
            .triangles,
        0
    );
    assert_eq!(
        tessellator
            .capture(&uniform(Surface::Pn, 2), &away, SIZE)
            .unwrap()
            .triangles
            .len(),
        480
    );
}

#[test]
fn an_export_past_the_limit_and_a_surface_for_octants_are_refused() {
    let mut tessellator = tessellator(shapes::knot(20_000));
    let camera = Camera::new(DVec3::Z, DVec3::ZERO);
    assert!(
        tessellator
            .capture(&uniform(Surface::Pn, 64), &camera, SIZE)
            .unwrap_err()
            .to_string()
            .contains("limit of 50000000")
    );
    assert!(
        tessellator
            .capture(&uniform(Surface::Polar, 2), &camera, SIZE)
            .unwrap_err()
            .to_string()
            .contains("for the two octants")
    );
}

#[test]
fn textures_carry_over() {
    let scene = Scene::load("sample:knot.obj").unwrap();
    let mut tessellator = tessellator(scene.clone());
    let camera = Camera::framing(scene.bounds(), SIZE);
    let mut frame = crate::raster::Frame::new(SIZE, 1).unwrap();
    let smooth = crate::raster::Settings {
        shading: crate::raster::Shading::Smooth,
        ..Default::default()
    };
    crate::raster::Renderer::new(&scene)
        .unwrap()
        .draw(&smooth, &camera, Color::TRANSPARENT, &mut frame)
        .unwrap();
    let (picture, _) = draw(
        &mut tessellator,
        Settings {
            wireframe: false,
            ..uniform(Surface::Pn, 1)
        },
        camera,
    );
    assert!(
        Difference::between(&picture, frame.picture(), 0)
            .unwrap()
            .agreement
            > 0.97
    );
    let mesh = capture(&mut tessellator, uniform(Surface::Flat, 2));
    assert_eq!(
        mesh.uvs
            .iter()
            .copied()
            .fold(glam::Vec2::ZERO, glam::Vec2::max),
        glam::vec2(9.0, 1.0)
    );
}

#[test]
fn a_wire_keeps_its_width_across_the_near_plane_and_on_a_sliver() {
    // The long edge on x = 0 runs from behind the eye, and so straight down the picture.
    let behind = DVec3::Z * 30.0;
    let ahead = DVec3::Z * -30.0;
    let floor = |reach: f64| {
        soup(&[
            [behind, ahead, dvec3(-30.0, 0.0, 0.0)],
            [ahead, behind, dvec3(reach, 0.0, 0.0)],
        ])
    };
    for reach in [30.0, 0.1] {
        let mut tessellator = tessellator(floor(reach));
        let camera = Camera::new(DVec3::Y, DVec3::Y - DVec3::Z);
        let [wired, plain] = [true, false].map(|wireframe| {
            draw(
                &mut tessellator,
                Settings {
                    wireframe,
                    ..uniform(Surface::Flat, 1)
                },
                camera,
            )
            .0
        });
        for row in 220..300 {
            let weight = |x| {
                1.0 - f64::from(wired.pixel(uvec2(x, row))[1])
                    / f64::from(plain.pixel(uvec2(x, row))[1])
            };
            let width = (196..203).map(weight).sum::<f64>() / 0.6;
            assert!((width - 1.0).abs() < 0.05, "{width} on row {row}");
        }
    }
}

#[test]
fn the_wireframe_fades_around_triangles_of_a_few_pixels_but_not_in_the_reports_look() {
    let mut tessellator = tessellator(icosphere());
    let camera = Camera::new(DVec3::Z * 8.0, DVec3::ZERO);
    let mut darkening = |level, look| {
        let [wired, plain] = [true, false].map(|wireframe| {
            let settings = Settings {
                wireframe,
                look,
                ..uniform(Surface::Pn, level)
            };
            draw(&mut tessellator, settings, camera).0
        });
        Difference::between(&wired, &plain, 0).unwrap().max_error
    };
    assert!(darkening(1, Look::Mended) > 80);
    assert!(darkening(40, Look::Mended) <= 1);
    assert!(darkening(40, Look::Report) > 20);
}

#[test]
fn the_lighting_has_a_seam_only_in_the_reports_look() {
    // A curved wall to the left of the eye, whose normals' z changes sign while it still faces the eye.
    let wall = placed(
        icosphere(),
        &[DAffine3::from_translation(dvec3(-2.0, 0.0, -2.0))],
    );
    let camera = Camera {
        projection: crate::Projection::Perspective(110.0),
        ..Camera::new(DVec3::ZERO, DVec3::NEG_Z)
    };
    let [mended, report] = [Look::Mended, Look::Report].map(|look| {
        let picture = draw(
            &mut tessellator(wall.clone()),
            Settings {
                look,
                wireframe: false,
                ..uniform(Surface::Pn, 16)
            },
            camera,
        )
        .0;
        let is_within = |at: &UVec2| {
            (0..9).all(|near| picture.pixel(at + uvec2(near % 3, near / 3) - 1)[3] > 0)
        };
        let inner = (1..SIZE.y - 1)
            .flat_map(|y| (1..SIZE.x - 1).map(move |x| uvec2(x, y)))
            .filter(is_within);
        let steps = inner.map(|at| [at, at + UVec2::X].map(|at| picture.pixel(at)[0]));
        // The highlight is steep too, but it is bright on both sides.
        steps
            .filter(|[left, right]| left.min(right) < &80)
            .map(|[left, right]| left.abs_diff(right))
            .max()
            .unwrap()
    });
    assert!(mended < 15 && report > 25, "{mended} {report}");
}

#[test]
fn patches_that_make_over_65_536_vertices_cover_what_their_triangles_do() {
    let mut tessellator = tessellator(shapes::knot(1500));
    let camera = Camera::framing(tessellator.model.scene.bounds(), SIZE);
    let [whole, split] = [1, 9].map(|level| {
        let settings = Settings {
            wireframe: false,
            ..uniform(Surface::Flat, level)
        };
        draw(&mut tessellator, settings, camera).0
    });
    let difference = Difference::between(&whole, &split, 16).unwrap();
    assert!(difference.agreement > 0.99, "{}", difference.agreement);
}

#[test]
fn the_cpu_makes_the_vertices_that_the_gpu_does() {
    let by_pixels = Settings {
        edge_pixels: Some(9.0),
        ..Settings::default()
    };
    let fractional = Settings {
        spacing: Spacing::Fractional,
        ..by_pixels
    };
    let cases = [
        uniform(Surface::Pn, 1),
        uniform(Surface::Pn, 4),
        uniform(Surface::Phong, 7),
        uniform(Surface::Flat, 3),
        by_pixels,
        fractional,
    ];
    let on_octants =
        [Surface::Normalized, Surface::Polar].map(|surface| (octants(), uniform(surface, 9)));
    let on_pawn = cases.map(|settings| {
        (
            tessellator(Scene::load("sample:pawn.obj").unwrap()),
            settings,
        )
    });
    for (mut tessellator, settings) in on_pawn.into_iter().chain(on_octants) {
        let camera = Camera::new(dvec3(1.0, 0.7, 1.5), DVec3::ZERO);
        let on_gpu = tessellator.capture(&settings, &camera, SIZE).unwrap();
        let on_cpu = tessellator
            .model
            .refine(&settings, &camera, SIZE, &crate::Progress::default())
            .unwrap()
            .mesh;
        assert_eq!(
            on_cpu.triangles.len(),
            on_gpu.triangles.len(),
            "{settings:?}"
        );
        for (position, normal) in on_gpu.positions.iter().zip(&on_gpu.normals) {
            let mut vertices = on_cpu.positions.iter().zip(&on_cpu.normals);
            let is_same = |(own, own_normal): (&glam::Vec3, &glam::Vec3)| {
                own.abs_diff_eq(*position, 1e-4) && own_normal.abs_diff_eq(*normal, 1e-2)
            };
            assert!(vertices.any(is_same), "{position} {settings:?}");
        }
        let open_edges = |mesh| Scene::from(mesh).info().boundary_edges;
        assert_eq!(open_edges(on_cpu), open_edges(on_gpu));
    }
}
