//! Converting one glTF primitive to a `Mesh`.

use glam::{DVec2, DVec3, DVec4, Vec2};

use super::attributes::Arrays;
use super::coordinates::{CoordinateSets, Coordinates};
use super::file::document::Document;
use super::file::schema::{ElementType, Primitive};
use super::material::GltfMaterial;
use super::pose::{self, Joints};
use crate::mesh::VertexExtras;
use crate::mesh::material::AlphaMode;
use crate::picture::srgb;
use crate::{Mesh, Result};

pub struct Pose<'a> {
    /// The weights of the morph targets.
    pub weights: &'a [f64],
    pub joints: Option<&'a Joints>,
}

/// A primitive as a mesh, which has only the vertices that it uses.
pub struct Part {
    pub mesh: Mesh,
    /// All the positions of the primitive's array, posed.
    pub positions: Vec<DVec3>,
    /// For each of the mesh's vertices, its index into `positions`.
    pub numbers: Vec<u32>,
}

/// Reads a primitive in the given pose. `material` only selects the attributes to read; the caller assigns materials
/// to the mesh.
pub fn read(
    document: &Document,
    primitive: &Primitive,
    pose: &Pose,
    material: Option<&GltfMaterial>,
) -> Result<Part> {
    let (arrays, positions) = Arrays::open(document, primitive)?;
    let mut positions: Vec<DVec3> = positions.into_iter().map(DVec3::from).collect();
    let mut normals: Vec<DVec3> = arrays
        .read::<3>("NORMAL")?
        .into_iter()
        .map(DVec3::from)
        .collect();
    let mut triangles = arrays.triangles()?;
    pose::morph(&arrays, "POSITION", pose.weights, &mut positions)?;
    pose::morph(&arrays, "NORMAL", pose.weights, &mut normals)?;
    if let Some(joints) = pose.joints {
        let is_mirrored = joints.apply_skin(&arrays, &mut positions, &mut normals)?;
        if is_mirrored {
            for triangle in &mut triangles {
                triangle.swap(1, 2);
            }
        }
    }

    let sets = material.map_or(CoordinateSets::PLAIN, |material| material.sets);
    let colors = colors(&arrays, pose)?;
    let mut mesh = Mesh {
        triangles,
        normals: normals
            .iter()
            .map(|normal| normal.normalize_or_zero().as_vec3())
            .collect(),
        uvs: texture_coordinates(&arrays, sets.first, pose)?,
        colors: colors
            .iter()
            .map(|color| srgb::from_linear(color.truncate().as_vec3()))
            .collect(),
        ..Mesh::default()
    };

    let heeds_alpha =
        material.is_some_and(|material| material.ours.opacity.mode != AlphaMode::Opaque);
    let has_alpha = heeds_alpha && colors.iter().any(|color| color.w < 1.0);
    if has_alpha || sets.second.is_some() {
        mesh.extras = vec![VertexExtras::NONE; positions.len()];
        for (extras, color) in mesh.extras.iter_mut().zip(&colors) {
            extras.alpha = color.w as f32;
        }
    }
    if let Some(second) = sets.second {
        for (extras, uv) in mesh
            .extras
            .iter_mut()
            .zip(texture_coordinates(&arrays, second, pose)?)
        {
            extras.second_uv = uv;
        }
    }

    // Primitives may share one array of vertices. The unused ones are dropped before the positions are set, so that
    // they do not affect this mesh's origin.
    mesh.positions = vec![Default::default(); positions.len()];
    let numbers = mesh.drop_unused_vertices();
    let used: Vec<DVec3> = numbers
        .iter()
        .map(|&vertex| positions[vertex as usize])
        .collect();
    mesh.set_exact_positions(&used);
    Ok(Part {
        mesh,
        positions,
        numbers,
    })
}

/// The vertex colours (`COLOR_0`) as linear RGBA. The result is empty if the primitive has none.
fn colors(arrays: &Arrays, pose: &Pose) -> Result<Vec<DVec4>> {
    const NAME: &str = "COLOR_0";
    let Some(accessor) = arrays.accessor(NAME)? else {
        return Ok(Vec::new());
    };
    // Integer colours must be marked as normalized, but not every file does so.
    let full = if accessor.normalized {
        1.0
    } else {
        accessor.component_type.full()
    };
    let mut linear_colors: Vec<DVec3> = arrays
        .read::<3>(NAME)?
        .into_iter()
        .map(|rgb| DVec3::from(rgb) / full)
        .collect();
    pose::morph(arrays, NAME, pose.weights, &mut linear_colors)?;
    let mut colors: Vec<DVec4> = linear_colors
        .iter()
        .map(|linear| linear.extend(1.0))
        .collect();
    if accessor.element_type == ElementType::Vec4 {
        for (color, [.., alpha]) in colors.iter_mut().zip(arrays.read::<4>(NAME)?) {
            color.w = alpha / full;
        }
    }
    Ok(colors)
}

fn texture_coordinates(
    arrays: &Arrays,
    coordinates: Coordinates,
    pose: &Pose,
) -> Result<Vec<Vec2>> {
    let name = format!("TEXCOORD_{}", coordinates.set);
    let mut stored: Vec<DVec2> = arrays
        .read::<2>(&name)?
        .into_iter()
        .map(DVec2::from)
        .collect();
    pose::morph(arrays, &name, pose.weights, &mut stored)?;
    let convert = |&uv: &DVec2| coordinates.ours_from_stored.transform_point2(uv).as_vec2();
    Ok(stored.iter().map(convert).collect())
}
