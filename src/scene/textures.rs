//! A scene's textures as a whole. They are [decoded](crate::picture::deferred) only for a job that reads them.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::paint::Maps;
use super::world::Scene;
use crate::base::memory;
use crate::{Picture, Result};

impl Scene {
    /// The distinct pictures that the meshes' parts use for the `wanted` maps.
    fn textures(&self, wanted: Maps) -> Vec<&Picture> {
        let mut seen = HashSet::new();
        let paints = self.paints().map(|paint| paint.with_only(wanted));
        let maps = paints.flat_map(|paint| paint.maps().chain(paint.finish_maps()));
        let distinct = maps.filter(|map| seen.insert(Arc::as_ptr(map.picture)));
        distinct.map(|map| &**map.picture).collect()
    }

    /// Fails if the textures that are not decoded yet would not fit into memory. Their mipmaps add a third.
    pub(crate) fn require_memory_for_textures(&self, wanted: Maps) -> Result<()> {
        let bytes: u64 = self
            .textures(wanted)
            .into_iter()
            .map(Picture::bytes_to_decode)
            .sum();
        memory::require(bytes + bytes / 3, "the textures")
    }

    /// Decodes the `wanted` textures and builds their mipmaps. Call it before threads sample them, or each thread would
    /// start to build its own.
    pub(crate) fn make_mipmaps(&self, wanted: Maps) {
        self.textures(wanted)
            .into_par_iter()
            .with_max_len(1)
            .for_each(|picture| {
                picture.pixels();
                picture.mipmaps();
            });
    }

    /// The warnings of the textures that looked whole when they were read, and could not be decoded later.
    pub(crate) fn warnings_of_late_textures(&self) -> Vec<String> {
        let faults = self
            .textures(Maps::All)
            .into_iter()
            .filter_map(Picture::late_fault);
        faults
            .map(|fault| format!("skipped a texture: {fault}"))
            .collect()
    }
}
