//! Object indices, for segmentation masks. Each instance is one *object*, or several if its mesh has named objects. But
//! a group of instances that [`Scene::from_objects`] has made is one object together.

use super::world::{Instance, Scene};

/// The index that means no object. It equals the index that means no triangle, so that one test serves both.
const NO_OBJECT: u32 = u32::MAX;

impl Scene {
    /// The names of the scene's objects (instances, nodes and OBJ objects), in the order of their indices. An unnamed
    /// object takes the name of its file. Names need not be unique.
    pub fn object_names(&self) -> impl Iterator<Item = &str> {
        let ungrouped = self
            .instances
            .iter()
            .filter(|instance| instance.group.is_none());
        let of_instances = ungrouped.flat_map(|instance| {
            (0..self.object_count(instance)).map(|object| self.object_name(instance, object))
        });
        self.group_names
            .iter()
            .map(|name| &**name)
            .chain(of_instances)
    }

    /// The name of an instance's object, given the object's index in the instance's mesh.
    pub(crate) fn object_name<'a>(&'a self, instance: &'a Instance, object: usize) -> &'a str {
        if let Some(group) = instance.group {
            return &self.group_names[group as usize];
        }
        let mesh = self.mesh_of(instance);
        match mesh.objects.names().get(object).or(instance.name.as_ref()) {
            Some(name) if !name.is_empty() => name,
            _ => mesh.name(),
        }
    }

    /// Whether the scene is more than a single object without a name.
    pub(crate) fn has_objects(&self) -> bool {
        let is_named = |instance: &Instance| {
            instance.name.is_some() || !self.mesh_of(instance).objects.names().is_empty()
        };
        self.instances.len() > 1 || self.instances.iter().any(is_named)
    }

    /// The object index for each of these triangle indices. An index that belongs to no triangle, such as
    /// [`NO_TRIANGLE`](crate::raster::Frame::NO_TRIANGLE), gives `u32::MAX`.
    pub fn objects_of(&self, triangles: &[u32]) -> Vec<u32> {
        let first_objects = self.first_objects();
        let triangle_count = self.triangle_count();
        let object_of = |&triangle: &u32| {
            if triangle >= triangle_count {
                return NO_OBJECT;
            }
            let index = self.instance_of(triangle);
            let instance = &self.instances[index];
            if instance.group.is_some() {
                return first_objects[index];
            }
            let objects = &self.mesh_of(instance).objects;
            first_objects[index] + objects.of_triangle(triangle - instance.first_triangle)
        };
        triangles.iter().map(object_of).collect()
    }

    /// For each instance, the index of the first object that it has triangles of.
    pub(crate) fn first_objects(&self) -> Vec<u32> {
        let mut first_objects = Vec::new();
        let mut count = self.group_names.len() as u32;
        for instance in &self.instances {
            first_objects.push(instance.group.unwrap_or(count));
            if instance.group.is_none() {
                count += self.object_count(instance) as u32;
            }
        }
        first_objects
    }

    /// The number of objects that an instance has triangles of.
    pub(crate) fn object_count(&self, instance: &Instance) -> usize {
        match instance.group {
            Some(_) => 1,
            None => self.mesh_of(instance).objects.names().len().max(1),
        }
    }
}
