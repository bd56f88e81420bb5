//! A primitive's vertex attributes and indices, whether they are stored in accessors or compressed with Draco.

use super::file::document::Document;
use super::file::draco::DracoMesh;
use super::file::schema::{Accessor, Id, Mode, Primitive};
use crate::Result;
use crate::formats::meshes::faults::missing_vertex;

/// The sizes that a primitive's accessors declare, before any data is read.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub vertices: usize,
    pub triangles: usize,
}

impl Counts {
    pub fn of(document: &Document, primitive: &Primitive) -> Result<Self> {
        let Some(&positions) = primitive.attributes.get("POSITION") else {
            return Ok(Self::default());
        };
        let corners = document.get(primitive.indices.unwrap_or(positions))?.count;
        Ok(Self {
            vertices: document.get(positions)?.count,
            triangles: match primitive.mode {
                Mode::PointsOrLines => 0,
                Mode::Triangles => corners / 3,
                Mode::Strip | Mode::Fan => corners.saturating_sub(2),
            },
        })
    }
}

pub struct Arrays<'a> {
    pub document: &'a Document<'a>,
    pub primitive: &'a Primitive,
    draco: Option<DracoMesh<'a>>,
    /// The number of vertices, once the positions are read.
    count: Option<usize>,
}

impl<'a> Arrays<'a> {
    /// Decodes the primitive's Draco data, if any, and reads its positions. All other attributes must
    /// be as long as those.
    pub fn open(document: &'a Document, primitive: &'a Primitive) -> Result<(Self, Vec<[f64; 3]>)> {
        let mut arrays = Self {
            document,
            primitive,
            draco: None,
            count: None,
        };
        if let Some(compression) = &primitive.extensions.draco {
            let counts = Counts::of(document, primitive)?;
            // Without an accessor for the indices only the vertices are declared. A closed mesh has about twice as
            // many triangles as vertices, and the limit is twice that.
            let most = if primitive.indices.is_some() {
                counts.triangles
            } else {
                4 * counts.vertices
            };
            arrays.draco = Some(DracoMesh::decode(document, compression, most)?);
        }
        let positions = arrays.read("POSITION")?;
        arrays.count = Some(positions.len());
        Ok((arrays, positions))
    }

    pub fn accessor(&self, name: &str) -> Result<Option<&'a Accessor>> {
        let id = self.primitive.attributes.get(name);
        id.map(|&id| self.document.get(id)).transpose()
    }

    /// Reads the first `N` components of the attribute `name` at each vertex. The result is empty if
    /// there is no such attribute.
    pub fn read<const N: usize>(&self, name: &str) -> Result<Vec<[f64; N]>> {
        let Some(&id) = self.primitive.attributes.get(name) else {
            return Ok(Vec::new());
        };
        let accessor = self.document.get(id)?;
        match self
            .draco
            .as_ref()
            .and_then(|draco| draco.read(name, accessor))
        {
            Some(values) => self.checked(values),
            None => self.read_accessor(id),
        }
    }

    pub fn read_accessor<const N: usize>(&self, id: Id<Accessor>) -> Result<Vec<[f64; N]>> {
        self.checked(
            self.document
                .read_with_known_count(id, self.count.unwrap_or(0))?,
        )
    }

    fn checked<T>(&self, values: Vec<T>) -> Result<Vec<T>> {
        if self.count.is_some_and(|count| count != values.len()) {
            return Err(self
                .document
                .error("the attributes of a primitive differ in length"));
        }
        Ok(values)
    }

    pub fn triangles(&self) -> Result<Vec<[u32; 3]>> {
        let count = self.count.unwrap_or(0);
        let triangles = match (&self.draco, self.primitive.indices) {
            (Some(draco), _) => draco.triangles(),
            (None, Some(accessor)) => {
                let indices = self.document.read(accessor)?.into_iter();
                assemble(
                    indices.map(|[index]| index as u32).collect(),
                    self.primitive.mode,
                )
            }
            (None, None) => assemble((0..count as u32).collect(), self.primitive.mode),
        };
        let mut indices = triangles.as_flattened().iter();
        if let Some(index) = indices.find(|&&index| index as usize >= count) {
            return Err(self.document.error(missing_vertex(index, count)));
        }
        Ok(triangles)
    }
}

/// The triangles that a list of indices stands for.
fn assemble(indices: Vec<u32>, mode: Mode) -> Vec<[u32; 3]> {
    let trios = indices.array_windows();
    match mode {
        Mode::PointsOrLines => Vec::new(),
        Mode::Triangles => indices.as_chunks().0.to_vec(),
        // Every other triangle of a strip is listed with the opposite winding.
        Mode::Strip => trios
            .enumerate()
            .map(|(place, &[a, b, c])| if place % 2 == 0 { [a, b, c] } else { [b, a, c] })
            .collect(),
        Mode::Fan => trios.map(|&[_, b, c]| [indices[0], b, c]).collect(),
    }
}
