//! Scenes that are put together from others, and whose objects move.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3};

use super::flattened::ExportedMaterials;
use super::world::{Instance, Scene};
use crate::base::error::require;
use crate::mesh::assembly::Placement;
use crate::{Bounds, Error, Mesh, Result};

impl Scene {
    /// A scene in which each of these is one object, however many it has itself. They keep their meshes, which are
    /// shared and not copied, and their look.
    pub fn from_objects<'a>(objects: impl IntoIterator<Item = &'a Scene>) -> Result<Self> {
        let mut whole = Self::default();
        let mut index_of_mesh = HashMap::new();
        for (group, object) in (0..).zip(objects) {
            object.require_triangles()?;
            let maps =
                [&object.texture, &object.normal_map].map(|map| map.as_ref().map(Arc::as_ptr));
            for instance in &object.instances {
                let mesh = &object.meshes[instance.mesh];
                let index = *index_of_mesh
                    .entry((Arc::as_ptr(mesh), maps))
                    .or_insert_with(|| {
                        whole.meshes.push(object.with_own_maps(mesh));
                        whole.meshes.len() - 1
                    });
                whole.place_like(instance, index, instance.world_from_mesh, Some(group))?;
            }
            let first = &object.instances[0];
            let is_single = object.object_names().nth(1).is_none();
            let name = if is_single {
                object.object_name(first, 0)
            } else {
                object.mesh_of(first).name()
            };
            whole.group_names.push(name.into());
            whole.is_z_up = object.is_z_up && (group == 0 || whole.is_z_up);
            whole.warnings.merge(&object.warnings);
            whole.sources.extend_from_slice(&object.sources);
        }
        whole.require_triangles()?;
        Ok(whole)
    }

    /// The scene with each of its [objects](Self::object_names) moved by a transform, from where it is now. The meshes
    /// are shared, so a [`Renderer`](crate::raster::Renderer) that is [given](crate::raster::Renderer::set_scene) the
    /// result builds nothing again.
    ///
    /// ```
    /// use rastrum::glam::{DAffine3, DVec3, uvec2};
    /// use rastrum::raster::{Frame, Renderer, Settings};
    /// use rastrum::{Camera, Scene};
    ///
    /// let pawn = Scene::load("sample:pawn.obj")?;
    /// let pair = Scene::from_objects([&pawn, &pawn])?;
    /// let mut renderer = Renderer::new(&pair)?;
    /// let mut frame = Frame::new(uvec2(320, 240), 1)?;
    /// let camera = Camera::framing(pair.bounds(), frame.size());
    /// for step in [0.1, 0.2] {
    ///     let poses = [-step, step].map(|x| DAffine3::from_translation(DVec3::X * x));
    ///     renderer.set_scene(&pair.posed(&poses)?)?;
    ///     renderer.draw_unshaded(&Settings::default(), &camera, &mut frame)?;
    ///     assert!(pair.objects_of(frame.id_array()).contains(&1));
    /// }
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn posed(&self, poses: &[DAffine3]) -> Result<Self> {
        let count = self.object_names().count();
        require!(
            poses.len() == count,
            "there are {} poses for {count} objects",
            poses.len()
        );
        let mut scene = Self {
            bounds: Bounds::default(),
            ..self.without_instances()
        };
        scene.group_names.clone_from(&self.group_names);
        for (instance, first) in self.instances.iter().zip(self.first_objects()) {
            let own = &poses[first as usize..][..self.object_count(instance)];
            let pose = own[0];
            require!(
                pose.is_finite() && pose.matrix3 != DMat3::ZERO,
                "the pose of object {first} is not finite, or shrinks it to a point"
            );
            require!(
                own.iter().all(|other| *other == pose),
                "the objects from {first} to {} are parts of one mesh, and cannot move apart; \
                 load them one by one, and join them with from_objects",
                first as usize + own.len() - 1
            );
            scene
                .place_like(
                    instance,
                    instance.mesh,
                    pose * instance.world_from_mesh,
                    instance.group,
                )
                .map_err(|cause| Error::invalid(format!("the pose of object {first}: {cause}")))?;
        }
        Ok(scene)
    }

    /// Adds an instance with the name and the colour of `model`.
    pub(super) fn place_like(
        &mut self,
        model: &Instance,
        mesh: usize,
        world_from_mesh: DAffine3,
        group: Option<u32>,
    ) -> Result<()> {
        let placement = Placement {
            mesh,
            world_from_mesh,
            name: model.name.clone(),
        };
        self.place_in_group(placement, model.color, group)
    }

    /// A copy that keeps its meshes and its bounds.
    pub(crate) fn without_instances(&self) -> Self {
        Self {
            instances: Vec::new(),
            group_names: Vec::new(),
            ..self.clone()
        }
    }

    /// Replaces the instances with one, and keeps the bounds.
    pub(crate) fn set_only_instance(&mut self, instance: &Instance) {
        self.instances = vec![Instance {
            first_triangle: 0,
            group: None,
            ..instance.clone()
        }];
        self.tree = Arc::default();
    }

    /// A mesh whose materials have the maps by which this scene overrides them.
    fn with_own_maps(&self, mesh: &Arc<Mesh>) -> Arc<Mesh> {
        if self.texture.is_none() && self.normal_map.is_none() {
            return mesh.clone();
        }
        let mut copy = Mesh::clone(mesh);
        copy.material_runs.clear();
        let mut materials = ExportedMaterials::default();
        for (triangles, material) in mesh.parts() {
            let index = materials.index_of(self.paint_of_mesh(mesh, material));
            copy.use_material(triangles.start as usize, index);
        }
        copy.materials = Arc::new(materials.all);
        Arc::new(copy)
    }
}
