//! The named objects of a mesh: OBJ's objects, or glTF nodes that were joined into one surface.

use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Objects {
    /// The objects' names. Every object has at least one triangle. The list is empty if the file names no objects.
    names: Vec<Arc<str>>,
    /// The triangles at which the object changes, in ascending order, starting with the mesh's first triangle.
    runs: Vec<Run>,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    first_triangle: u32,
    object: u32,
}

impl Objects {
    pub fn names(&self) -> &[Arc<str>] {
        &self.names
    }

    /// Starts a new object at `first_triangle`, and returns the object's index.
    pub fn begin(&mut self, first_triangle: usize, name: Arc<str>) -> u32 {
        let object = self.names.len() as u32;
        self.names.push(name);
        self.resume(first_triangle, object);
        object
    }

    /// Continues an existing object at `first_triangle`.
    pub fn resume(&mut self, first_triangle: usize, object: u32) {
        self.runs.push(Run {
            first_triangle: first_triangle as u32,
            object,
        });
    }

    /// The index of the object that a triangle belongs to, or 0 if the mesh has no named objects.
    #[inline]
    pub fn of_triangle(&self, triangle: u32) -> u32 {
        let after = self
            .runs
            .partition_point(|run| run.first_triangle <= triangle);
        self.runs[..after].last().map_or(0, |run| run.object)
    }

    /// Appends the objects of another mesh, whose triangle indices are offset by `triangles_before`.
    pub fn append(&mut self, other: &Self, triangles_before: usize) {
        let objects_before = self.names.len() as u32;
        self.names.extend_from_slice(&other.names);
        for run in &other.runs {
            self.resume(
                triangles_before + run.first_triangle as usize,
                objects_before + run.object,
            );
        }
    }
}
