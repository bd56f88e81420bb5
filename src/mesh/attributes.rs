//! Getters and setters for a mesh's name, bounds, vertex attributes and materials.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::material::Mixing;
use super::source::Polygons;
use super::{Bounds, Material, Mesh, Saving};
use crate::base::error::require;
use crate::picture::srgb;
use crate::{Result, picture};

impl Mesh {
    /// Warnings about what was skipped or repaired in reading or making the mesh, without duplicates. A scene that
    /// holds the mesh reports them too.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lines().collect()
    }

    /// The name of the file that the mesh was read from; empty if there is none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bounding box of the mesh's triangles.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The vertex normals: one per vertex, or none at all. Shading computes any normal that is missing or zero.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// The texture coordinates: one pair per vertex, or none at all. (0, 0) is a texture's bottom left corner.
    pub fn texture_coordinates(&self) -> &[Vec2] {
        &self.uvs
    }

    /// The vertex colours, as sRGB red, green and blue from 0 to 1: one colour per vertex, or none at all.
    pub fn colors(&self) -> &[Vec3] {
        &self.colors
    }

    /// The vertex colours in the colour space in which they are interpolated: sRGB or linear, as `mixing` says.
    pub(crate) fn colors_to_mix(&self) -> &[Vec3] {
        match self.mixing {
            Mixing::Srgb => &self.colors,
            Mixing::Linear => self
                .derived
                .linear_colors
                .get_or_make(|| self.colors.iter().copied().map(srgb::to_linear).collect()),
        }
    }

    /// The materials, which [`Self::triangle_materials`] assigns.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// For each triangle, its index into [`Self::materials`], if it has a material.
    pub fn triangle_materials(&self) -> Vec<Option<u32>> {
        let mut by_triangle = Vec::with_capacity(self.triangles.len());
        for (triangles, material) in self.parts() {
            by_triangle.resize(triangles.end as usize, material);
        }
        by_triangle
    }

    /// The polygons that a file is to keep whole.
    pub(crate) fn saved_polygons(&self) -> &Polygons {
        match self.saving {
            Saving::Triangles | Saving::WithObjects => const { &Polygons::NONE },
            Saving::AsModelled => &self.polygons,
        }
    }

    /// The number of faces that a file with polygons gets.
    pub(crate) fn saved_face_count(&self) -> usize {
        self.triangles.len() - self.saved_polygons().diagonal_count()
    }

    /// Replaces [`Self::normals`].
    pub fn set_normals(&mut self, normals: Vec<Vec3>) -> Result<()> {
        self.check_per_vertex("normals", &normals, Vec3::is_finite)?;
        self.normals = normals;
        self.derived.lacks_normals.take();
        Ok(())
    }

    /// Replaces [`Self::texture_coordinates`].
    pub fn set_texture_coordinates(&mut self, coordinates: Vec<Vec2>) -> Result<()> {
        self.check_per_vertex("texture coordinates", &coordinates, Vec2::is_finite)?;
        self.uvs = coordinates;
        Ok(())
    }

    /// Replaces [`Self::colors`].
    pub fn set_colors(&mut self, colors: Vec<Vec3>) -> Result<()> {
        self.check_per_vertex("colours", &colors, Vec3::is_finite)?;
        self.colors = colors;
        self.derived.linear_colors.take();
        Ok(())
    }

    /// Replaces [`Self::materials`] and [`Self::triangle_materials`].
    pub fn set_materials(
        &mut self,
        materials: Vec<Material>,
        by_triangle: &[Option<u32>],
    ) -> Result<()> {
        require!(
            by_triangle.len() == self.triangles.len(),
            "materials are given for {} triangles, but the mesh has {}",
            by_triangle.len(),
            self.triangles.len()
        );
        if let Some(&highest) = by_triangle.iter().flatten().max() {
            require!(
                (highest as usize) < materials.len(),
                "a triangle uses material {highest}, but there are {}",
                materials.len()
            );
        }
        for (index, material) in materials.iter().enumerate() {
            require!(
                material.color.is_none_or(Vec3::is_finite),
                "the colour of material {index} is not finite"
            );
            for map in material.texture.iter().chain(&material.normal_map) {
                picture::check_size(map.size())?;
            }
        }

        self.materials = Arc::new(materials);
        self.material_runs.clear();
        for (triangle, &material) in by_triangle.iter().enumerate() {
            self.use_material(triangle, material);
        }
        Ok(())
    }

    fn check_per_vertex<T: Copy>(
        &self,
        name: &str,
        values: &[T],
        is_finite: fn(T) -> bool,
    ) -> Result<()> {
        require!(
            values.is_empty() || values.len() == self.positions.len(),
            "there are {} {name}, but the mesh has {} vertices",
            values.len(),
            self.positions.len()
        );
        for (vertex, &value) in values.iter().enumerate() {
            require!(
                is_finite(value),
                "the {name} are not finite at vertex {vertex}"
            );
        }
        Ok(())
    }
}
