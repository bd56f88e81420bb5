//! The `<mesh>` of a 3MF object.

use glam::{DVec3, Vec4};

use super::properties::{Properties, Property};
use crate::formats::containers::xml::Element;
use crate::formats::meshes::corners::{CornerMesh, FaceCorner};
use crate::formats::reader::Reader;
use crate::{Mesh, Result};

/// The attributes of a `<triangle>`.
#[derive(Default)]
struct TriangleAttributes {
    vertices: [Option<usize>; 3],
    group: Option<usize>,
    /// Each corner's index into the group of properties.
    properties: [Option<usize>; 3],
    is_painted_in_slicer: bool,
}

/// Reads an object's own triangles, of which one that is made of components has none.
pub fn read(object: Element, properties: &Properties, reader: &mut Reader) -> Result<Mesh> {
    let Some(element) = object.child("mesh") else {
        return Ok(Mesh::default());
    };
    if element.child("beamlattice").is_some() {
        reader.warnings.add("skipped a beam lattice");
    }
    let vertices = element
        .children("vertices")
        .flat_map(|list| list.children("vertex"));
    let positions: Vec<DVec3> = vertices.map(position_of).collect::<Result<_>>()?;
    let mut mesh = CornerMesh::new(&positions);

    let default_group = object.whole_number("pid")?;
    let default_property = object.whole_number("pindex")?.unwrap_or(0);
    let mut missing = 0;
    let mut painted = 0;
    for triangle in element
        .children("triangles")
        .flat_map(|list| list.children("triangle"))
    {
        reader.progress.check()?;
        let own = TriangleAttributes::of(triangle)?;
        painted += usize::from(own.is_painted_in_slicer);
        let group = own.properties[0].and(own.group).or(default_group);
        let first_property = own.properties[0].unwrap_or(default_property);
        let mut corners = [FaceCorner::default(); 3];
        for (index, corner) in corners.iter_mut().enumerate() {
            let mut property = Property::default();
            if let Some(group) = group {
                let found = properties.get(group, own.properties[index].unwrap_or(first_property));
                missing += usize::from(found.is_none());
                property = found.unwrap_or(property);
            }
            if index == 0 {
                mesh.use_material(property.material);
            }
            corner.position =
                own.vertices[index].ok_or_else(|| triangle.lacks(["v1", "v2", "v3"][index]))?;
            corner.color = property.color.map(Vec4::truncate);
            corner.uv = property.uv;
        }
        mesh.add_face(&corners, &mut reader.warnings)
            .map_err(|cause| triangle.error(cause))?;
    }
    reader
        .warnings
        .add_times("skipped a colour or material that the file lacks", missing);
    reader
        .warnings
        .add_times("skipped a slicer's paint on a triangle", painted);
    Ok(mesh.finish())
}

fn position_of(vertex: Element) -> Result<DVec3> {
    let mut position = DVec3::NAN;
    for (name, value) in vertex.attributes() {
        match name {
            "x" => position.x = vertex.number(value)?,
            "y" => position.y = vertex.number(value)?,
            "z" => position.z = vertex.number(value)?,
            _ => {}
        }
    }
    if position.is_nan() {
        return Err(vertex.error("it needs x, y and z"));
    }
    Ok(position)
}

impl TriangleAttributes {
    fn of(triangle: Element) -> Result<Self> {
        let mut own = Self::default();
        for (name, value) in triangle.attributes() {
            let field = match name {
                "v1" => &mut own.vertices[0],
                "v2" => &mut own.vertices[1],
                "v3" => &mut own.vertices[2],
                "pid" => &mut own.group,
                "p1" => &mut own.properties[0],
                "p2" => &mut own.properties[1],
                "p3" => &mut own.properties[2],
                "paint_color" | "slic3rpe:mmu_segmentation" => {
                    own.is_painted_in_slicer = true;
                    continue;
                }
                _ => continue,
            };
            *field = Some(triangle.parse(value, "an index")?);
        }
        Ok(own)
    }
}
