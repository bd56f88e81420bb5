//! The original algorithms cull as their reports say.

use super::*;

/// Two walls that fill the picture, with 200 small triangles at z = 0 between them in the file. The arguments are the
/// walls' z.
fn layers(first_wall: f64, last_wall: f64) -> Scene {
    let wall = |z| {
        quad([
            [-9.0, -9.0, z],
            [9.0, -9.0, z],
            [9.0, 9.0, z],
            [-9.0, 9.0, z],
        ])
    };
    let mut triangles = wall(first_wall);
    for step in 0..200 {
        let corner = dvec3(
            f64::from(step % 20) / 4.0 - 2.5,
            f64::from(step / 20) / 2.0 - 2.5,
            0.0,
        );
        triangles.push([corner, corner + 0.2 * DVec3::X, corner + 0.2 * DVec3::Y]);
    }
    triangles.extend(wall(last_wall));
    soup(&triangles).into()
}

fn occluded(scene: &Scene, algorithm: Algorithm, frames: usize) -> u64 {
    let settings = Settings {
        algorithm,
        form: Form::Original,
        ..ID
    };
    let mut renderer = Renderer::new(scene).unwrap();
    let mut frame = Frame::new(uvec2(101, 75), 1).unwrap();
    let mut draw = || {
        renderer.draw(
            &settings,
            &parallel(0.0, 0.0, 3.0),
            Color::BLACK,
            &mut frame,
        )
    };
    (0..frames)
        .map(|_| draw().unwrap())
        .last()
        .unwrap()
        .culled
        .occluded
}

#[test]
fn the_simple_mode_depends_on_the_files_order_and_the_octree_does_not() {
    let near_first = layers(1.0, -1.0);
    let far_first = layers(-1.0, 1.0);
    assert_eq!(occluded(&near_first, Algorithm::Hzb, 1), 202);
    assert_eq!(occluded(&far_first, Algorithm::Hzb, 1), 0);
    assert_eq!(occluded(&near_first, Algorithm::Scanline, 1), 0);
    for scene in [near_first, far_first] {
        assert_eq!(occluded(&scene, Algorithm::Octree, 2), 202);
    }
}
