//! The things that a run of a technique can make.

/// One result of a run. A file format says which products it can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Product {
    Picture,
    /// A drawing as vector paths.
    Lines,
    Mesh,
    /// A voxel grid.
    Cells,
    /// A distance for every cell of a grid.
    Distances,
    /// The distances near the surface alone, for a sparse file.
    DistanceBand,
    /// The index of each pixel's triangle.
    Ids,
    /// Each pixel's depth, as a float.
    Depth,
    /// Each pixel's depth as a 16-bit integer, the way that depth cameras store it.
    DepthLevels,
    /// Each pixel's smooth normal.
    Normals,
    /// Each pixel's barycentric coordinates in its triangle.
    Barycentrics,
    /// The index of each pixel's object.
    Objects,
}
