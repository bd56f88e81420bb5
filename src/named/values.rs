//! The library's structs of settings, gathered into one table.

use super::purpose::Purpose;
use crate::raster::{GivenSettings, RenderMethod};
use crate::scene::ViewOptions;
use crate::settings::{Preset, Setting, SharedUses};
use crate::{Camera, outline, tessellate, voxel};

pub struct Values {
    purpose: Purpose,
    is_original: bool,
    pub outline: outline::Settings,
    pub tessellate: tessellate::Settings,
    pub voxel: voxel::Settings,
    pub distances: voxel::DistanceSettings,
    pub remeshing: voxel::RemeshSettings,
    pub raster: GivenSettings,
    pub view: ViewOptions,
}

impl Values {
    pub fn new(purpose: Purpose, preset: Preset) -> Self {
        let mut values = Self {
            purpose,
            is_original: preset == Preset::Original,
            outline: outline::Settings::default(),
            tessellate: tessellate::Settings::default(),
            voxel: voxel::Settings::default(),
            distances: voxel::DistanceSettings::default(),
            remeshing: voxel::RemeshSettings::default(),
            raster: GivenSettings::new(preset),
            view: ViewOptions::default(),
        };
        if preset == Preset::Original {
            values.outline = outline::Settings::original();
            values.tessellate = tessellate::Settings::original();
            values.voxel = voxel::Settings::original();
        }
        values
    }

    pub fn preset(&self) -> Preset {
        Preset::original_if(self.is_original)
    }

    /// The settings that can have an effect on the purpose's result.
    pub fn offered(&mut self) -> Vec<Setting<'_>> {
        let mut table = self.table(self.purpose.possible_uses());
        table.retain(|setting| !setting.lacks_output);
        table
    }

    /// All settings, each with what it lacks at the present values.
    pub fn in_use(&mut self) -> Vec<Setting<'_>> {
        let usage = self.purpose.usage();
        let uses = match self.purpose {
            Purpose::Render => self.raster.shared_uses(usage),
            Purpose::Outline => self.outline.shared_uses(usage),
            Purpose::Tessellate => self.tessellate.shared_uses(usage),
            _ => self.purpose.possible_uses(),
        };
        self.table(uses)
    }

    /// The camera that takes the place of the scene's own.
    pub fn original_camera(&self) -> Option<Camera> {
        match self.purpose {
            Purpose::Outline if self.is_original => Some(outline::Settings::original_camera()),
            Purpose::Tessellate if self.is_original => {
                Some(tessellate::Settings::original_camera())
            }
            _ => None,
        }
    }

    fn table(&mut self, uses: SharedUses) -> Vec<Setting<'_>> {
        let usage = self.purpose.usage();
        let mut table = vec![Preset::setting(&mut self.is_original)];
        match self.purpose {
            Purpose::Render => table.extend(
                self.raster
                    .table(usage, |method| matches!(method, RenderMethod::Cpu(_))),
            ),
            Purpose::Outline => table.extend(self.outline.table(usage)),
            Purpose::Tessellate => table.extend(self.tessellate.table(usage)),
            Purpose::Voxelize
            | Purpose::Distance
            | Purpose::Remesh
            | Purpose::Fractions
            | Purpose::Query => {
                table.extend(self.voxel.table(usage, false));
                table.extend(self.distances.table(usage));
                table.extend(self.remeshing.table(usage));
            }
        }
        table.extend(self.view.table(uses));
        table
    }
}
