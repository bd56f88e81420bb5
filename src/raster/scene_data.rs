//! A renderer's scene, and what is built once for its meshes. Clones of a renderer share it.

use std::sync::Arc;

use rayon::prelude::*;

use super::hierarchy::tree::Tree;
use super::see_through;
use super::settings::{Settings, Shading};
use crate::base::cache::SharedCache;
use crate::mesh::shaded::{ShadedMesh, Tangents};
use crate::scene::paint::{Maps, Marks, Translucency};
use crate::{Lights, Picture, Repair, Scene};

pub struct SceneData {
    pub scene: Scene,
    pub meshes: Arc<MeshData>,
}

/// What depends on the meshes and the textures, and not on where they are placed. Each list has an entry for each mesh.
pub struct MeshData {
    trees: SharedCache<Vec<Tree>>,
    /// The meshes with normals and tangents, indexed by `Repair`.
    shaded: [SharedCache<Vec<ShadedMesh>>; 2],
    /// The meshes without computed normals, for the shadings that need none.
    as_read: SharedCache<Vec<ShadedMesh>>,
    /// Whether the textures are decoded and have their mipmaps: without the maps of the finish, and with them.
    mipmaps: [SharedCache<()>; 2],
    /// Whether flat shading is more than one colour times one brightness for each triangle.
    has_textures_or_unlit_parts: bool,
    /// The triangles that are left to the see-through pass, indexed by `Translucency`.
    pub left_out: [Vec<Option<Marks>>; 2],
    /// The triangles whose material is double-sided.
    pub double_sided: Vec<Option<Marks>>,
}

impl SceneData {
    pub fn new(scene: &Scene) -> Self {
        let meshes = MeshData {
            trees: SharedCache::default(),
            shaded: Default::default(),
            as_read: SharedCache::default(),
            mipmaps: Default::default(),
            has_textures_or_unlit_parts: scene.has_textures_or_vertex_colors()
                || scene.has_unlit_materials(),
            double_sided: scene.marks_by_paint(|paint| paint.material.is_double_sided),
            left_out: [Translucency::Shown, Translucency::Ignored]
                .map(|translucency| see_through::left_out(scene, translucency)),
        };
        Self {
            scene: scene.clone(),
            meshes: meshes.into(),
        }
    }

    /// The data of another scene. It shares what is built if that has the very same meshes and textures.
    pub fn for_scene(&self, scene: &Scene) -> Self {
        let own = &self.scene;
        let address = |picture: &Option<Arc<Picture>>| picture.as_ref().map(Arc::as_ptr);
        let is_alike = own
            .meshes
            .iter()
            .map(Arc::as_ptr)
            .eq(scene.meshes.iter().map(Arc::as_ptr))
            && address(&own.texture) == address(&scene.texture)
            && address(&own.normal_map) == address(&scene.normal_map);
        if !is_alike {
            return Self::new(scene);
        }
        Self {
            scene: scene.clone(),
            meshes: self.meshes.clone(),
        }
    }

    pub fn trees(&self) -> &[Tree] {
        let meshes = self.scene.meshes.par_iter();
        self.meshes
            .trees
            .get_or_make(|| meshes.map(|mesh| Tree::new(mesh)).collect())
    }

    pub fn shaded(&self, repair: Repair) -> &[ShadedMesh] {
        self.make_mipmaps(Maps::Phong);
        self.meshes.shaded[repair as usize]
            .get_or_make(|| self.scene.shaded_meshes(Tangents::MikkTSpace, repair))
    }

    /// The meshes whose attributes are interpolated at each pixel, or `None` if the shading needs no attributes.
    pub fn interpolated(&self, settings: &Settings) -> Option<&[ShadedMesh]> {
        if settings.shading == Shading::Pbr {
            self.make_mipmaps(Maps::All);
        }
        if settings.needs_normals() {
            return Some(self.shaded(settings.repair));
        }
        let varies = settings.reads_textures() && self.meshes.has_textures_or_unlit_parts;
        if !varies
            && settings.shading != Shading::Unlit
            && settings.lights_in_effect() == Lights::DEFAULT
        {
            return None;
        }
        self.make_mipmaps(Maps::Phong);
        let meshes = self.scene.meshes.iter();
        Some(
            self.meshes
                .as_read
                .get_or_make(|| meshes.map(|mesh| ShadedMesh::as_read(mesh)).collect()),
        )
    }

    fn make_mipmaps(&self, wanted: Maps) {
        self.meshes.mipmaps[usize::from(wanted == Maps::All)]
            .get_or_make(|| self.scene.make_mipmaps(wanted));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Environment;
    use crate::mesh::shapes;
    use crate::raster::Renderer;

    #[test]
    fn a_clone_uses_the_octree_that_another_built() {
        let renderer = Renderer::new(&shapes::cube().into()).unwrap();
        let mut clone = renderer.clone();
        assert!(renderer.shared.meshes.trees.get().is_none());
        clone.prepare(&Settings::default());
        assert!(renderer.shared.meshes.trees.get().is_some());
    }

    #[test]
    fn another_scene_keeps_the_octree_only_if_it_has_the_same_meshes() {
        let mut scene: Scene = shapes::cube().into();
        let mut renderer = Renderer::new(&scene).unwrap();
        renderer.prepare(&Settings::default());
        scene.set_environment(Environment::NONE);
        renderer.set_scene(&scene).unwrap();
        assert!(renderer.shared.meshes.trees.get().is_some());
        renderer.set_scene(&shapes::cube().into()).unwrap();
        assert!(renderer.shared.meshes.trees.get().is_none());
    }
}
