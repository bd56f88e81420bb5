//! The stencils against the plain rounds.

use super::*;
use crate::tessellate::subdivision::catmull_clark::CatmullClark;
use crate::tessellate::subdivision::limit::limit_mesh;
use crate::tessellate::subdivision::loop_scheme::Loop;
use crate::tessellate::subdivision::scheme::Scheme;
use crate::tessellate::subdivision::stencils::limit_mesh_after;
use crate::tessellate::subdivision::{CageOptions, ControlMesh, Rules};
use crate::testing::properties::check;

/// The largest differences in position, texture coordinates and normal, if stencils take the cage on.
fn differences<S: Scheme>(mesh: &Mesh, rules: Rules) -> Option<Vec3> {
    let options = CageOptions {
        rules,
        repair: crate::Repair::Off,
        crease: None,
        pairs_triangles: false,
    };
    let control = ControlMesh::new(mesh, options);
    let cage = control
        .cage
        .subdivided::<S>()
        .stored()
        .subdivided::<S>()
        .stored();
    let fast = limit_mesh_after::<S>(&cage, 2)?;
    let plain = limit_mesh::<S>(&cage.subdivided::<S>().stored().subdivided::<S>());
    assert_eq!(fast.triangles.len(), plain.triangles.len());
    assert_eq!(unpaired_sides(&fast), unpaired_sides(&plain));
    let mut largest = Vec3::ZERO;
    for (&own, &other) in fast
        .triangles
        .as_flattened()
        .iter()
        .zip(plain.triangles.as_flattened())
    {
        let [own, other] = [own as usize, other as usize];
        let uv = fast
            .uvs
            .get(own)
            .map_or(0.0, |uv| uv.distance(plain.uvs[other]));
        let normal = fast.normals[own].distance(plain.normals[other]);
        largest = largest.max(vec3(
            fast.positions[own].distance(plain.positions[other]),
            uv,
            normal,
        ));
    }
    Some(largest)
}

fn by_both_rules(mesh: &Mesh) -> [Option<Vec3>; 2] {
    [
        differences::<CatmullClark>(mesh, Rules::CatmullClark),
        differences::<Loop>(mesh, Rules::Loop),
    ]
}

#[test]
fn stencils_give_the_plain_rounds_of_a_cage_with_seams_and_creases() {
    for apart in by_both_rules(&mug().meshes[0]).map(Option::unwrap) {
        assert!(apart.cmplt(vec3(1e-6, 1e-6, 1e-3)).all(), "{apart}");
    }
}

#[test]
fn stencils_give_the_plain_rounds_of_any_cage_that_they_take() {
    let mut taken = 0;
    check(200, troubled_cages(), |text| {
        for apart in by_both_rules(&obj(&text)).into_iter().flatten() {
            assert!(apart.x < 1e-5, "{apart}");
            taken += 1;
        }
    });
    assert!(taken > 100, "{taken}");
}
