//! The library's functions that write files.

use std::borrow::Cow;
use std::path::Path;

use glam::DAffine3;

use super::output::{Contents, Output};
use crate::base::product::Product;
use crate::mesh::Saving;
use crate::outline::Drawing;
use crate::voxel::write::ColoredGrid;
use crate::voxel::{CellArray, DistanceField, Grid, SurfaceParticles};
use crate::{Color, Mesh, Picture, Result, Scene, Up};

impl Picture {
    /// Writes a `.png` or `.jpg` file, or a [`Film`](crate::Film) of one frame. JPEG has no transparency, and shows
    /// white in its place.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let output = Output::new(path.as_ref(), &[Product::Picture])?;
        output
            .write(&Contents::Picture(Cow::Borrowed(self)))
            .map(drop)
    }
}

impl Drawing {
    /// Writes an `.svg`, `.dxf` or `.pdf` file. Returns a warning if the format lacks some of the labels' letters.
    pub fn save(&self, path: impl AsRef<Path>, background: Option<Color>) -> Result<Vec<String>> {
        Output::new(path.as_ref(), &[Product::Lines])?.write(&Contents::Lines(self, background))
    }
}

impl Mesh {
    /// Writes an `.obj`, `.ply`, `.stl`, `.glb` or `.3mf` file, with the normals, texture coordinates and vertex
    /// colours that the format has room for. A mesh far from the origin keeps its precision, except in STL.
    ///
    /// An OBJ file's materials go into an `.mtl` file beside it, and their textures into PNG files.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with_warnings(path).map(drop)
    }

    /// Like [`Self::save`], but returns warnings of the materials and the precision that the format loses.
    pub fn save_with_warnings(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        Output::new(path.as_ref(), &[Product::Mesh])?.write(&Contents::Mesh(self))
    }
}

impl Scene {
    /// Writes the scene in any format of [`Mesh::save`], with a copy of a mesh for each of its instances. Returns
    /// warnings of what the format loses.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let output = Output::new(path.as_ref(), &[Product::Mesh])?;
        let is_unchanged = self.texture.is_none() && self.normal_map.is_none();
        if let [only] = self.instances()
            && only.world_from_mesh == DAffine3::IDENTITY
            && only.color.is_none()
            && is_unchanged
        {
            return output.write(&Contents::Mesh(self.mesh_of(only)));
        }
        let mut whole = self.flattened()?;
        whole.saving = Saving::WithObjects;
        output.write(&Contents::Mesh(&whole))
    }
}

impl Grid {
    /// Writes a `.binvox`, `.vox`, `.npy`, `.nrrd`, `.xyz`, `.ply`, `.bgeo` or `.obj` file. The cells of `.vox`
    /// and `.ply` take their colours from `scene`, and `.vox` is turned so that `up` is its z.
    pub fn save(&self, path: impl AsRef<Path>, scene: &Scene, up: Up) -> Result<()> {
        self.save_with_warnings(path, scene, up).map(drop)
    }

    /// Like [`Self::save`], but returns a warning if the format's precision is too low for the cells' positions.
    pub fn save_with_warnings(
        &self,
        path: impl AsRef<Path>,
        scene: &Scene,
        up: Up,
    ) -> Result<Vec<String>> {
        scene.require_triangles()?;
        let cells = ColoredGrid {
            grid: self,
            scene,
            up,
        };
        Output::new(path.as_ref(), &[Product::Cells])?.write(&Contents::Cells(cells))
    }
}

impl DistanceField {
    /// Writes a `.npy`, `.nrrd` or `.vdb` file. A `.vdb` file holds only the field's band, or a band of three cells if
    /// the field has none.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with_warnings(path).map(drop)
    }

    /// Like [`Self::save`], but returns a warning if a `.vdb` file's band is too narrow, or is cut off by the grid.
    pub fn save_with_warnings(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let output = Output::new(path.as_ref(), &[Product::Distances, Product::DistanceBand])?;
        output.write(&Contents::Distances(self))
    }
}

impl CellArray<u32> {
    /// Writes the labels as a `.npy` or `.nrrd` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Output::new(path.as_ref(), &[Product::Labels])?
            .write(&Contents::Labels(self))
            .map(drop)
    }
}

impl CellArray<f32> {
    /// Writes the fractions as a `.npy` or `.nrrd` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Output::new(path.as_ref(), &[Product::Fractions])?
            .write(&Contents::Fractions(self))
            .map(drop)
    }
}

impl SurfaceParticles {
    /// Writes an `.xyz`, `.bgeo` or `.ply` file. Returns a warning if the format's precision is too low for the
    /// positions.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        Output::new(path.as_ref(), &[Product::SurfaceParticles])?
            .write(&Contents::SurfaceParticles(self))
    }
}
