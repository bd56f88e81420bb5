//! What grid is wanted, and how its cells are found.

use crate::Bounds;
use crate::Repair;
use crate::base::choice::choice;

choice! {
    /// How the surface's cells are found.
    pub enum Method {
        /// Every cell that a triangle touches, and no other. The only one that the CPU has too.
        Exact = "exact",
        /// The report's first step: every triangle seen along one axis. It leaves cracks.
        SingleAxis = "single-axis",
        /// Its second: each triangle seen along the axis in which it is largest. It leaves holes.
        DominantAxis = "dominant-axis",
        /// Its third: the same, with each triangle dilated. It adds cells, and on fine grids misses some.
        Conservative = "conservative",
    }
}

choice! {
    /// Which cells are filled.
    pub enum Fill {
        /// Those that the surface touches.
        Surface = "surface",
        /// Both of the others.
        Solid = "solid",
        /// Those whose centres are inside: the particles for a simulation.
        Inside = "inside",
    }
}

choice! {
    /// An axis of the grid.
    pub enum Axis {
        /// The first.
        X = "x",
        /// The second.
        Y = "y",
        /// The third.
        Z = "z",
    }
}

choice! {
    /// Where the grid lies on the mesh.
    pub enum Anchor {
        /// Centred on it, with as few cells as hold it.
        Centre = "centre",
        /// As in the report: from its low corner, with a spare cell where its size is a whole number of them.
        Corner = "corner",
    }
}

/// What grid is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Cells along the longest side; 128 unless set.
    pub grid: u32,
    /// The side of a cell. If set, it takes the place of `grid`.
    pub voxel_size: Option<f64>,
    /// The box to fill with cells, from its low corner; unless set, the scene's own.
    pub bounds: Option<Bounds>,
    /// Centred unless set.
    pub anchor: Anchor,
    /// Cells that are added on each of the six sides; none unless set.
    pub padding: u32,
    /// Exact unless set.
    pub method: Method,
    /// The surface unless set.
    pub fill: Fill,
    /// What [`Method::SingleAxis`] looks along; z unless set.
    pub axis: Axis,
    /// Whether [`Method::Conservative`] trims each dilated triangle to its box; it does unless set.
    pub discard: bool,
    /// On unless set, and off in [`Self::original`].
    pub repair: Repair,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            grid: 128,
            voxel_size: None,
            bounds: None,
            anchor: Anchor::Centre,
            padding: 0,
            method: Method::Exact,
            fill: Fill::Surface,
            axis: Axis::Z,
            discard: true,
            repair: Repair::On,
        }
    }
}

impl Settings {
    /// The report's final method, on its grid.
    pub fn original() -> Self {
        Self {
            method: Method::Conservative,
            anchor: Anchor::Corner,
            repair: Repair::Off,
            ..Self::default()
        }
    }
}

/// What a [`DistanceField`](super::DistanceField) is to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DistanceSettings {
    /// Distances are clamped at this many cells. Time and memory then follow the surface's area.
    pub band: Option<f32>,
    /// Leaves the sign out, for a mesh that has no inside.
    pub unsigned: bool,
}

choice! {
    /// How a cell is drawn.
    pub enum Shape {
        /// As the cube that it is.
        Cubes = "cubes",
        /// As a particle.
        Spheres = "spheres",
    }
}

choice! {
    /// What a cell's colour shows.
    pub enum Coloring {
        /// The colour of the mesh there.
        Material = "material",
        /// The axis along which its triangle is seen: red, green and blue for x, y and z.
        Axis = "axis",
        /// Against [`Method::Exact`]: grey where it is right, red where missing, blue where extra.
        Error = "error",
    }
}

/// How a [`Viewer`](super::Viewer) is to show a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ViewSettings {
    /// Cubes unless set.
    pub shape: Shape,
    /// The material unless set.
    pub coloring: Coloring,
    /// Draws only this share of the grid, from 0 to 1, to show the inside.
    pub cut: Option<f32>,
    /// The axis along which the grid is cut; z unless set.
    pub cut_axis: Axis,
    /// Whether the mesh is laid over the cells.
    pub show_mesh: bool,
}

impl Default for ViewSettings {
    fn default() -> Self {
        Self {
            shape: Shape::Cubes,
            coloring: Coloring::Material,
            cut: None,
            cut_axis: Axis::Z,
            show_mesh: false,
        }
    }
}
