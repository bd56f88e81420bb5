//! Tests of sections, layers and profiles, and of the lines that go with them.

use glam::{DAffine3, DVec4};
use proptest::array::uniform2;

use super::*;
use crate::outline::Path;
use crate::testing::awkward::{assert_nearly_linear, cylinder, moved, tilt};
use crate::testing::properties::{check, point};
use crate::testing::{flipped, placed};

fn to_scale() -> Settings {
    Settings {
        mm_per_unit: Some(1.0),
        ..Settings::default()
    }
}

fn cut_at(plane: &str) -> Settings {
    Settings {
        section: Some(plane.parse().unwrap()),
        ..to_scale()
    }
}

fn scene_of(parts: &[Vec<[DVec3; 3]>]) -> Scene {
    soup(&parts.concat()).into()
}

fn signed_area(path: &Path) -> f64 {
    assert!(path.is_closed());
    path.segments()
        .map(|[from, to]| from.perp_dot(to))
        .sum::<f64>()
        / 2.0
}

fn length_of(paths: &[Path]) -> f64 {
    paths
        .iter()
        .flat_map(Path::segments)
        .map(|[from, to]| from.distance(to))
        .sum()
}

fn area_of(paths: &[Path]) -> f64 {
    paths.iter().map(signed_area).sum()
}

/// The number of loops and their area, for a cut that is seen from above.
fn section(scene: &Scene, plane: &str) -> (usize, f64) {
    let drawing = drawn_from(Viewpoint::Top, scene, cut_at(plane));
    let loops = group_in(&drawing, "section");
    (loops.len(), (1e3 * area_of(loops)).round() / 1e3)
}

fn block(low: f64, size: f64) -> Vec<[DVec3; 3]> {
    cuboid(DVec3::splat(low), DVec3::splat(size))
}

#[test]
fn overlapping_bodies_unite_and_a_cavity_stays() {
    assert_eq!(
        section(&scene_of(&[block(0.0, 10.0), block(5.0, 10.0)]), "z=7"),
        (1, 175.0)
    );
    assert_eq!(
        section(
            &scene_of(&[block(0.0, 10.0), flipped(&block(3.0, 4.0))]),
            "z"
        ),
        (2, 84.0)
    );

    let drawing = drawn_from(
        Viewpoint::Top,
        &scene_of(&[block(0.0, 10.0), block(3.0, 4.0)]),
        cut_at("z"),
    );
    let names: Vec<String> = drawing.groups().iter().map(Group::name).collect();
    assert_eq!(names, ["hatching", "section"]);
}

#[test]
fn a_plane_along_a_face_or_through_vertices_cuts_what_lies_just_behind_it() {
    let step = scene_of(&[
        block(0.0, 10.0),
        cuboid(dvec3(0.0, 0.0, 10.0), DVec3::splat(4.0)),
    ]);
    assert_eq!(section(&step, "z=10"), (1, 100.0));
    assert_eq!(section(&step, "z=14"), (1, 16.0));
    assert_eq!(section(&step, "z=15"), (0, 0.0));
    // These go through two of a cube's edges, and through three of its corners.
    let cube = scene_of(&[block(0.0, 10.0)]);
    assert_eq!(section(&cube, "1,0,1,-10"), (1, 100.0));
    assert_eq!(section(&cube, "1,1,1,-10"), (1, 50.0));

    let camera = Camera::framing(cube.bounds(), SIZE);
    let error = LineArt::new(&cube)
        .unwrap()
        .drawing(&cut_at("z=0"), &camera, SIZE)
        .unwrap_err();
    assert!(error.to_string().contains("the whole model"), "{error}");
}

#[test]
fn a_missing_side_is_closed_with_a_warning_and_a_sheet_keeps_its_cut_edge() {
    let mut open = block(0.0, 10.0);
    open.retain(|corners| corners.iter().any(|corner| corner.x > 0.0));
    assert_eq!(section(&scene_of(&[open.clone()]), "z"), (1, 100.0));
    let scene = scene_of(&[open]);
    let mut line_art = LineArt::new(&scene).unwrap();
    line_art
        .drawing(&cut_at("z"), &Camera::framing(scene.bounds(), SIZE), SIZE)
        .unwrap();
    assert!(line_art.warnings().concat().contains("close 1 gap"));

    let sheet = quad([
        [20.0, 0.0, 0.0],
        [30.0, 0.0, 0.0],
        [30.0, 0.0, 10.0],
        [20.0, 0.0, 10.0],
    ]);
    let drawing = drawn_from(
        Viewpoint::Front,
        &scene_of(&[block(0.0, 10.0), sheet]),
        cut_at("z"),
    );
    assert!((length_of(group_in(&drawing, "boundaries")) - 30.0).abs() < 0.01);
}

#[test]
fn any_plane_cuts_two_boxes_in_closed_loops_whose_layers_add_up_to_their_volume() {
    check(20, (uniform2(point(5.0)), point(1.0)), |(lows, normal)| {
        let boxes = lows.map(|low| moved(&cuboid(low, DVec3::splat(10.0)), tilt()));
        let scene = scene_of(&boxes);
        let shared = (10.0 - (lows[0] - lows[1]).abs()).element_product();
        let stack = drawn_from(
            Viewpoint::Top,
            &scene,
            Settings {
                layers: Some(0.1),
                ..to_scale()
            },
        );
        let volume: f64 = stack
            .layers()
            .iter()
            .map(|layer| 0.1 * area_of(group_in(layer, "section")))
            .sum();
        assert!((volume / (2000.0 - shared) - 1.0).abs() < 1e-3, "{volume}");

        let normal = normal.with_z(1.0);
        let plane = Plane::new(normal.extend(-normal.dot(scene.bounds().centre()))).unwrap();
        let drawing = drawn_from(
            Viewpoint::Top,
            &scene,
            Settings {
                section: Some(plane),
                ..to_scale()
            },
        );
        assert!(area_of(group_in(&drawing, "section")) > 0.0);
    });
    assert!(Plane::new(DVec4::W).is_err());
}

#[test]
fn layers_are_cut_at_their_middles_and_are_in_register() {
    let tower = scene_of(&[
        block(0.0, 10.0),
        cuboid(dvec3(6.0, 0.0, 10.0), dvec3(4.0, 4.0, 5.4)),
    ]);
    let stack = drawn_from(
        Viewpoint::Iso,
        &tower,
        Settings {
            layers: Some(3.0),
            ..to_scale()
        },
    );
    let areas: Vec<f64> = stack
        .layers()
        .iter()
        .map(|layer| area_of(group_in(layer, "section")).round())
        .collect();
    assert_eq!(areas, [100.0, 100.0, 100.0, 16.0, 16.0]);
    for layer in stack.layers() {
        let has_common_corner = group_in(layer, "section")[0]
            .points()
            .iter()
            .any(|point| point.distance(DVec2::splat(15.0)) < 1e-6);
        assert!(has_common_corner && layer.size().abs_diff_eq(DVec2::splat(20.0), 1e-9));
    }
    let numbers: Vec<&str> = stack
        .labels
        .iter()
        .map(|label| label.text.as_str())
        .collect();
    assert_eq!(numbers, ["1", "2", "3", "4", "5"]);
    assert_eq!(group_in(&stack, "section").len(), 5);
}

#[test]
fn a_kerf_grows_parts_and_shrinks_holes_and_inner_loops_come_first() {
    let nested = scene_of(&[
        block(0.0, 20.0),
        flipped(&block(2.0, 16.0)),
        block(6.0, 8.0),
        flipped(&block(8.0, 4.0)),
    ]);
    for settings in [
        cut_at("z"),
        Settings {
            layers: Some(20.0),
            ..to_scale()
        },
    ] {
        let drawing = drawn_from(
            Viewpoint::Top,
            &nested,
            Settings {
                kerf: 1.0,
                ..settings
            },
        );
        let areas: Vec<f64> = group_in(&drawing, "section")
            .iter()
            .map(|path| (10.0 * signed_area(path)).round() / 10.0)
            .collect();
        assert_eq!(areas, [-9.0, 81.0, -225.0, 441.0]);
    }
}

#[test]
fn a_profile_is_the_shadow_whatever_the_winding_and_has_its_holes() {
    let profile = Settings {
        profile: true,
        ..to_scale()
    };
    let bracket = drawn_from(Viewpoint::Top, &input("bracket.stl"), profile);
    let [_, _, rim] = group_in(&bracket, "profile") else {
        panic!("{bracket:?}");
    };
    assert!(rim.is_closed() && (length_of(std::slice::from_ref(rim)) - 266.84).abs() < 0.005);
    assert_eq!(bracket.groups().len(), 1);

    let mut mixed = moved(&block(0.0, 10.0), tilt());
    mixed[3].swap(0, 1);
    let expected: f64 = 100.0 * tilt().matrix3.row(2).abs().element_sum();
    let drawing = drawn_from(
        Viewpoint::Top,
        &scene_of(&[mixed]),
        Settings {
            repair: crate::Repair::Off,
            ..profile
        },
    );
    assert!((area_of(group_in(&drawing, "profile")) - expected).abs() < 1e-3);
}

#[test]
fn a_profile_in_perspective_covers_the_pixels_that_a_render_does() {
    let scene = placed(shapes::knot(2000), &[DAffine3::IDENTITY, tilt()]);
    let camera = Camera::framing(scene.bounds(), FULL_SIZE);
    let settings = Settings {
        profile: true,
        tolerance: Some(0.01),
        ..Settings::default()
    };
    let drawing = LineArt::new(&scene)
        .unwrap()
        .drawing(&settings, &camera, FULL_SIZE)
        .unwrap();
    let mut frame = Frame::new(FULL_SIZE, 1).unwrap();
    Renderer::new(&scene)
        .unwrap()
        .draw(
            &raster::Settings::default(),
            &camera,
            Color::WHITE,
            &mut frame,
        )
        .unwrap();
    let covered = frame
        .depth_array()
        .iter()
        .filter(|depth| depth.is_finite())
        .count();
    assert!((area_of(group_in(&drawing, "profile")) / covered as f64 - 1.0).abs() < 1e-3);
}

#[test]
fn each_object_is_hatched_at_its_own_angle_and_the_hatching_fills_the_cut() {
    let two = placed(
        soup(&block(0.0, 40.0)),
        &[
            DAffine3::IDENTITY,
            DAffine3::from_translation(DVec3::X * 30.0),
        ],
    );
    let drawing = drawn_from(Viewpoint::Top, &two, cut_at("z"));
    let hatching = group_in(&drawing, "hatching");
    let rises = |path: &&Path| (path.points()[1] - path.points()[0]).element_product() < 0.0;
    assert!((10..hatching.len() - 10).contains(&hatching.iter().filter(rises).count()));
    let spacing = 8.0 * 25.4 / 96.0;
    assert!((length_of(hatching) * spacing / (70.0 * 40.0) - 1.0).abs() < 0.02);
    assert!(
        group_in(
            &drawn_from(Viewpoint::Bottom, &two, cut_at("z")),
            "hatching"
        )
        .is_empty()
    );
}

#[test]
fn a_picture_shows_the_cap_and_follows_the_plane() {
    let scene = scene_of(&[block(0.0, 10.0), flipped(&block(3.0, 4.0))]);
    let camera = Camera {
        eye: dvec3(5.0, 5.0, 30.0),
        target: DVec3::splat(5.0),
        ..parallel(0.0, 0.0, 10.0)
    };
    let gpu = Gpu::headless().unwrap();
    let target = Target::new(&gpu, SIZE, 1).unwrap();
    let mut outliner = Outliner::new(&scene).unwrap();
    for (section_shift, expected) in [(0.0, 84.0), (3.0, 100.0), (6.0, 0.0)] {
        let settings = Settings {
            method: Method::None,
            section_shift,
            ..cut_at("z")
        };
        outliner
            .draw(&gpu, &settings, &camera, Color::WHITE, &target)
            .unwrap();
        let capped = target
            .read()
            .unwrap()
            .pixels()
            .iter()
            .filter(|pixel| pixel[0] > pixel[2].saturating_add(80))
            .count();
        assert_eq!(capped as f64 / 100.0, expected);
    }
}

#[test]
fn the_near_plane_draws_the_line_where_it_cuts() {
    let scene = scene_of(&[moved(
        &cylinder(200),
        DAffine3::from_scale(DVec3::splat(10.0)),
    )]);
    let centre = scene.bounds().centre();
    let along = DVec3::AXES[scene.bounds().size().min_position()];
    let camera = Camera {
        clip: Some([50.0, 100.0]),
        ..Camera::new(centre + 50.0 * along, centre)
    };
    let drawing = LineArt::new(&scene)
        .unwrap()
        .drawing(&to_scale(), &camera, SIZE)
        .unwrap();
    let [ring] = group_in(&drawing, "section") else {
        panic!("{drawing:?}");
    };
    assert!((signed_area(ring).abs() / (100.0 * std::f64::consts::PI) - 1.0).abs() < 1e-3);
}

#[test]
fn tangents_border_a_rounded_blocks_planes_only_if_asked() {
    let block = input("rounded-block.stl");
    assert!(group_in(&drawn_from(Viewpoint::Iso, &block, to_scale()), "tangents").is_empty());
    let settings = Settings {
        tangents: true,
        ..to_scale()
    };
    let drawing = drawn_from(Viewpoint::Iso, &block, settings);
    let borders = group_in(&drawing, "tangents");
    assert!(
        borders.len() == 3
            && borders
                .iter()
                .all(|path| path.is_closed() && path.points().len() == 4)
    );
    assert!(
        drawing
            .svg(None)
            .contains(r##"<g id="tangents" fill="none" stroke="#000000" stroke-width="0.264"##)
    );

    let camera = Camera::new(
        block.bounds().centre() + 2.0 * block.bounds().size(),
        block.bounds().centre(),
    );
    let ink = |tangents| {
        let picture = on_gpu(
            &block,
            &Settings {
                tangents,
                ..lines(2.0)
            },
            &camera,
            SIZE,
            1,
        );
        picture
            .pixels()
            .iter()
            .filter(|pixel| pixel[0] < 128)
            .count()
    };
    assert!(2 * ink(true) > 3 * ink(false));
}

#[test]
fn shading_strokes_are_denser_on_the_faces_that_get_less_light() {
    let cube = scene_of(&[block(0.0, 60.0)]);
    let drawing = drawn_from(
        Viewpoint::Iso,
        &cube,
        Settings {
            hatching: true,
            ..to_scale()
        },
    );
    let middle = drawing.size() / 2.0;
    let mut lengths = [0.0; 3];
    for [from, to] in group_in(&drawing, "hatching")
        .iter()
        .flat_map(Path::segments)
    {
        for step in 0..100 {
            let offset = from.lerp(to, (f64::from(step) + 0.5) / 100.0) - middle;
            let is_top = -offset.y > offset.x.abs() / 3f64.sqrt();
            lengths[if is_top {
                0
            } else {
                1 + usize::from(offset.x > 0.0)
            }] += from.distance(to) / 100.0;
        }
    }
    let [top, left, right] = lengths;
    assert!(0.0 < top && top < left && left < right, "{lengths:?}");
}

#[test]
fn dashes_as_strokes_have_the_dashed_lines_ink_and_no_pattern() {
    let cube = scene_of(&[block(0.0, 60.0)]);
    let [dashed, strokes] = [HiddenStyle::Dashed, HiddenStyle::Strokes].map(|hidden_style| {
        drawn_from(
            Viewpoint::Iso,
            &cube,
            Settings {
                hidden: true,
                hidden_style,
                ..to_scale()
            },
        )
    });
    let share = length_of(group_in(&strokes, "hidden-creases"))
        / length_of(group_in(&dashed, "hidden-creases"));
    assert!((share - 1.0 / 3.0).abs() < 0.02, "{share}");
    assert!(dashed.svg(None).contains("dasharray") && !strokes.svg(None).contains("dasharray"));
}

#[test]
fn a_cut_through_slivers_is_not_quadratic_even_seen_edge_on() {
    let scene = |sides| scene_of(&[moved(&cylinder(sides), tilt())]);
    for viewpoint in [Viewpoint::Top, Viewpoint::Front] {
        assert_nearly_linear("cylinder", 2000, |sides| {
            drop(drawn_from(viewpoint, &scene(sides), cut_at("z")));
        });
    }
}
