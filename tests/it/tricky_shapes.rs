//! Shapes on which a rule of thumb goes wrong, each with its right answer.

use serde_json::Value;

use crate::support::{Folder, number};

const TOP: &str = "--up z --view top --mm-per-unit 1";

fn folder() -> Folder {
    Folder::new().with_tricky_inputs()
}

fn size_of(info: &Value) -> [f64; 3] {
    let end = |corner: usize, axis: usize| info["bounds"][corner][axis].as_f64().unwrap();
    [0, 1, 2].map(|axis| end(1, axis) - end(0, axis))
}

fn path_count(folder: &Folder, svg: &str) -> usize {
    folder.text(svg).matches("<path").count()
}

#[test]
fn a_ball_with_a_hole_on_each_axis_has_no_void() {
    let folder = folder();
    folder.run(
        "rastrum voxelize ball-three-holes.obj --voxel-size 0.5 --padding 3 --fill inside -o cells.npy --distance d.npy",
    );
    folder.python(
        "d, cells = np.load('d.npy'), np.load('cells.npy')
assert abs(d[tuple(np.array(d.shape) // 2)] + 19.3) < 0.1
assert np.array_equal(d < 0, cells)
radii = 0.5 * np.linalg.norm(np.indices(d.shape).T + 0.5 - np.array(d.shape) / 2, axis=-1).T
assert cells[radii < 17].all() and not cells[radii > 21].any()",
    );
}

#[test]
fn a_tapered_bar_keeps_its_size_unless_a_crease_angle_rounds_it() {
    let folder = folder();
    let report = folder.json("rastrum tessellate tapered-bar.stl -o bar.ply");
    assert!(number(&report, "moved") < 1e-4);
    let size = size_of(&folder.json("rastrum info bar.ply"));
    for (found, expected) in size.into_iter().zip([70.0, 20.0, 14.0]) {
        assert!((found - expected).abs() < 1e-4, "{size:?}");
    }
    let rounded = folder.json("rastrum tessellate tapered-bar.stl --crease 50 -o bar.ply");
    assert!(number(&rounded, "moved") > 0.3);
}

#[test]
fn moved_is_the_greatest_distance_from_the_model() {
    let folder = folder();
    let report = folder.json("rastrum tessellate sample:pawn.obj --level 3 -o round.ply");
    folder.run("rastrum tessellate sample:pawn.obj --level 1 -o coarse.ply");
    let by_trimesh = folder.python(
        "coarse, fine = trimesh.load('coarse.ply'), trimesh.load('round.ply')
print(trimesh.proximity.closest_point_naive(coarse, fine.vertices)[1].max())",
    );
    let expected: f64 = by_trimesh.trim().parse().unwrap();
    assert!(expected > 0.01 && (number(&report, "moved") - expected).abs() < 1e-5);
    assert!(folder.json("rastrum tessellate sample:pawn.obj -o a.png")["moved"].is_null());
}

#[test]
fn a_square_cage_becomes_a_round_ring_with_a_large_crease_angle() {
    let folder = folder();
    folder.run("rastrum tessellate torus-cage.obj --level 8 --crease 100 -o ring.ply");
    folder.python(
        "ring = trimesh.load('ring.ply')
x, y, z = ring.vertices.T
tube = np.hypot(np.hypot(x, z) - 1, y)
# The cage's corners lie on a tube of radius 0.5, and its faces come as near as 0.25 to the tube's middle.
assert 0.375 < tube.min() and tube.max() < 0.52 and np.ptp(y) > 0.85, (tube.min(), tube.max(), np.ptp(y))
assert (abs(ring.vertex_normals[:, 1]) > 0.99).mean() < 0.2",
    );
}

#[test]
fn an_export_keeps_both_sides_of_a_shared_wall() {
    let folder = folder();
    folder.run("rastrum tessellate inlay.stl --surface flat --level 1 -o out.stl");
    for repair in ["on", "off"] {
        let fill =
            format!("rastrum voxelize out.stl --voxel-size 1 --fill inside --repair {repair}");
        assert_eq!(folder.json(&fill)["filled"], 4000);
    }
}

#[test]
fn a_shallow_edge_between_planes_is_drawn_unless_a_crease_angle_is_given() {
    let folder = folder();
    let draw = "rastrum outline ramp.obj --view top --mm-per-unit 1";
    folder.run(&format!(
        "{draw} -o real.svg && {draw} --crease 40 -o bare.svg"
    ));
    assert_eq!(path_count(&folder, "bare.svg"), 1);
    assert_eq!(path_count(&folder, "real.svg"), 2);

    let draw = "rastrum outline ramp.obj --view top --ortho 15 --size 200x100 --shading none";
    folder.run(&format!(
        "{draw} -o real.png && {draw} --crease 40 -o bare.png"
    ));
    let middle = |name: &str| folder.picture(name).pixels()[50 * 200 + 100][0];
    assert!(middle("real.png").abs_diff(middle("bare.png")) > 100);
}

#[test]
fn what_a_drawing_hides_does_not_depend_on_the_ground() {
    let folder = folder();
    let on_wide_ground = folder.text("box-on-ground.obj");
    folder.write(
        "narrow.obj",
        on_wide_ground
            .replace("1000 -0.5 ", "100 -0.5 ")
            .replace("1000\n", "100\n"),
    );
    let mut counts = Vec::new();
    for model in ["box-on-ground.obj", "narrow.obj"] {
        folder.run(&format!(
            "rastrum outline {model} --eye 3,2.5,4 --target .5,.5,.5 --boundaries off -o box.svg"
        ));
        let svg = folder.text("box.svg");
        counts.push(svg.matches(" L").count() + svg.matches('Z').count());
    }
    // From a corner, nine of a box's edges are seen.
    assert_eq!(counts, [9, 9]);
}

#[test]
fn two_bores_within_the_tolerance_are_one_circle() {
    let folder = folder();
    folder.run(&format!(
        "rastrum outline two-bores.stl {TOP} --hidden -o top.svg"
    ));
    assert_eq!(path_count(&folder, "top.svg"), 2);
    assert_eq!(folder.text("top.svg").matches('Z').count(), 2);
}

#[test]
fn silhouettes_stay_whole_where_products_are_fused() {
    // One of each two products is exact, as on a card that fuses multiply and add.
    const FUSED_CROSS: &str =
        "#define cross(a, b) vec3(dvec3((a).yzx) * dvec3((b).zxy) - dvec3((a).zxy * (b).yzx))\n";
    let folder = folder();
    let draw =
        "rastrum outline filleted-boss.obj --view top --ortho 1.1 --size 300x300 --shading none";
    folder.run(&format!("rastrum shaders glsl && {draw} -o plain.png"));
    let triangle = "glsl/common/triangle.glsl";
    folder.write(triangle, FUSED_CROSS.to_owned() + &folder.text(triangle));
    let compare = format!("{draw} --glsl glsl --reference plain.png");
    assert!(number(&folder.json(&compare), "agreement") > 0.9999);

    // Without its bound the silhouette is dotted, and `check` finds that.
    folder.run("sed -i 's/EDGE_ON = 3e-7/EDGE_ON = 0.0/' glsl/outline/edge.glsl");
    assert!(number(&folder.json(&compare), "agreement") < 0.999);
    let [report, _] = folder.ends(1, "rastrum check --glsl glsl");
    let failures: Vec<&str> = report
        .lines()
        .filter(|line| line.starts_with("FAIL"))
        .collect();
    assert!(
        failures.len() == 1 && failures[0].contains("edge-on"),
        "{report}"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn closed_robot_links_stay_closed() {
    let folder = Folder::new();
    for name in ["wristy.stl", "left_wrist_pitch_link.stl"] {
        let model = format!("$SHARED/models/robots/{name}");
        assert_eq!(
            folder.json(&format!("rastrum info {model}"))["closed"],
            true
        );
        folder.run(&format!("rastrum outline {model} --hidden -o lines.svg"));
        assert!(
            !folder.text("lines.svg").contains("boundaries\">\n<path"),
            "{name}"
        );
        folder.run(&format!("rastrum tessellate {model} --level 2 -o fine.stl"));
        assert_eq!(
            folder.json("rastrum info fine.stl --repair off")["closed"],
            true,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn printed_parts_move_by_under_half_a_percent() {
    let folder = Folder::new();
    let parts = folder.run("ls $SHARED/models/printed/*.[sS][tT][lL]");
    assert_eq!(parts.lines().count(), 23);
    for part in parts.lines() {
        let [x, y, z] = size_of(&folder.json(&format!("rastrum info '{part}'")));
        let report = folder.json(&format!(
            "rastrum tessellate '{part}' --level 3 -o fine.stl"
        ));
        assert!(
            number(&report, "moved") <= 0.005 * x.hypot(y).hypot(z),
            "{part}"
        );
    }
}
