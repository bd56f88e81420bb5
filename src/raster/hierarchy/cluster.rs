//! Clusters (meshlets): up to 64 neighbouring triangles with their own copy of their vertices, laid out for SIMD. A
//! cluster is the unit of work of the four tuned algorithms: one that is skipped costs no vertex transforms.

use glam::Vec3;

use crate::mesh::{LocalSpace, Mesh};

/// The most triangles, and the most vertices, that a cluster holds. A byte indexes a vertex, and a `u64` has a bit for
/// each triangle.
pub const CAPACITY: usize = 64;

/// Marks an empty slot in the hash table of `Cluster::new`.
const FREE: u8 = u8::MAX;

#[repr(C, align(64))]
pub struct Cluster {
    /// Vertex positions in local space, indexed by axis and then vertex. Unused entries repeat the first vertex.
    pub positions: [[f32; CAPACITY]; 3],
    /// The triangles' vertices, as indices into `positions`, by corner and then triangle.
    pub corners: [[u8; CAPACITY]; 3],
    pub triangle_count: u8,
    pub vertex_count: u8,
    /// Each triangle's index in its mesh.
    pub triangles: [u32; CAPACITY],
}

/// The mesh that clusters are cut from.
pub struct ClusterSource<'a> {
    pub mesh: &'a Mesh,
    pub space: LocalSpace,
    /// The triangles' vertex indices: the mesh's own, or welded ones if its triangles share few vertices.
    pub triangles: &'a [[u32; 3]],
}

impl ClusterSource<'_> {
    #[inline]
    pub fn point(&self, vertex: u32) -> Vec3 {
        self.space.point(self.mesh.positions[vertex as usize])
    }
}

/// A triangle that is to be put into a cluster. `index` and `vertices` are indices in the mesh.
#[derive(Clone, Copy)]
pub struct ClusterTriangle {
    pub index: u32,
    pub vertices: [u32; 3],
    pub centre: Vec3,
}

impl Cluster {
    /// Builds a cluster of `members`. Returns `None` if they have more than `CAPACITY` distinct vertices.
    pub fn new(source: &ClusterSource, members: &[ClusterTriangle]) -> Option<Box<Self>> {
        let mut cluster = Self {
            positions: [[0.0; CAPACITY]; 3],
            corners: [[0; CAPACITY]; 3],
            triangle_count: members.len() as u8,
            vertex_count: 0,
            triangles: [0; CAPACITY],
        };
        // `numbers` holds the index in the mesh of each of the cluster's vertices. `table` is a hash table, with linear
        // probing, of indices into `numbers`.
        let mut numbers = [0; CAPACITY];
        let mut table = [FREE; 1024];
        for (place, member) in members.iter().enumerate() {
            cluster.triangles[place] = member.index;
            for (corners, vertex) in cluster.corners.iter_mut().zip(member.vertices) {
                let mut slot = (vertex.wrapping_mul(0x9E37_79B1) >> 22) as usize;
                while table[slot] != FREE && numbers[table[slot] as usize] != vertex {
                    slot = (slot + 1) % table.len();
                }
                if table[slot] == FREE {
                    if cluster.vertex_count as usize >= CAPACITY {
                        return None;
                    }
                    numbers[cluster.vertex_count as usize] = vertex;
                    table[slot] = cluster.vertex_count;
                    cluster.vertex_count += 1;
                }
                corners[place] = table[slot];
            }
        }
        let first = numbers[0];
        numbers[cluster.vertex_count as usize..].fill(first);
        for (place, vertex) in numbers.into_iter().enumerate() {
            let point = source.point(vertex);
            for axis in 0..3 {
                cluster.positions[axis][place] = point[axis];
            }
        }
        Some(Box::new(cluster))
    }

    /// The lowest and the highest corner of the cluster's bounding box.
    pub fn bounds(&self) -> [Vec3; 2] {
        let mut low = Vec3::ZERO;
        let mut high = Vec3::ZERO;
        for (axis, values) in self.positions.iter().enumerate() {
            low[axis] = values.iter().copied().fold(values[0], f32::min);
            high[axis] = values.iter().copied().fold(values[0], f32::max);
        }
        [low, high]
    }

    pub fn corners_of(&self, triangle: usize) -> [Vec3; 3] {
        let [x, y, z] = &self.positions;
        self.corners.each_ref().map(|corners| {
            let vertex = corners[triangle] as usize;
            Vec3::new(x[vertex], y[vertex], z[vertex])
        })
    }
}
