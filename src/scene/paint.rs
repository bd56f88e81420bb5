//! The effective material of each triangle, and the lookup of its maps and vertex attributes at one point.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use super::material::{Factors, MaterialPoint};
use super::world::{Instance, Scene};
use crate::Picture;
use crate::base::lanes::Vector3;
use crate::mesh::material::{AlphaMode, Finish, Map, Mapping, Mixing, Opacity, UvSet};
use crate::mesh::{Material, Mesh, PLAIN_COLOR};
use crate::picture::srgb;

static NO_MATERIAL: Material = Material::PLAIN;

/// One flag for each of a mesh's triangles.
pub type Marks = Arc<[bool]>;

/// Whether translucent surfaces show what is behind them, which they do only in lit pictures. Alpha cut-outs are holes
/// in either case.
#[derive(Clone, Copy, PartialEq)]
pub enum Translucency {
    Shown,
    Ignored,
}

/// The maps that a job reads, besides the opacity's.
#[derive(Clone, Copy, PartialEq)]
pub enum Maps {
    Color,
    Normal,
    ColorAndEmission,
    /// The colour's, the normal's and the emission's.
    Phong,
    All,
}

/// The effective material of a part of an instance: the mesh's material, with the scene's and the instance's overrides
/// applied.
#[derive(Clone, Copy)]
pub struct Paint<'a> {
    /// The base colour, which is multiplied by the texture and the vertex colours.
    pub color: Vec3,
    pub mixing: Mixing,
    /// The base colour texture. All maps are `None` on a mesh without texture coordinates.
    pub texture: Option<MapRef<'a>>,
    pub normal_map: Option<MapRef<'a>>,
    pub emission_map: Option<MapRef<'a>>,
    pub opacity_map: Option<MapRef<'a>>,
    pub metallic_map: Option<MapRef<'a>>,
    pub roughness_map: Option<MapRef<'a>>,
    pub occlusion_map: Option<MapRef<'a>>,
    pub normal_scale: f32,
    pub emission: Vec3,
    /// The underlying material, which supplies the name and the opacity.
    pub material: &'a Material,
    pub has_vertex_colors: bool,
    has_vertex_alpha: bool,
}

/// A borrowed texture and its mapping.
#[derive(Clone, Copy)]
pub struct MapRef<'a> {
    pub picture: &'a Arc<Picture>,
    pub mapping: &'a Mapping,
}

impl<'a> MapRef<'a> {
    fn new(picture: &'a Option<Arc<Picture>>, mapping: &'a Mapping) -> Option<Self> {
        let picture = picture.as_ref()?;
        Some(Self { picture, mapping })
    }

    fn of(map: &'a Option<Map>) -> Option<Self> {
        let Map { picture, mapping } = map.as_ref()?;
        Some(Self { picture, mapping })
    }

    fn to_map(self) -> Map {
        Map {
            picture: self.picture.clone(),
            mapping: *self.mapping,
        }
    }
}

impl<'a> Paint<'a> {
    pub fn plain(color: Vec3) -> Self {
        Self {
            color,
            mixing: Mixing::Srgb,
            texture: None,
            normal_map: None,
            emission_map: None,
            opacity_map: None,
            metallic_map: None,
            roughness_map: None,
            occlusion_map: None,
            normal_scale: 1.0,
            emission: Vec3::ZERO,
            material: &NO_MATERIAL,
            has_vertex_colors: false,
            has_vertex_alpha: false,
        }
    }

    /// The maps of the colour, the normals, the emission and the opacity.
    pub fn maps(&self) -> impl Iterator<Item = MapRef<'a>> + use<'a> {
        let all = [
            self.texture,
            self.normal_map,
            self.emission_map,
            self.opacity_map,
        ];
        all.into_iter().flatten()
    }

    /// The maps that only physically based shading reads.
    pub fn finish_maps(&self) -> impl Iterator<Item = MapRef<'a>> + use<'a> {
        [self.metallic_map, self.roughness_map, self.occlusion_map]
            .into_iter()
            .flatten()
    }

    /// The paint without the maps that are not `wanted`.
    #[inline]
    pub fn with_only(mut self, wanted: Maps) -> Self {
        if wanted == Maps::Normal {
            self.texture = None;
        }
        if matches!(wanted, Maps::Color | Maps::ColorAndEmission) {
            self.normal_map = None;
        }
        if matches!(wanted, Maps::Color | Maps::Normal) {
            self.emission_map = None;
        }
        if wanted != Maps::All {
            self.metallic_map = None;
            self.roughness_map = None;
            self.occlusion_map = None;
        }
        self
    }

    #[inline]
    pub fn factors(&self) -> Factors {
        let mut emission = self.emission;
        if emission != Vec3::ZERO {
            emission = srgb::to_linear(emission);
        }
        let finish = &self.material.finish;
        Factors {
            mixing: self.mixing,
            normal_scale: self.normal_scale,
            emission,
            metallic: finish.metallic,
            roughness: finish.roughness,
            reflectance: finish.reflectance,
            occlusion_strength: finish.occlusion_strength,
            is_unlit: self.material.is_unlit,
        }
    }

    /// A standalone material that looks the same, with the overrides built in.
    pub fn to_material(self) -> Material {
        let mapping = |map: Option<MapRef>| map.map_or(Mapping::PLAIN, |map| *map.mapping);
        Material {
            name: self.material.name.clone(),
            color: Some(self.color),
            texture: self.texture.map(|map| map.picture.clone()),
            texture_mapping: mapping(self.texture),
            normal_map: self.normal_map.map(|map| map.picture.clone()),
            normal_mapping: mapping(self.normal_map),
            normal_scale: self.normal_scale,
            emission: self.emission,
            finish: Finish {
                metallic_map: self.metallic_map.map(MapRef::to_map),
                roughness_map: self.roughness_map.map(MapRef::to_map),
                occlusion_map: self.occlusion_map.map(MapRef::to_map),
                ..self.material.finish.clone()
            },
            is_unlit: self.material.is_unlit,
            is_double_sided: self.material.is_double_sided,
            emission_map: self.emission_map.map(MapRef::to_map),
            opacity: Opacity {
                map: self.opacity_map.map(MapRef::to_map),
                ..self.material.opacity.clone()
            },
        }
    }

    /// Whether the surface has the default appearance: no material, no maps and no overriding colour.
    pub fn is_bare(&self) -> bool {
        let is_colorless =
            self.color == PLAIN_COLOR || (self.color == Vec3::ONE && self.has_vertex_colors);
        std::ptr::eq(self.material, &NO_MATERIAL) && is_colorless && self.maps().next().is_none()
    }

    /// Drops the vertex alpha, and any map on the second set of texture coordinates, for shaders
    /// that are given no [`VertexExtras`](crate::mesh::VertexExtras).
    pub fn without_extras(mut self) -> Self {
        let is_on_second = |map: &mut MapRef| map.mapping.set == UvSet::Second;
        for map in [
            &mut self.normal_map,
            &mut self.metallic_map,
            &mut self.roughness_map,
            &mut self.occlusion_map,
        ] {
            map.take_if(is_on_second);
        }
        if self.emission_map.take_if(is_on_second).is_some() {
            self.emission = Vec3::ZERO;
        }
        self.has_vertex_alpha = false;
        self
    }

    fn has_varying_alpha(&self) -> bool {
        self.opacity_map.is_some() || self.has_vertex_alpha
    }

    /// Whether the surface is invisible everywhere, because its opacity factor is below the alpha cutoff.
    pub fn is_absent(&self) -> bool {
        self.material.opacity.factor < self.material.opacity.cutoff()
    }

    pub fn may_have_holes(&self) -> bool {
        self.is_absent() || (self.material.opacity.cutoff() > 0.0 && self.has_varying_alpha())
    }

    /// Whether the background may show through the surface even where it has no hole.
    pub fn is_translucent(&self) -> bool {
        let opacity = &self.material.opacity;
        let is_blended = opacity.mode == AlphaMode::Blended;
        opacity.coverage(opacity.factor) < 1.0 || (is_blended && self.has_varying_alpha())
    }
}

/// A point on a triangle, and the footprint around it over which textures are filtered.
#[derive(Clone, Copy)]
pub struct SurfaceSample {
    /// The point's barycentric coordinates.
    pub weights: Vec3,
    /// The change in the barycentric coordinates from this pixel to the next one across, and to the next one down.
    pub steps: [Vec3; 2],
}

impl SurfaceSample {
    /// A point with no footprint, which samples textures at full resolution.
    pub fn point(weights: Vec3) -> Self {
        Self {
            weights,
            steps: [Vec3::ZERO; 2],
        }
    }
}

#[derive(Clone, Copy)]
pub struct PaintedTriangle<'a> {
    pub paint: Paint<'a>,
    mesh: &'a Mesh,
    vertices: [usize; 3],
}

impl PaintedTriangle<'_> {
    /// The texture coordinates of the triangle's corners, after the mapping's transform.
    #[inline]
    pub fn corners_in(&self, mapping: &Mapping) -> [Vec2; 3] {
        let place_of = |vertex: usize| {
            let uv = match mapping.set {
                UvSet::First => self.mesh.uvs[vertex],
                UvSet::Second => self
                    .mesh
                    .extras
                    .get(vertex)
                    .map_or(Vec2::ZERO, |extras| extras.second_uv),
            };
            mapping.picture_from_uv.transform_point2(uv)
        };
        let [a, b, c] = self.vertices;
        [place_of(a), place_of(b), place_of(c)]
    }

    #[inline]
    fn look_up(&self, map: MapRef, spot: SurfaceSample) -> Vec4 {
        let [a, b, c] = self.corners_in(map.mapping);
        let change = |weights: Vec3| (b - a) * weights.y + (c - a) * weights.z;
        let uv = a + change(spot.weights);
        map.mapping
            .sampler
            .sample(map.picture, uv, spot.steps.map(change))
    }

    #[inline]
    fn texel(&self, map: Option<MapRef>, spot: SurfaceSample) -> Option<Vector3<f32>> {
        Some(self.look_up(map?, spot).truncate().into())
    }

    /// The material at a point, with the values of the `wanted` maps. `factors` are the paint's.
    #[inline]
    pub fn material_at<'a>(
        &self,
        factors: &'a Factors,
        wanted: Maps,
        spot: SurfaceSample,
    ) -> MaterialPoint<'a, f32> {
        let paint = self.paint.with_only(wanted);
        let mut vertex_color = None;
        if paint.has_vertex_colors {
            let colors = self.mesh.colors_to_mix();
            let [a, b, c] = self.vertices.map(|vertex| colors[vertex]);
            vertex_color =
                Some((a * spot.weights.x + b * spot.weights.y + c * spot.weights.z).into());
        }
        MaterialPoint {
            factors,
            color: paint.color.into(),
            vertex_color,
            color_texel: self.texel(paint.texture, spot),
            normal_texel: self.texel(paint.normal_map, spot),
            emission_texel: self.texel(paint.emission_map, spot),
            metallic_texel: self.texel(paint.metallic_map, spot),
            roughness_texel: self.texel(paint.roughness_map, spot),
            occlusion_texel: self.texel(paint.occlusion_map, spot),
        }
    }

    #[inline]
    pub fn alpha(&self, spot: SurfaceSample) -> f32 {
        let mut alpha = self.paint.material.opacity.factor;
        if let Some(map) = self.paint.opacity_map {
            alpha *= self.look_up(map, spot).w;
        }
        if self.paint.has_vertex_alpha {
            let [a, b, c] = self.vertices.map(|vertex| self.mesh.extras[vertex].alpha);
            alpha *= a + (b - a) * spot.weights.y + (c - a) * spot.weights.z;
        }
        alpha
    }

    /// Whether alpha is below the cutoff at the barycentric coordinates `weights`. The test uses no mipmaps, so that a
    /// hole is the same in every view, and distant leaves do not vanish.
    #[inline]
    pub fn has_hole_at(&self, weights: Vec3) -> bool {
        self.paint.may_have_holes()
            && self.alpha(SurfaceSample::point(weights)) < self.paint.material.opacity.cutoff()
    }
}

impl Scene {
    #[inline]
    pub(crate) fn paint(&self, instance: &Instance, material: Option<u32>) -> Paint<'_> {
        let mut paint = self.paint_of_mesh(self.mesh_of(instance), material);
        if let Some(color) = instance.color {
            paint.color = color;
        }
        paint
    }

    #[inline]
    pub(crate) fn paint_of_mesh<'a>(&'a self, mesh: &'a Mesh, material: Option<u32>) -> Paint<'a> {
        let material = material.map_or(&NO_MATERIAL, |index| &mesh.materials[index as usize]);
        let mut paint = Paint {
            mixing: mesh.mixing,
            emission: material.emission,
            material,
            has_vertex_colors: !mesh.colors.is_empty(),
            has_vertex_alpha: !mesh.extras.is_empty(),
            ..Paint::plain(PLAIN_COLOR)
        };
        let mut own_color = material.color;
        if !mesh.uvs.is_empty() {
            paint.texture = MapRef::new(&material.texture, &material.texture_mapping);
            paint.normal_map = MapRef::new(&material.normal_map, &material.normal_mapping);
            paint.normal_scale = material.normal_scale;
            paint.emission_map = MapRef::of(&material.emission_map);
            paint.opacity_map = MapRef::of(&material.opacity.map);
            paint.metallic_map = MapRef::of(&material.finish.metallic_map);
            paint.roughness_map = MapRef::of(&material.finish.roughness_map);
            paint.occlusion_map = MapRef::of(&material.finish.occlusion_map);
            if self.texture.is_some() {
                paint.texture = MapRef::new(&self.texture, &Mapping::PLAIN);
                own_color = None;
            }
            if self.normal_map.is_some() {
                paint.normal_map = MapRef::new(&self.normal_map, &Mapping::PLAIN);
                paint.normal_scale = 1.0;
            }
        }
        if let Some(color) = own_color {
            paint.color = color;
        } else if paint.texture.is_some() || paint.has_vertex_colors {
            paint.color = Vec3::ONE;
        }
        paint
    }

    /// The warning for a picture or an export that is made [without extras](Paint::without_extras), if any mesh has
    /// them.
    pub(crate) fn warning_of_extras(&self) -> Option<String> {
        let has_extras = self.meshes.iter().any(|mesh| !mesh.extras.is_empty());
        has_extras.then(|| {
            "skipped the vertices' alpha, and textures on a second set of coordinates".into()
        })
    }

    /// Whether a texture or vertex colours make the colour vary within any triangle.
    pub(crate) fn has_textures_or_vertex_colors(&self) -> bool {
        self.paints()
            .any(|paint| paint.texture.is_some() || paint.has_vertex_colors)
    }

    pub(crate) fn has_unlit_materials(&self) -> bool {
        self.paints().any(|paint| paint.material.is_unlit)
    }

    /// The paint of each part of each mesh, without the instances' colour overrides.
    pub(crate) fn paints(&self) -> impl Iterator<Item = Paint<'_>> {
        self.meshes.iter().flat_map(move |mesh| {
            mesh.parts()
                .map(move |(_, material)| self.paint_of_mesh(mesh, material))
        })
    }

    /// For each mesh, flags the triangles whose paint satisfies `is_marked`. A mesh with no such triangle gets `None`.
    pub(crate) fn marks_by_paint(&self, is_marked: impl Fn(&Paint) -> bool) -> Vec<Option<Marks>> {
        let mut by_mesh = Vec::new();
        for mesh in &self.meshes {
            let mut marks = Vec::new();
            for (triangles, material) in mesh.parts() {
                if is_marked(&self.paint_of_mesh(mesh, material)) {
                    marks.resize(mesh.triangles.len(), false);
                    marks[triangles.start as usize..triangles.end as usize].fill(true);
                }
            }
            by_mesh.push((!marks.is_empty()).then(|| marks.into()));
        }
        by_mesh
    }

    /// A triangle of an instance, with its paint. `triangle` is an index into the instance's mesh, not a scene-wide
    /// one.
    #[inline]
    pub(crate) fn painted_in(&self, instance: &Instance, triangle: u32) -> PaintedTriangle<'_> {
        let mut painted = self.painted_of_mesh(self.mesh_of(instance), triangle);
        if let Some(color) = instance.color {
            painted.paint.color = color;
        }
        painted
    }

    #[inline]
    pub(crate) fn painted_of_mesh<'a>(
        &'a self,
        mesh: &'a Mesh,
        triangle: u32,
    ) -> PaintedTriangle<'a> {
        PaintedTriangle {
            paint: self.paint_of_mesh(mesh, mesh.material_of(triangle)),
            mesh,
            vertices: mesh.triangles[triangle as usize].map(|vertex| vertex as usize),
        }
    }

    #[inline]
    pub(crate) fn painted(&self, triangle: u32) -> PaintedTriangle<'_> {
        let instance = &self.instances[self.instance_of(triangle)];
        self.painted_in(instance, triangle - instance.first_triangle)
    }

    /// The unlit colour of a triangle of the scene, with its emission.
    pub(crate) fn color_around(&self, triangle: u32, spot: SurfaceSample) -> Vec3 {
        let painted = self.painted(triangle);
        let factors = painted.paint.factors();
        let material = painted.material_at(&factors, Maps::ColorAndEmission, spot);
        material.with_emission(material.base_color()).into()
    }

    /// The unlit colour of a triangle of the scene, with its emission, at the barycentric coordinates `weights`.
    /// Textures are sampled at full resolution.
    pub(crate) fn color_at(&self, triangle: u32, weights: Vec3) -> Vec3 {
        self.color_around(triangle, SurfaceSample::point(weights))
    }
}
