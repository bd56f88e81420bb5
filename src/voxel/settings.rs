//! What grid is wanted, and how its cells are found.

use crate::base::choice::choice;
use crate::base::limits::GRID_SIDE;
use crate::base::product::Product;
use crate::settings::{ANY_NUMBER, Group, LENGTHS, Role, Usage, settings, table};
use crate::{Bounds, Repair, Result};

const GRID: Group = Group("The grid's place");
pub const ORIGINAL: Group = Group("The original's methods");
pub const DISTANCES: Group = Group("Distances");
pub const SOLID: Group = Group("The closed solid");
pub const DRAWING: Group = Group("Drawing the cells");

/// What a setting of the cells lacks in a run that measures only distances.
pub const CELLS: &str = "cells among the outputs, a picture of them, or --json";
pub const SURFACE: &str = "--fill surface or solid";
const DRAWN: &str = "a picture among the outputs, and no inspector or --show-distance";
pub const DRAWN_CELLS: &str =
    "a picture among the outputs, and no inspector, --show-distance or --show-solid";
const REMESHING: &str = "--remesh or --show-solid";
const MEASURING_OR_REMESHING: &str = "--distance, --show-distance, --remesh or --show-solid";
const MEASURING: &str = "--distance or --show-distance";

choice! {
    /// How the surface's cells are found.
    pub enum Method {
        /// Every cell that a triangle touches, and no other. Only this method runs on the CPU too.
        Exact = "exact",
        /// The report's first step: every triangle seen along one axis. It leaves cracks.
        SingleAxis = "single-axis",
        /// The report's second step: each triangle seen along the axis in which it is largest. It leaves holes.
        DominantAxis = "dominant-axis",
        /// The report's third step: the second, with each triangle dilated. It adds cells, and on fine grids misses
        /// some.
        Conservative = "conservative",
    }
}

choice! {
    /// Which cells are filled.
    pub enum Fill {
        /// The cells that the surface touches.
        Surface = "surface",
        /// The cells of the surface and those of the inside.
        Solid = "solid",
        /// The cells whose centres are inside: the particles for a simulation.
        Inside = "inside",
    }
}

choice! {
    /// An axis of the grid.
    pub enum Axis {
        /// The x axis.
        X = "x",
        /// The y axis.
        Y = "y",
        /// The z axis.
        Z = "z",
    }
}

choice! {
    /// Where the grid lies on the mesh.
    pub enum Anchor {
        /// The grid is centred on the mesh, and has as few cells as hold it.
        Centre = "centre",
        /// The grid starts at the mesh's low corner, as in the report. It has a spare cell where the mesh's size is a
        /// whole number of cells.
        Corner = "corner",
    }
}

settings! {
    /// What grid is wanted, and how its cells are found.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct Settings {
        /// How the surface's cells are found. All but `exact` are the original's steps, with their flaws, and need
        /// OpenGL.
        method: Method = Method::Exact => choice("method")
            .role(Role::Method)
            .needs_output(has_cells, CELLS)
            .needs(has_surface || shows_axes, SURFACE),
        /// The axis that `single-axis` looks along.
        axis: Axis = Axis::Z => choice("axis")
            .group(ORIGINAL)
            .needs(now.method == Method::SingleAxis, "--method single-axis")
            .needs_output(has_cells, CELLS)
            .needs(has_surface || shows_axes, SURFACE),
        /// Whether `conservative` trims each dilated triangle to its box; without that, spikes appear.
        discard: bool = true => switch("discard")
            .group(ORIGINAL)
            .needs(now.method == Method::Conservative, "--method conservative")
            .needs_output(has_cells, CELLS)
            .needs(has_surface, SURFACE),
        /// Stops one of the original's methods after this many triangles. An inside is filled only after the last.
        step: Option<u32> = None => number("step", 0.0..=f64::from(u32::MAX))
            .group(ORIGINAL)
            .role(Role::SetByWindow)
            .needs(now.method != Method::Exact, "another method than exact")
            .needs_output(has_cells, CELLS),
        /// Which cells are filled: those that the surface touches, those whose centres are inside, or both (`solid`).
        fill: Fill = Fill::Surface => choice("fill").needs_output(has_cells, CELLS),
        /// The side of a cell, in the mesh's units. It takes the place of `--grid`.
        voxel_size: Option<f64> = None => number("voxel-size", LENGTHS)
            .usually(longest_side / 512.0..=longest_side / 4.0)
            .if_unset(longest_side / f64::from(now.grid))
            .overruling(&["grid"]),
        // This row is below the voxel size's, so that its going does not move that slider while it is dragged.
        /// The number of cells along the longest side.
        grid: u32 = 128 => number("grid", 1.0..=GRID_SIDE.most as f64)
            .usually(4.0..=512.0)
            .needs(now.voxel_size.is_none(), "cells whose size is not given"),
        /// The box to fill with cells, as its low and high corners; by default the mesh's own.
        bounds: Option<Bounds> = None => text("bounds", "X,Y,Z,X,Y,Z").group(GRID),
        /// Whether the grid is centred on the mesh, or starts at its low corner as in the original.
        anchor: Anchor = Anchor::Centre => choice("anchor")
            .group(GRID)
            .needs(now.bounds.is_none(), "a grid that --bounds does not place"),
        /// The number of cells that are added on each of the grid's six sides.
        padding: u32 = 0 => number("padding", 0.0..=GRID_SIDE.most as f64).group(GRID).usually(0.0..=32.0),
        /// Whether gaps, T-junctions, doubled faces and mixed winding are mended before the inside is found.
        repair: Repair = Repair::On => choice("repair").group(Group::ADVANCED),
    }

    // `shows_axes` says whether cells are coloured by the axis that the method looks along.
    fn table(now, usage: Usage, shows_axes: bool) {
        let has_cells = usage.products.has(Product::Cells);
        let has_surface = now.fill != Fill::Inside;
        let longest_side = match now.bounds {
            Some(bounds) => bounds.size().max_element(),
            None => usage.surroundings.longest_side,
        };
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

    /// How many of a scene's `triangles` are voxelized.
    pub(crate) fn triangles_done(&self, triangles: u32) -> u32 {
        match self.step {
            Some(step) if self.method != Method::Exact => step.min(triangles),
            _ => triangles,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let mut copy = *self;
        table::check_ranges(copy.table(Usage::ANY, false))
    }
}

settings! {
    /// What a [`DistanceField`](super::DistanceField) is to hold.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct DistanceSettings {
        /// Clamps distances at this many cells, so that time and memory follow the surface's area. For a `.vdb` file it
        /// is 3 unless it is given.
        band: Option<f32> = None => number("band", LENGTHS)
            .group(DISTANCES)
            .usually(1.0..=32.0)
            .resolves_to("off")
            .role(Role::Export)
            .needs_output(is_measured, MEASURING),
        /// Measures to the boundary of the solid: buried faces do not count, and holes are spanned.
        skin: bool = false => flag("skin")
            .group(DISTANCES)
            .role(Role::Export)
            .needs_output(is_measured || is_queried, MEASURING),
        /// Leaves the distances' sign out, for a mesh that has no inside. With `--offset`, that thickens a sheet.
        unsigned: bool = false => flag("unsigned")
            .group(DISTANCES)
            .role(Role::Export)
            .needs_output(is_measured || is_queried || usage.products.has(Product::Mesh), MEASURING_OR_REMESHING),
    }

    fn table(_, usage: Usage) {
        let is_measured = usage.products.has(Product::Distances) || usage.products.has(Product::DistanceBand);
        let is_queried = usage.products.has(Product::PointDistances);
    }
}

impl DistanceSettings {
    pub(super) fn check(&self) -> Result<()> {
        let mut copy = *self;
        table::check_ranges(copy.table(Usage::ANY))
    }
}

settings! {
    /// How [`remesh`](super::remesh) is to change the solid. Lengths are in the mesh's units.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct RemeshSettings {
        /// Grows the solid by this distance, in the mesh's units. A negative one shrinks it.
        offset: f64 = 0.0 => number("offset", ANY_NUMBER)
            .group(SOLID)
            .usually(-longest_side / 16.0..=longest_side / 16.0)
            .role(Role::Export)
            .needs_output(is_remeshed, REMESHING),
        /// Takes all that is within the offset of any triangle for the solid, which thickens a sheet. Its flag is
        /// `--unsigned`.
        unsigned: bool = false,
        /// Hollows the solid, and leaves a wall of this thickness.
        hollow: Option<f64> = None => number("hollow", LENGTHS)
            .group(SOLID)
            .usually(longest_side / 256.0..=longest_side / 8.0)
            .resolves_to("off")
            .role(Role::Export)
            .needs_output(is_remeshed, REMESHING),
        /// Merges triangles, as long as the surface stays within this distance of where it was.
        simplify: Option<f64> = None => number("simplify", LENGTHS)
            .group(SOLID)
            .usually(longest_side / 1e5..=longest_side / 100.0)
            .resolves_to("off")
            .role(Role::Export)
            .needs_output(is_remeshed, REMESHING),
    }

    fn table(_, usage: Usage) {
        let is_remeshed = usage.products.has(Product::Mesh);
        let longest_side = usage.surroundings.longest_side;
    }
}

impl RemeshSettings {
    pub(super) fn check(&self) -> Result<()> {
        let mut copy = *self;
        table::check_ranges(copy.table(Usage::ANY))
    }
}

choice! {
    /// How a cell is drawn.
    pub enum Shape {
        /// A cube that fills the cell.
        Cubes = "cubes",
        /// A sphere, like a particle.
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
        /// The difference from [`Method::Exact`]: grey where it is right, red where missing, blue where extra.
        Error = "error",
    }
}

settings! {
    /// How a [`Viewer`](super::Viewer) is to show a grid.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct ViewSettings {
        /// How cells are drawn.
        shape: Shape = Shape::Cubes => choice("shape").group(DRAWING).needs_output(is_drawn, DRAWN_CELLS),
        /// What the colour shows: the material, the axis that the triangle is seen along, or the error against
        /// `exact`.
        coloring: Coloring = Coloring::Material => choice("color-by").needs(is_drawn || counts_errors, DRAWN_CELLS),
        /// Draws only this share of the grid, to show the inside.
        cut: Option<f32> = None => number("cut", 0.0..=1.0).if_unset(1.0).needs_output(is_drawn || shows_solid, DRAWN),
        /// The axis along which the grid is cut.
        cut_axis: Axis = Axis::Z => choice("cut-axis")
            .group(DRAWING)
            .needs_output(is_drawn || shows_solid, DRAWN)
            .needs(now.cut.is_some(), "--cut"),
        /// Lays the mesh over the cells.
        show_mesh: bool = false => flag("show-mesh").group(DRAWING).needs_output(is_drawn, DRAWN_CELLS),
    }

    fn table(now, usage: Usage, shows_solid: bool) {
        let is_drawn = usage.products.has_picture();
        let counts_errors = now.coloring == Coloring::Error && usage.products.has(Product::Cells);
    }
}
