//! What a mesh file holds: meshes, each placed once or many times. Only glTF has more than one.

use std::sync::Arc;

use glam::DAffine3;

use crate::Mesh;
use crate::base::limits;

#[derive(Clone)]
pub struct Placement {
    /// An index into the meshes.
    pub mesh: usize,
    pub world_from_mesh: DAffine3,
    /// Of its glTF node.
    pub name: Option<Arc<str>>,
}

impl Placement {
    pub fn in_place(mesh: usize) -> Self {
        Self {
            mesh,
            world_from_mesh: DAffine3::IDENTITY,
            name: None,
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
        if let [only] = &self.placements[..]
            && only.world_from_mesh == DAffine3::IDENTITY
        {
            return Ok(self.meshes.swap_remove(only.mesh));
        }
        let total = |count: fn(&Mesh) -> usize| {
            let placed = self
                .placements
                .iter()
                .map(|placement| &self.meshes[placement.mesh]);
            placed.map(|mesh| count(mesh) as u64).sum()
        };
        limits::MESH_TRIANGLES.check(total(|mesh| mesh.triangles.len()))?;
        limits::MESH_VERTICES.check(total(|mesh| mesh.positions.len()))?;
        let mesh = joined(&self.meshes, &self.placements);
        if !mesh.has_finite_positions() {
            return Err("a position is not a finite number".into());
        }
        Ok(mesh.with_bounds())
    }
}

/// One mesh, in which each placement is still an object of its own.
pub fn joined(meshes: &[Mesh], placements: &[Placement]) -> Mesh {
    let part_of = |placement: &Placement| (&meshes[placement.mesh], placement.world_from_mesh);
    let mut whole = Mesh::joined(placements.iter().map(part_of));
    let mut triangles_before = 0;
    for placement in placements {
        let part = &meshes[placement.mesh];
        if part.objects.names().is_empty() {
            let name = placement.name.clone().unwrap_or_default();
            whole.objects.begin(triangles_before, name);
        } else {
            whole.objects.append(&part.objects, triangles_before);
        }
        triangles_before += part.triangles.len();
    }
    whole
}
