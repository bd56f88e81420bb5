//! The node hierarchy: each node's transform, and which meshes the default scene shows.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};

use super::file::document::Document;
use super::file::schema::{self, Id, Instancing, Lenient, Node, Skin};
use crate::Result;
use crate::base::limits;
use crate::base::warnings::Warnings;
use crate::mesh::assembly::Placement;

/// A glTF mesh in one pose. Nodes with the same mesh, skin and morph weights share their triangles.
pub struct PosedMesh<'a> {
    pub mesh: &'a schema::Mesh,
    pub skin: Option<Id<Skin>>,
    /// The weights of the morph targets.
    pub weights: &'a [f64],
}

/// The posed meshes that the scene shows, and their instances. A placement's `mesh` is an index into `posed_meshes`.
#[derive(Default)]
pub struct Layout<'a> {
    pub posed_meshes: Vec<PosedMesh<'a>>,
    pub placements: Vec<Placement>,
    /// Indices into `posed_meshes`, keyed by mesh index, skin index and the bits of the node's morph weights.
    known: HashMap<(usize, Option<usize>, Vec<u64>), usize>,
}

impl<'a> Layout<'a> {
    /// Collects the placements in a depth-first walk of the nodes, parents first. A file without nodes shows each of
    /// its meshes once.
    pub fn new(document: &'a Document, warnings: &mut Warnings) -> Result<Self> {
        let mut layout = Self::default();
        if document.root.nodes.is_empty() {
            for (index, mesh) in document.root.meshes.iter().enumerate() {
                layout.posed_meshes.push(PosedMesh {
                    mesh,
                    skin: None,
                    weights: &mesh.weights,
                });
                layout.placements.push(Placement {
                    name: given_name(&mesh.name).map(Into::into),
                    ..Placement::in_place(index)
                });
            }
            return Ok(layout);
        }

        let past_limit = |cause| document.error(cause);
        let mut stack = Vec::new();
        for root in roots(document)?.into_iter().rev() {
            stack.push((root, DAffine3::IDENTITY, 1));
        }
        let mut reached = stack.len();
        while let Some((id, world_from_parent, depth)) = stack.pop() {
            let node = document.get(id)?;
            let visibility = node.extensions.visibility.as_ref();
            if visibility.is_some_and(|visibility| visibility.visible == Some(false)) {
                continue;
            }
            reached += node.children.len();
            // The depth limit also stops a cycle of nodes.
            limits::NODE_DEPTH.check(depth).map_err(past_limit)?;
            limits::INSTANCES
                .check(reached as u64)
                .map_err(past_limit)?;
            let world_from_node = world_from_parent * parent_from_node(node);
            layout.add(document, id, world_from_node, warnings)?;
            for &child in node.children.iter().rev() {
                stack.push((child, world_from_node, depth + 1));
            }
        }
        Ok(layout)
    }

    fn add(
        &mut self,
        document: &'a Document,
        id: Id<Node>,
        world_from_node: DAffine3,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let node = document.get(id)?;
        let Some(mesh_id) = node.mesh else {
            return Ok(());
        };
        let mesh = document.get(mesh_id)?;
        let has_joints =
            |primitive: &schema::Primitive| primitive.attributes.contains_key("JOINTS_0");
        let skin = node.skin.filter(|_| mesh.primitives.iter().any(has_joints));

        // A skinned mesh is placed by its joints, and the specification says to ignore its node's transform.
        let world_from_node = if skin.is_some() {
            DAffine3::IDENTITY
        } else {
            world_from_node
        };
        let mut instances = match &node.extensions.instancing {
            Some(instancing) => instance_transforms(document, instancing, warnings)?,
            None => vec![DAffine3::IDENTITY],
        };
        instances.retain(|&node_from_instance| !is_collapsed(world_from_node * node_from_instance));
        if instances.is_empty() {
            return Ok(());
        }

        let weights = node.weights.as_ref().unwrap_or(&mesh.weights);
        let weight_bits = node
            .weights
            .iter()
            .flatten()
            .map(|weight| weight.to_bits())
            .collect();
        let key = (mesh_id.index, skin.map(|skin| skin.index), weight_bits);
        let posed_mesh = *self.known.entry(key).or_insert(self.posed_meshes.len());
        if posed_mesh == self.posed_meshes.len() {
            self.posed_meshes.push(PosedMesh {
                mesh,
                skin,
                weights,
            });
        }

        limits::INSTANCES
            .check((self.placements.len() + instances.len()) as u64)
            .map_err(|cause| document.error(cause))?;
        let name: Arc<str> = match given_name(&node.name).or(given_name(&mesh.name)) {
            Some(name) => name.into(),
            None => format!("node {}", id.index).into(),
        };
        for node_from_instance in instances {
            self.placements.push(Placement {
                mesh: posed_mesh,
                world_from_mesh: world_from_node * node_from_instance,
                name: Some(name.clone()),
            });
        }
        Ok(())
    }
}

/// Whether a transform shrinks every triangle to a line or a point. Animations hide a node so, with a scale of 0.
fn is_collapsed(transform: DAffine3) -> bool {
    let [x, y, z] = transform.matrix3.to_cols_array_2d().map(DVec3::from);
    let areas = [x.cross(y), y.cross(z), z.cross(x)];
    areas == [DVec3::ZERO; 3]
}

fn given_name(name: &Option<Lenient<String>>) -> Option<&str> {
    let name = name.as_ref()?.0.as_deref().ok()?;
    (!name.is_empty()).then_some(name)
}

/// The root nodes: those of the default scene or, without a scene, those that have no parent.
fn roots(document: &Document) -> Result<Vec<Id<Node>>> {
    if !document.root.scenes.is_empty() {
        let scene = document.get(document.root.scene.unwrap_or(Id::new(0)))?;
        return Ok(scene.nodes.clone());
    }
    let parents = parents(document);
    let orphans = (0..parents.len()).filter(|&node| parents[node].is_none());
    Ok(orphans.map(Id::new).collect())
}

/// The parent of each node, by node index.
pub fn parents(document: &Document) -> Vec<Option<Id<Node>>> {
    let mut parents = vec![None; document.root.nodes.len()];
    for (index, node) in document.root.nodes.iter().enumerate() {
        for child in &node.children {
            if let Some(parent) = parents.get_mut(child.index) {
                *parent = Some(Id::new(index));
            }
        }
    }
    parents
}

/// The world transform of any node, whether or not it is in the default scene.
pub fn world_from_node(
    document: &Document,
    parents: &[Option<Id<Node>>],
    mut id: Id<Node>,
) -> Result<DAffine3> {
    let mut transform = parent_from_node(document.get(id)?);
    let mut depth = 1;
    while let Some(parent) = parents[id.index] {
        depth += 1;
        limits::NODE_DEPTH
            .check(depth)
            .map_err(|cause| document.error(cause))?;
        transform = parent_from_node(document.get(parent)?) * transform;
        id = parent;
    }
    Ok(transform)
}

fn parent_from_node(node: &Node) -> DAffine3 {
    match &node.matrix {
        Some(columns) => DAffine3::from_mat4(DMat4::from_cols_array(columns)),
        None => composed(node.translation, node.rotation, node.scale),
    }
}

fn composed(
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
) -> DAffine3 {
    let quaternion = rotation.and_then(|xyzw| DVec4::from(xyzw).try_normalize());
    DAffine3::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from),
        quaternion.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        translation.map_or(DVec3::ZERO, DVec3::from),
    )
}

/// The transform of each `EXT_mesh_gpu_instancing` instance, relative to its node.
fn instance_transforms(
    document: &Document,
    instancing: &Instancing,
    warnings: &mut Warnings,
) -> Result<Vec<DAffine3>> {
    let mut count = None;
    for (name, &accessor) in &instancing.attributes {
        let own_count = document.get(accessor)?.count;
        if *count.get_or_insert(own_count) != own_count {
            return Err(document.error("the attributes of a node's instances differ in length"));
        }
        if name.starts_with("_COLOR") {
            warnings.add("skipped the colours of instances");
        }
    }
    let count = count.unwrap_or(1);
    limits::INSTANCES
        .check(count as u64)
        .map_err(|cause| document.error(cause))?;
    let translations = instance_attribute(document, instancing, "TRANSLATION")?;
    let rotations = instance_attribute(document, instancing, "ROTATION")?;
    let scales = instance_attribute(document, instancing, "SCALE")?;
    let instance = |index: usize| {
        composed(
            translations.get(index).copied(),
            rotations.get(index).copied(),
            scales.get(index).copied(),
        )
    };
    Ok((0..count).map(instance).collect())
}

/// Reads the per-instance attribute `name`. The result is empty if there is no such attribute.
fn instance_attribute<const N: usize>(
    document: &Document,
    instancing: &Instancing,
    name: &str,
) -> Result<Vec<[f64; N]>> {
    match instancing.attributes.get(name) {
        Some(&accessor) => document.read(accessor),
        None => Ok(Vec::new()),
    }
}
