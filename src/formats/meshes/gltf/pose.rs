//! Posing a mesh as the file stores it: morph targets at their default weights, and then skinning.

use std::ops::{AddAssign, Mul};

use glam::{DAffine3, DMat4, DVec3};

use super::attributes::Arrays;
use super::file::document::Document;
use super::file::schema::{Id, Node, Skin};
use super::nodes;
use crate::Result;
use crate::mesh::normals::normal_matrix;

/// Adds to `values` each morph target's offsets for the attribute `name`, times the target's weight.
pub fn morph<V, const N: usize>(
    arrays: &Arrays,
    name: &str,
    weights: &[f64],
    values: &mut [V],
) -> Result<()>
where
    V: From<[f64; N]> + Into<[f64; N]> + Mul<f64, Output = V> + AddAssign,
{
    for (target, &weight) in arrays.primitive.targets.iter().zip(weights) {
        if let Some(&accessor) = target.get(name)
            && weight != 0.0
        {
            for (value, offset) in values.iter_mut().zip(arrays.read_accessor::<N>(accessor)?) {
                *value += V::from(offset) * weight;
            }
        }
    }
    Ok(())
}

/// A skin's joint matrices: each joint's world transform times its inverse bind matrix. Such a matrix takes a vertex
/// that is bound to that joint alone to world space.
pub struct Joints(Vec<DMat4>);

impl Joints {
    pub fn new(document: &Document, parents: &[Option<Id<Node>>], id: Id<Skin>) -> Result<Self> {
        let skin = document.get(id)?;
        let mut transforms = Vec::new();
        for &joint in &skin.joints {
            transforms.push(DMat4::from(nodes::world_from_node(
                document, parents, joint,
            )?));
        }
        if let Some(accessor) = skin.inverse_bind_matrices {
            let matrices = document.read::<16>(accessor)?;
            if matrices.len() < transforms.len() {
                return Err(
                    document.error(format!("{id} has more joints than inverse bind matrices"))
                );
            }
            for (transform, joint_from_mesh) in transforms.iter_mut().zip(&matrices) {
                *transform *= DMat4::from_cols_array(joint_from_mesh);
            }
        }
        Ok(Self(transforms))
    }

    /// Moves the vertices by linear blend skinning. Returns whether most of them are mirrored, so that the triangles'
    /// winding has to be reversed.
    pub fn apply_skin(
        &self,
        arrays: &Arrays,
        positions: &mut [DVec3],
        normals: &mut [DVec3],
    ) -> Result<bool> {
        let mut mirrored = 0;
        for (vertex, sum) in self
            .weighted_sums(arrays, positions.len())?
            .into_iter()
            .enumerate()
        {
            // The last entry of each joint's matrix is 1, so here it is the sum of the weights.
            let total_weight = sum.w_axis.w;
            if total_weight <= 0.0 {
                continue;
            }
            let transform = DAffine3::from_mat4(sum / total_weight);
            positions[vertex] = transform.transform_point3(positions[vertex]);
            if let Some(normal) = normals.get_mut(vertex) {
                *normal = normal_matrix(transform.matrix3) * *normal;
            }
            mirrored += usize::from(transform.matrix3.determinant() < 0.0);
        }
        Ok(2 * mirrored > positions.len())
    }

    /// The weighted sum of joint matrices for each of `count` vertices. Each pair of `JOINTS_n` and `WEIGHTS_n`
    /// attributes gives a vertex four joints.
    fn weighted_sums(&self, arrays: &Arrays, count: usize) -> Result<Vec<DMat4>> {
        let mut sums = vec![DMat4::ZERO; count];
        for set in 0.. {
            let joints = arrays.read::<4>(&format!("JOINTS_{set}"))?;
            let weights = arrays.read::<4>(&format!("WEIGHTS_{set}"))?;
            if joints.is_empty() {
                break;
            }
            for ((sum, joints), weights) in sums.iter_mut().zip(joints).zip(weights) {
                for (joint, weight) in joints.into_iter().zip(weights) {
                    if weight > 0.0 {
                        *sum += self.joint_matrix(arrays.document, joint as usize)? * weight;
                    }
                }
            }
        }
        Ok(sums)
    }

    fn joint_matrix(&self, document: &Document, joint: usize) -> Result<DMat4> {
        self.0.get(joint).copied().ok_or_else(|| {
            document.error(format!(
                "a vertex hangs on joint {joint}, but its skin has {}",
                self.0.len()
            ))
        })
    }
}
