//! The walk over a COLLADA scene's nodes, which finds where each geometry is placed.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::document::Document;
use crate::Result;
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::formats::containers::xml::Element;

pub struct GeometryInstance<'a> {
    /// The element that places the geometry, and binds its materials.
    pub element: Element<'a>,
    pub geometry: Element<'a>,
    pub world_from_mesh: DAffine3,
    pub name: Option<Arc<str>>,
}

struct Walk<'a, 'w> {
    document: &'w Document<'a>,
    warnings: &'w mut Warnings,
    instances: Vec<GeometryInstance<'a>>,
    /// The number of elements that have been visited. A node counts each time that it is instanced.
    visits: u64,
}

/// The instances of the file's scene, parents first. A file without a scene shows each of its geometries once.
pub fn instances<'a>(
    document: &Document<'a>,
    world_from_file: DAffine3,
    warnings: &mut Warnings,
) -> Result<Vec<GeometryInstance<'a>>> {
    let root = document.root;
    let mut animations = root
        .children("library_animations")
        .flat_map(Element::all_children);
    if animations.next().is_some() {
        warnings.add("skipped an animation: the model is in the pose that the file stores");
    }
    let mut walk = Walk {
        document,
        warnings,
        instances: Vec::new(),
        visits: 0,
    };
    let chosen = root.descendant("instance_visual_scene");
    let chosen = chosen.and_then(|instance| document.follow(instance, "url", "visual_scene").ok());
    match chosen.or(root.descendant("visual_scene")) {
        Some(scene) => walk.visit(scene, world_from_file, 0)?,
        None => {
            for geometry in root
                .descendants()
                .filter(|element| element.name() == "geometry")
            {
                walk.instances.push(GeometryInstance {
                    element: geometry,
                    geometry,
                    world_from_mesh: world_from_file,
                    name: name_of(geometry),
                });
            }
        }
    }
    Ok(walk.instances)
}

fn name_of(element: Element) -> Option<Arc<str>> {
    let name = element.attribute("name").filter(|name| !name.is_empty());
    name.or(element.attribute("id")).map(Arc::from)
}

impl<'a> Walk<'a, '_> {
    fn visit(&mut self, node: Element<'a>, world_from_parent: DAffine3, depth: u64) -> Result<()> {
        limits::NODE_DEPTH
            .check(depth)
            .map_err(|cause| node.error(cause))?;
        let mut world_from_node = world_from_parent;
        for child in node.all_children() {
            match transform_of(child)? {
                Some(transform) => world_from_node *= transform,
                None => self.visits += 1,
            }
        }
        limits::NODES
            .check(self.visits)
            .map_err(|cause| node.error(cause))?;
        // Exporters hide a node by scaling it to nothing.
        if world_from_node.matrix3 == DMat3::ZERO {
            return Ok(());
        }

        for element in node.all_children() {
            let (geometry, node_from_mesh) = match element.name() {
                "instance_geometry" => (
                    self.document.follow(element, "url", "geometry")?,
                    DAffine3::IDENTITY,
                ),
                "instance_controller" => {
                    self.controlled_by(self.document.follow(element, "url", "controller")?)?
                }
                _ => continue,
            };
            self.instances.push(GeometryInstance {
                element,
                geometry,
                world_from_mesh: world_from_node * node_from_mesh,
                name: name_of(node),
            });
        }
        for element in node.all_children() {
            let child = match element.name() {
                "node" => element,
                "instance_node" => self.document.follow(element, "url", "node")?,
                _ => continue,
            };
            self.visit(child, world_from_node, depth + 1)?;
        }
        Ok(())
    }

    /// The geometry that a skin or a morph deforms, and its transform into the bind pose.
    fn controlled_by(&mut self, mut controller: Element<'a>) -> Result<(Element<'a>, DAffine3)> {
        self.warnings
            .add("skipped a skin or a morph: the mesh is in its bind pose");
        let mut node_from_mesh = DAffine3::IDENTITY;
        // A skin may deform a morph.
        for _ in 0..2 {
            let deformer = controller.child("skin").or(controller.child("morph"));
            let deformer = deformer.ok_or_else(|| controller.lacks("<skin> or <morph>"))?;
            if let Some(matrix) = deformer.child("bind_shape_matrix") {
                node_from_mesh *= matrix_of(matrix)?;
            }
            let url = deformer.required("source")?;
            let geometry = self.document.find("geometry", &url, deformer);
            match self.document.find("controller", &url, deformer) {
                Some(inner) if geometry.is_none() => controller = inner,
                _ => {
                    return Ok((
                        self.document.follow(deformer, "source", "geometry")?,
                        node_from_mesh,
                    ));
                }
            }
        }
        Err(controller.error("it leads to no geometry"))
    }
}

fn matrix_of(element: Element) -> Result<DAffine3> {
    let rows = element.numbers(&element.text())?;
    Ok(DAffine3::from_mat4(
        DMat4::from_cols_array(&rows).transpose(),
    ))
}

/// The transform that a node's child stands for, or `None` if it is of another kind.
fn transform_of(element: Element) -> Result<Option<DAffine3>> {
    let transform = match element.name() {
        "matrix" => matrix_of(element)?,
        "translate" => DAffine3::from_translation(element.numbers(&element.text())?.into()),
        "scale" => DAffine3::from_scale(element.numbers(&element.text())?.into()),
        "rotate" => {
            let [x, y, z, degrees] = element.numbers(&element.text())?;
            match DVec3::new(x, y, z).try_normalize() {
                Some(axis) => DAffine3::from_axis_angle(axis, degrees.to_radians()),
                None => DAffine3::IDENTITY,
            }
        }
        "lookat" => {
            let numbers: [f64; 9] = element.numbers(&element.text())?;
            let [eye, target, up] = [0, 3, 6].map(|start| DVec3::from_slice(&numbers[start..]));
            let backward = (eye - target).normalize_or(DVec3::Z);
            let right = up
                .cross(backward)
                .normalize_or(backward.any_orthonormal_vector());
            DAffine3::from_cols(right, backward.cross(right), backward, eye)
        }
        "skew" => skew(element.numbers(&element.text())?),
        _ => return Ok(None),
    };
    Ok(Some(transform))
}

/// RenderMan's skew: the shear along the second axis that turns the first by the angle.
fn skew(numbers: [f64; 7]) -> DAffine3 {
    let turned = DVec3::from_slice(&numbers[1..]).normalize_or_zero();
    let along = DVec3::from_slice(&numbers[4..]).normalize_or_zero();
    let across = (turned - turned.dot(along) * along).normalize_or_zero();
    let before = turned.dot(along).atan2(turned.dot(across));
    let shear = along * ((before + numbers[0].to_radians()).tan() - before.tan());
    DAffine3::from_mat3(
        DMat3::IDENTITY + DMat3::from_cols(shear * across.x, shear * across.y, shear * across.z),
    )
}
