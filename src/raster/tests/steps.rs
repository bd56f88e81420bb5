//! An original that is stopped after a number of steps, and the orders of the simple mode.

use super::*;
use crate::raster::culled::Fate;
use crate::raster::original::watch::{EdgeEntry, Run, State, Trace, Visit};

const ORIGINALS: [Algorithm; 4] = [
    Algorithm::Scanline,
    Algorithm::Interval,
    Algorithm::Hzb,
    Algorithm::Octree,
];

fn original(algorithm: Algorithm, step: Option<u32>) -> Settings {
    Settings {
        algorithm,
        form: Form::Original,
        step,
        leaf_size: 1,
        ..ID
    }
}

/// Three triangles in a picture of 12x8, with corners given as column, row and depth:
///
/// ```text
/// 0: (1, 1, 5) (9, 1, 5) (1, 5, 5)    level
/// 1: (3, 0, 3) (11, 4, 9) (3, 4, 3)   pierces triangle 0 at column 5.67
/// 2: (1, 1, 8) (3, 1, 8) (1, 3, 8)    wholly behind triangle 0
/// ```
fn trace_of_three(algorithm: Algorithm, step: u32) -> Trace {
    let camera = parallel(6.0, 4.0, 4.0);
    let corner =
        |[column, row, depth]: [f64; 3]| dvec3(column + 0.5, 7.5 - row, camera.eye.z - depth);
    let triangles = [
        [[1.0, 1.0, 5.0], [9.0, 1.0, 5.0], [1.0, 5.0, 5.0]],
        [[3.0, 0.0, 3.0], [11.0, 4.0, 9.0], [3.0, 4.0, 3.0]],
        [[1.0, 1.0, 8.0], [3.0, 1.0, 8.0], [1.0, 3.0, 8.0]],
    ];
    let scene = soup(&triangles.map(|corners| corners.map(corner))).into();
    let mut renderer = Renderer::new(&scene).unwrap();
    let mut frame = Frame::new(uvec2(12, 8), 1).unwrap();
    renderer
        .draw_unshaded(&original(algorithm, Some(step)), &camera, &mut frame)
        .unwrap();
    renderer.originals.trace.take().unwrap()
}

/// Each edge as "triangle: x dx first_row..last_row", with `-` for the background.
fn edges_in_words(edges: &[EdgeEntry]) -> Vec<String> {
    let in_words = |edge: &EdgeEntry| {
        let name = edge
            .triangle
            .map_or("-".into(), |triangle| triangle.to_string());
        format!(
            "{name}: {} {} {}..{}",
            edge.x, edge.dx, edge.first_row, edge.last_row
        )
    };
    edges.iter().map(in_words).collect()
}

fn runs_in_words(runs: &[Run]) -> Vec<String> {
    let in_words = |run: &Run| {
        format!(
            "{:?} {:?}: {:.2} {:.2}",
            run.triangle, run.columns, run.depths[0], run.depths[1]
        )
    };
    runs.iter().map(in_words).collect()
}

#[test]
fn the_scanlines_tables_are_those_worked_out_by_hand() {
    let Trace {
        total: 8,
        state: State::Scanline(state),
        ..
    } = trace_of_three(Algorithm::Scanline, 3)
    else {
        panic!("a step is a row");
    };
    assert_eq!(state.row, Some(2));
    assert_eq!(
        edges_in_words(state.edge_table.as_flattened()),
        [
            "1: 3 0 0..3",
            "1: 3 2 0..3",
            "0: 1 0 1..4",
            "0: 9 -2 1..4",
            "2: 1 0 1..2",
            "2: 3 -1 1..2"
        ]
    );
    assert_eq!(
        edges_in_words(state.active.as_flattened()),
        [
            "1: 3 0 0..3",
            "1: 7 2 0..3",
            "0: 1 0 1..4",
            "0: 7 -2 1..4",
            "2: 1 0 1..2",
            "2: 2 -1 1..2"
        ]
    );
    assert_eq!(
        runs_in_words(&state.spans),
        [
            "Some(1) 3..7: 3.00 5.25",
            "Some(0) 1..7: 5.00 5.00",
            "Some(2) 1..2: 8.00 8.00"
        ]
    );
    assert_eq!(
        runs_in_words(&state.nearest),
        [
            "Some(0) 1..3: 5.00 5.00",
            "Some(1) 3..6: 3.00 4.50",
            "Some(0) 6..7: 5.00 5.00"
        ]
    );
}

#[test]
fn the_interval_scanlines_tables_are_those_worked_out_by_hand() {
    // Row 0 is cut at column 3, row 1 at 1, 3, 5 and 9, row 2 at 1, 2, 3 and 7, row 3 at 1, 3, 5 and 9, and row 4 at 1
    // and 3. So the interval from 3 to 7 on row 2 is the 11th.
    let Trace {
        total,
        state: State::Interval(state),
        ..
    } = trace_of_three(Algorithm::Interval, 11)
    else {
        panic!("the state is of another algorithm");
    };
    assert_eq!(state.row_ends, [2, 7, 12, 17, 20, 21, 22, 23]);
    assert_eq!((total, state.row, state.interval), (23, Some(2), 3..7));
    let mut table = edges_in_words(&state.edge_table);
    table.sort();
    assert_eq!(
        table,
        [
            "-: 0 0 0..7",
            "-: 12 0 0..7",
            "0: 1 0 1..4",
            "0: 9 -2 1..4",
            "1: 3 0 0..3",
            "1: 3 2 0..3",
            "2: 1 0 1..2",
            "2: 3 -1 1..2"
        ]
    );
    assert_eq!(
        edges_in_words(&state.active_edges),
        [
            "-: 0 0 0..7",
            "0: 1 0 1..4",
            "2: 1 0 1..2",
            "2: 2 -1 1..2",
            "1: 3 0 0..3",
            "1: 7 2 0..3",
            "0: 7 -2 1..4",
            "-: 12 0 0..7"
        ]
    );
    assert_eq!(state.right_edge, 5);
    assert_eq!(
        runs_in_words(&state.active_polygons),
        [
            "None 3..7: inf inf",
            "Some(0) 3..7: 5.00 5.00",
            "Some(1) 3..7: 3.00 5.25"
        ]
    );
    let cuts: Vec<_> = state
        .bisections
        .into_iter()
        .map(|cut| (cut.columns, cut.nearest, cut.middle))
        .collect();
    assert_eq!(
        cuts,
        [(3..7, [Some(1), Some(0)], 5), (5..7, [Some(1), Some(0)], 6)]
    );
}

#[test]
fn the_pyramids_test_is_the_one_worked_out_by_hand() {
    let Trace {
        total: 3,
        state: State::Hzb(state),
        ..
    } = trace_of_three(Algorithm::Hzb, 3)
    else {
        panic!("a step is a triangle");
    };
    assert_eq!(
        state.triangles,
        [(0, Fate::Drawn), (1, Fate::Drawn), (2, Fate::Occluded)]
    );
    let test = state.test.unwrap();
    assert_eq!(test.pixels.map(<[i32; 2]>::from), [[1, 1], [3, 3]]);
    assert!(test.is_hidden && (test.nearest - 8.0).abs() < 1e-3);
    // Row 0 and column 0 are empty, so only the 2x2 cell that holds pixel 2,2 is full. The others go down to pixels.
    let hiding = test.cells.iter().filter(|cell| cell.hides);
    let hiding: Vec<_> = hiding
        .map(|cell| (cell.level, cell.cell.to_array()))
        .collect();
    assert_eq!(hiding, [(0, [1, 1]), (0, [2, 1]), (0, [1, 2]), (1, [1, 1])]);
    assert!((test.deciding_cell().unwrap().farthest - 5.0).abs() < 1e-3);
    let sizes: Vec<[i32; 2]> = state.pyramid.sizes().into_iter().map(Into::into).collect();
    assert_eq!(sizes, [[12, 8], [6, 4], [3, 2], [2, 1], [1, 1]]);
    assert_eq!(state.pyramid.farthest(2, glam::IVec2::ZERO), f64::INFINITY);
}

#[test]
fn the_octree_draws_the_last_frames_leaves_and_then_visits_from_near_to_far() {
    let Trace {
        total: 6,
        state: State::Octree(state),
        ..
    } = trace_of_three(Algorithm::Octree, 99)
    else {
        panic!("two leaves are drawn ahead, and the root and its three leaves are visited");
    };
    let visits: Vec<_> = state
        .visits
        .iter()
        .map(|node| (node.triangles, node.visit))
        .collect();
    // The hidden leaf's footprint has a margin, which reaches pixel 3,3. Triangle 1 covers that.
    let expected = [
        (1, Visit::DrawnAhead),
        (1, Visit::DrawnAhead),
        (3, Visit::Opened),
        (1, Visit::AlreadyDrawn),
        (1, Visit::AlreadyDrawn),
        (1, Visit::Culled(Fate::Occluded)),
    ];
    assert_eq!(visits, expected);
    assert_eq!(state.last_frame.len(), 2);
}

#[test]
fn steps_run_from_an_empty_picture_to_the_unwatched_one_and_back() {
    let scene = Scene::load("sample:piercing.txt").unwrap();
    let camera = scene.camera().unwrap();
    for algorithm in ORIGINALS {
        let mut renderer = Renderer::new(&scene).unwrap();
        let mut frame = Frame::new(uvec2(48, 32), 1).unwrap();
        let mut draw = |step| {
            let stats = renderer
                .draw(
                    &original(algorithm, step),
                    &camera,
                    Color::BLACK,
                    &mut frame,
                )
                .unwrap();
            (
                frame.ids(),
                frame.depths(),
                frame.picture().clone(),
                stats.culled,
                stats.steps,
            )
        };
        let (ids, .., total) = draw(Some(0));
        assert!(ids.iter().all(|&id| id == Frame::NO_TRIANGLE));
        let total = total.unwrap();

        let steps: Vec<u32> = (0..=40).map(|part| total * part / 40).collect();
        let forward: Vec<_> = steps.iter().map(|&step| draw(Some(step))).collect();
        for (&step, expected) in steps.iter().zip(&forward).rev() {
            assert!(draw(Some(step)) == *expected, "{algorithm:?} at {step}");
        }
        for [before, after] in forward.array_windows() {
            assert!(
                before
                    .1
                    .iter()
                    .zip(&after.1)
                    .all(|(before, after)| after <= before)
            );
        }
        assert!(forward[10].0 != forward[0].0 || forward[20].0 != forward[0].0);
        assert!(forward[3].0 != forward[40].0, "{algorithm:?}");

        draw(None);
        let mut unwatched = draw(None);
        assert_eq!(unwatched.4.replace(total), None);
        assert!(
            unwatched == forward[40] && unwatched == draw(Some(u32::MAX)),
            "{algorithm:?}"
        );
    }
}

#[test]
fn the_order_changes_the_share_culled_and_no_pixel() {
    let scene = Scene::from(shapes::knot(5_000));
    let size = uvec2(320, 240);
    for projection in [Projection::Perspective(45.0), Projection::Parallel(4.0)] {
        let camera = Camera {
            projection,
            ..Camera::framing(scene.bounds(), size)
        };
        let (expected, _) = draw(&scene, ID, &camera, size);
        let occluded = [
            Order::NearFirst,
            Order::File,
            Order::Shuffled,
            Order::FarFirst,
        ]
        .map(|order| {
            let (frame, stats) = draw(
                &scene,
                Settings {
                    order,
                    ..original(Algorithm::Hzb, None)
                },
                &camera,
                size,
            );
            assert!(
                frame.ids() == expected.ids() && frame.depths() == expected.depths(),
                "{order:?}"
            );
            stats.culled.occluded
        });
        let [best, file, shuffled, worst] = occluded;
        assert!(
            best > 2_000 && best > file.max(shuffled) && shuffled > 0 && worst == 0,
            "{occluded:?}"
        );
    }
}
