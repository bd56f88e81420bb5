//! The named objects of a mesh: OBJ's objects, or glTF nodes that were joined into one surface.

use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Objects {
    /// Each has at least one triangle. A mesh whose file names no objects has none.
    names: Vec<Arc<str>>,
    /// Where the object changes, from the mesh's first triangle on.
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

    /// Gives the triangles from `first_triangle` on to a new object, and returns its number.
    pub fn begin(&mut self, first_triangle: usize, name: Arc<str>) -> u32 {
        let object = self.names.len() as u32;
        self.names.push(name);
        self.resume(first_triangle, object);
        object
    }

    /// The same for an object that has begun before.
    pub fn resume(&mut self, first_triangle: usize, object: u32) {
        self.runs.push(Run {
            first_triangle: first_triangle as u32,
            object,
        });
    }

    /// 0 if there are none.
    #[inline]
    pub fn of_triangle(&self, triangle: u32) -> u32 {
        let after = self
            .runs
            .partition_point(|run| run.first_triangle <= triangle);
        self.runs[..after].last().map_or(0, |run| run.object)
    }

    /// Adds those of another mesh, whose triangles come after `triangles_before` others.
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
