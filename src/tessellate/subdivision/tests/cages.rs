//! What a cage is read as, and what its export keeps.

use glam::DAffine3;

use super::*;
use crate::testing::{flipped, placed, soup, triangles_of};

fn with_quads() -> Settings {
    Settings {
        quads: true,
        ..catmull_clark(2)
    }
}

/// The mesh's triangles in an order in which no quad's halves follow each other.
fn shuffled(mesh: &Mesh) -> Mesh {
    let mut numbered: Vec<_> = (0u64..).zip(triangles_of(mesh)).collect();
    numbered.sort_by_key(|&(index, _)| crate::base::hash::mix(index));
    soup(
        &numbered
            .into_iter()
            .map(|(_, triangle)| triangle)
            .collect::<Vec<_>>(),
    )
}

#[test]
fn split_quads_are_paired_again_in_any_order() {
    let quads = on_cpu(obj(CUBE), catmull_clark(2));
    let expected = on_cpu(quads.clone(), catmull_clark(2));
    let in_order = soup(&triangles_of(&quads));
    for triangles in [
        in_order.clone(),
        shuffled(&quads),
        soup(&flipped(&triangles_of(&quads))),
    ] {
        let mesh = on_cpu(triangles, with_quads());
        assert!(largest_differences(&mesh, &expected)[0] < 1e-5 && mesh.warnings().is_empty());
    }
    assert!(on_cpu(in_order, catmull_clark(1)).warnings()[0].contains("--quads on"));
}

#[test]
fn equilateral_triangles_are_not_paired() {
    let corners = vec![
        Vec3::ONE,
        vec3(1.0, -1.0, -1.0),
        vec3(-1.0, 1.0, -1.0),
        vec3(-1.0, -1.0, 1.0),
    ];
    let tetrahedron = cage(corners, &[[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]);
    let faceted = on_cpu(
        tetrahedron,
        Settings {
            given_crease: Some(10.0),
            ..rounds(Surface::Loop, 2)
        },
    );
    assert_eq!(
        on_cpu(faceted, with_quads()).file_polygons().len(),
        64 * 3 * 4
    );
}

#[test]
#[ignore = "needs ../shared"]
fn suzannes_quads_are_found_in_her_triangles() {
    let suzanne = Mesh::load(shared("models/suzanne.obj")).unwrap();
    let sorted = |mut face: Vec<u32>| {
        face.sort_unstable();
        face
    };
    let quads: Vec<_> = suzanne
        .polygons
        .rings(&suzanne.triangles)
        .into_iter()
        .filter(|face| face.len() == 4)
        .map(sorted)
        .collect();
    let mut mixed: Vec<_> = (0u64..).zip(suzanne.triangles.clone()).collect();
    mixed.sort_by_key(|&(index, _)| crate::base::hash::mix(index));
    for (triangles, least_share) in [
        (suzanne.triangles.clone(), 0.97),
        (mixed.into_iter().map(|(_, own)| own).collect(), 0.7),
    ] {
        let mesh = Mesh::new(suzanne.positions.clone(), triangles).unwrap();
        let options = crate::tessellate::subdivision::CageOptions {
            rules: crate::tessellate::subdivision::Rules::CatmullClark,
            repair: crate::Repair::On,
            crease: None,
            pairs_triangles: true,
        };
        let edges = crate::tessellate::subdivision::ControlMesh::new(&mesh, options).edges();
        let space = mesh.local_space();
        let mut found = 0;
        for quad in &quads {
            let corners: Vec<Vec3> = quad
                .iter()
                .map(|&vertex| space.point(mesh.positions[vertex as usize]))
                .collect();
            found += usize::from(
                edges
                    .iter()
                    .filter(|(ends, _)| ends.iter().all(|end| corners.contains(end)))
                    .count()
                    == 4,
            );
        }
        println!("{found} of {} quads", quads.len());
        assert!(
            found as f64 >= least_share * quads.len() as f64,
            "{found} of {}",
            quads.len()
        );
    }
}

#[test]
fn a_cage_of_loose_and_flipped_faces_is_joined_and_keeps_its_quads() {
    let cube = obj(CUBE);
    let mut points = Vec::new();
    let mut faces = Vec::new();
    for (index, mut face) in cube.polygons.rings(&cube.triangles).into_iter().enumerate() {
        if index == 2 {
            face.reverse();
        }
        faces.push([0, 1, 2, 3].map(|corner| points.len() as u32 + corner));
        points.extend(
            face.iter()
                .map(|&vertex| cube.positions[vertex as usize] + index as f32 * 1e-6),
        );
    }
    let mended = on_cpu(cage(points, &faces), catmull_clark(2));
    assert!(largest_differences(&mended, &on_cpu(cube, catmull_clark(2)))[0] < 1e-5);
}

#[test]
fn three_faces_on_an_edge_meet_in_a_sharp_line() {
    let fins = obj(
        "v 0 0 0\nv 0 1 0\nv 1 0 0\nv 1 1 0\nv -1 0 1\nv -1 1 1\nv -1 0 -1\nv -1 1 -1\nf 1 2 4 3\nf 1 2 6 5\nf 1 2 8 7\n",
    );
    let mesh = on_cpu(fins, catmull_clark(2));
    let on_spine = mesh
        .positions
        .iter()
        .filter(|position| position.with_y(0.0).length() < 1e-6);
    assert_eq!(on_spine.count(), 3 * 5);
}

#[test]
fn exports_keep_quads_objects_materials_and_colours() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    std::fs::write(
        path("a.mtl"),
        "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n",
    )
    .unwrap();
    let mut text = String::from("mtllib a.mtl\n");
    for line in CUBE.lines() {
        text += match line {
            "f 4 3 2 1" => "o lid\nusemtl red\n",
            "f 5 6 7 8" => "o body\nusemtl blue\n",
            _ => "",
        };
        text += &format!(
            "{line}{}\n",
            if line.starts_with('v') {
                " 0.2 0.4 0.6"
            } else {
                ""
            }
        );
    }
    std::fs::write(path("a.obj"), text).unwrap();
    let scene = Scene::load(path("a.obj")).unwrap();
    for mesh in [
        on_cpu(scene.clone(), catmull_clark(2)),
        on_gpu(&scene, catmull_clark(2)),
    ] {
        mesh.save(path("b.obj")).unwrap();
        mesh.save(path("b.ply")).unwrap();
        for name in ["b.obj", "b.ply"] {
            let read = Mesh::load(path(name)).unwrap();
            assert_eq!(
                read.file_polygons()
                    .iter()
                    .map(Vec::len)
                    .collect::<Vec<_>>(),
                [4; 96]
            );
            assert!(
                read.colors
                    .iter()
                    .all(|color| color.abs_diff_eq(vec3(0.2, 0.4, 0.6), 1e-5))
            );
        }
        let read = Scene::load(path("b.obj")).unwrap();
        assert_eq!(read.object_names().collect::<Vec<_>>(), ["lid", "body"]);
        assert_eq!(read.objects_of(&[0, 31, 32, 191]), [0, 0, 1, 1]);
        let read = &read.meshes[0];
        let color_of =
            |triangle| read.materials[read.material_of(triangle).unwrap() as usize].color;
        assert_eq!([color_of(31), color_of(32)], [Some(Vec3::X), Some(Vec3::Z)]);
    }
}

#[test]
fn a_loaded_mesh_is_still_saved_as_triangles() {
    let folder = tempfile::tempdir().unwrap();
    obj(CUBE).save(folder.path().join("a.obj")).unwrap();
    assert_eq!(
        Mesh::load(folder.path().join("a.obj"))
            .unwrap()
            .file_polygons()
            .len(),
        12
    );
}

#[test]
fn mirrored_and_distant_instances_face_outward_and_keep_their_quads() {
    let far = DVec3::splat(5e6);
    let places = [
        DAffine3::from_translation(far),
        DAffine3::from_translation(far + 9.0) * DAffine3::from_scale(dvec3(-1.0, 2.0, 1.0)),
    ];
    let scene = placed(obj(CUBE), &places);
    let one = volume(&on_cpu(obj(CUBE), catmull_clark(2)));
    for mut mesh in [
        on_cpu(scene.clone(), catmull_clark(2)),
        on_gpu(&scene, catmull_clark(2)),
    ] {
        assert!(
            mesh.file_polygons().iter().all(|face| face
                .iter()
                .collect::<std::collections::HashSet<_>>()
                .len()
                == 4)
        );
        mesh.origin = DVec3::ZERO;
        assert!((volume(&mesh) / one - 3.0).abs() < 0.01);
        assert_eq!(Scene::from(mesh).object_names().count(), 2);
    }
}

#[test]
fn tags_that_cannot_be_used_are_skipped_with_their_causes() {
    let tags = "t crease 2/1/0 0 6 1\nt corner 1/1/0 99 1\nt crease 2/1/0 0 one 1\nt hole 1/0/0 2\nt interpolateboundary 1/0/0 1\nt crease 2/1/0 1 0 12\n";
    let mesh = obj(&format!("{CUBE}{tags}"));
    assert_eq!(mesh.creases.edges, [([1, 0], f32::INFINITY)]);
    let warnings = mesh.warnings();
    assert_eq!(warnings.len(), 3, "{warnings:?}");
    assert!(
        warnings[0].contains("not like")
            && warnings[1].contains("hole")
            && warnings[2].contains("on no face")
    );
}
