//! What a mesh file holds: meshes, each placed once or many times. Only glTF, COLLADA and 3MF have several.

use std::sync::Arc;

use glam::DAffine3;

use crate::Mesh;
use crate::base::limits;

/// One instance of a mesh.
#[derive(Clone)]
pub struct Placement {
    /// An index into `Assembly::meshes`.
    pub mesh: usize,
    pub world_from_mesh: DAffine3,
    /// The name of the node or object that places the mesh.
    pub name: Option<Arc<str>>,
}

impl Placement {
    /// An unnamed placement with the identity transform.
    pub fn in_place(mesh: usize) -> Self {
        Self {
            mesh,
            world_from_mesh: DAffine3::IDENTITY,
            name: None,
        }
    }
}

/// The meshes of one file and their instances. The meshes share one list of materials.
pub struct Assembly {
    pub meshes: Vec<Mesh>,
    /// The instances, in the order in which their triangles are numbered.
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
    /// Builds an assembly of only the meshes that have a placement, renumbered in order of first use.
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

    /// Flattens the assembly into one mesh, with a transformed copy for each placement. The error message does not
    /// name the file; the caller adds that.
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
        limits::MESH_VERTICES.check(total(Mesh::most_vertices))?;
        let mesh = joined(&self.meshes, &self.placements);
        if !mesh.has_finite_positions() {
            return Err("a position is not a finite number".into());
        }
        Ok(mesh.with_bounds())
    }
}

/// Joins the placed meshes into one mesh, in which each placement is still an object of its own.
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
