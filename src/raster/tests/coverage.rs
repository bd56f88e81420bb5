//! Which triangle each pixel gets, in scenes whose answer is known.

use super::*;

/// Asserts that every algorithm draws `expected`, where `a` is the first triangle and `.` is none. One unit of the
/// world is one pixel, with the origin at the picture's bottom left corner.
fn assert_picture(triangles: &[[DVec3; 3]], expected: &str) {
    let rows: Vec<&str> = expected.split_whitespace().collect();
    let size = uvec2(rows[0].len() as u32, rows.len() as u32);
    let half = size.as_dvec2() / 2.0;
    let ids = assert_all_agree(triangles, parallel(half.x, half.y, half.y), size).ids();
    let letter = |&id: &u32| match id {
        Frame::NO_TRIANGLE => '.',
        _ => char::from(b'a' + id as u8),
    };
    let drawn: Vec<String> = ids
        .chunks(size.x as usize)
        .map(|row| row.iter().map(letter).collect())
        .collect();
    assert_eq!(drawn, rows);
}

#[test]
fn a_shared_edge_belongs_to_one_triangle() {
    let square = quad([
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 4.0, 0.0],
        [0.0, 4.0, 0.0],
    ]);
    assert_picture(
        &square,
        "
        bbba
        bbaa
        baaa
        aaaa",
    );
}

#[test]
fn top_and_left_edges_hold_their_pixel_centres() {
    let square = quad([
        [0.5, 0.5, 0.0],
        [2.5, 0.5, 0.0],
        [2.5, 2.5, 0.0],
        [0.5, 2.5, 0.0],
    ]);
    assert_picture(
        &square,
        "
        ....
        bb..
        ba..
        ....",
    );
}

#[test]
fn three_triangles_pierce_within_one_span_and_the_first_wins_a_tie() {
    let wall = |left: f64, right: f64| {
        [
            dvec3(0.0, -9.0, left),
            dvec3(24.0, 1.0, left + 2.0 * (right - left)),
            dvec3(0.0, 11.0, left),
        ]
    };
    assert_picture(
        &[
            wall(2.0, -4.0),
            wall(0.0, 0.0),
            wall(-4.0, 2.0),
            wall(0.0, 0.0),
        ],
        "
        aaaabbbbcccc
        aaaabbbbcccc",
    );
}

#[test]
fn a_one_pixel_gap_between_occluders_shows_what_is_behind() {
    let sheet = |left: f64, right: f64, z: f64| {
        quad([
            [left, -1.0, z],
            [right, -1.0, z],
            [right, 200.0, z],
            [left, 200.0, z],
        ])
    };
    let scene = [
        sheet(1.0, 70.0, 1.0),
        sheet(71.0, 200.0, 1.0),
        sheet(69.0, 72.0, 0.0),
        sheet(-5.0, 3.0, 0.0),
    ]
    .concat();
    let frame = assert_all_agree(&scene, parallel(64.0, 64.0, 64.0), UVec2::splat(128));
    for row in frame.ids().chunks(128) {
        assert_eq!([0, 1, 69, 70, 71].map(|x| row[x] / 2), [3, 0, 0, 2, 1]);
    }
}

#[test]
fn a_cyclic_overlap_shows_each_triangle_over_the_next() {
    let turned = |turns: f64| {
        let turn = |x: f64, y: f64, z: f64| {
            DVec2::from_angle(turns * std::f64::consts::TAU / 3.0)
                .rotate(DVec2::new(x, y))
                .extend(z)
        };
        [
            turn(-3.0, -1.6, 1.0),
            turn(4.0, -1.0, -1.0),
            turn(-3.0, -0.4, 1.0),
        ]
    };
    let ids = assert_all_agree(
        &[0.0, 1.0, 2.0].map(turned),
        parallel(0.0, 0.0, 4.0),
        UVec2::splat(80),
    )
    .ids();
    // The corners of the ring are at (-1.73, -1), (1.73, -1) and (0, 2).
    assert_eq!(
        [(22, 50), (57, 50), (40, 20)].map(|(x, y)| ids[80 * y + x]),
        [0, 1, 2]
    );
}

#[test]
fn a_fan_and_a_grid_on_pixel_centres_cover_each_pixel_once() {
    let at = |x: i32, y: i32| dvec3(f64::from(x) + 0.5, f64::from(y) + 0.5, 0.0);
    let corners = [at(-8, -8), at(88, -8), at(88, 88), at(-8, 88)];
    let mut rim = Vec::new();
    for side in 0..4 {
        for share in [0.0, 0.25, 0.5, 0.75] {
            rim.push(corners[side].lerp(corners[(side + 1) % 4], share));
        }
    }
    rim.push(corners[0]);
    let fan: Vec<_> = rim
        .windows(2)
        .map(|pair| [at(40, 40), pair[0], pair[1]])
        .collect();
    let cell = |index: i32| {
        let x = index % 30 * 3 - 3;
        let y = index / 30 * 3 - 3;
        quad([at(x, y), at(x + 3, y), at(x + 3, y + 3), at(x, y + 3)].map(Into::into))
    };
    let camera = parallel(40.0, 40.0, 40.0);
    let size = UVec2::splat(80);
    let overdraw = Settings {
        shading: Shading::Overdraw,
        ..ID
    };
    for triangles in [fan, (0..900).flat_map(cell).collect()] {
        assert_all_agree(&triangles, camera, size);
        let (frame, _) = draw(&soup(&triangles).into(), overdraw, &camera, size);
        for &pixel in frame.picture().pixels() {
            assert_eq!(pixel, shading::shade::LAYER_COLOR.0);
        }
    }
}

#[test]
fn repeated_and_degenerate_triangles_change_no_id() {
    let camera = Camera::new(dvec3(2.0, -1.0, -3.0), DVec3::splat(0.5));
    let [clean, littered] = [shapes::cube(), littered_cube(1.0)].map(|mesh| {
        assert_all_agree_at(
            Level::new(),
            &mesh.into(),
            Cull::None,
            &[camera],
            UVec2::splat(64),
        )
        .ids()
    });
    assert_eq!(clean, littered);
}
