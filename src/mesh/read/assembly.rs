//! What a mesh file holds: meshes, each placed once or many times. Only glTF has more than one.

use glam::DAffine3;

use crate::Mesh;
use crate::base::limits;

#[derive(Clone, Copy)]
pub struct Placement {
    /// An index into the meshes.
    pub mesh: usize,
    pub world_from_mesh: DAffine3,
}

impl Placement {
    pub fn in_place(mesh: usize) -> Self {
        Self {
            mesh,
            world_from_mesh: DAffine3::IDENTITY,
        }
    }
}

/// Its meshes share one list of materials.
pub struct Assembly {
    pub meshes: Vec<Mesh>,
    /// In the order of their triangles' numbers.
    pub placements: Vec<Placement>,
}

impl From<Mesh> for Assembly {
    fn from(mesh: Mesh) -> Self {
        Self {
            meshes: vec![mesh],
            placements: vec![Placement::in_place(0)],
        }
    }
}

impl Assembly {
    /// With only the meshes that are placed, in the order in which they first are.
    pub fn of_placed(mut meshes: Vec<Mesh>, mut placements: Vec<Placement>) -> Self {
        let mut numbers = vec![None; meshes.len()];
        let mut placed = Vec::new();
        for placement in &mut placements {
            placement.mesh = *numbers[placement.mesh].get_or_insert_with(|| {
                placed.push(std::mem::take(&mut meshes[placement.mesh]));
                placed.len() - 1
            });
        }
        Self {
            meshes: placed,
            placements,
        }
    }

    /// With a copy of a mesh for each of its places. The error is a cause.
    pub fn into_one_mesh(mut self) -> Result<Mesh, String> {
        if let [only] = self.placements[..]
            && only.world_from_mesh == DAffine3::IDENTITY
        {
            return Ok(self.meshes.swap_remove(only.mesh));
        }
        let parts = self
            .placements
            .iter()
            .map(|placement| (&self.meshes[placement.mesh], placement.world_from_mesh));
        limits::MESH_TRIANGLES.check(
            parts
                .clone()
                .map(|(mesh, _)| mesh.triangles.len() as u64)
                .sum(),
        )?;
        limits::MESH_VERTICES.check(
            parts
                .clone()
                .map(|(mesh, _)| mesh.positions.len() as u64)
                .sum(),
        )?;
        let mesh = Mesh::joined(parts);
        if !mesh.has_finite_positions() {
            return Err("a position is not a finite number".into());
        }
        Ok(mesh.with_bounds())
    }
}
