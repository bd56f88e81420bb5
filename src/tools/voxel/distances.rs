//! The part of a Voxelize run that computes the distance field, and cuts the slice that is drawn.

use std::sync::Arc;

use super::options::VoxelOptions;
use crate::base::cache::get_or_make;
use crate::base::product::Product;
use crate::base::timing::timed;
use crate::tools::run::figure::readable;
use crate::tools::run::job::Job;
use crate::tools::scale::round_length;
use crate::voxel::slice::{CONTOUR_COLOR, INSIDE_COLOR, OUTSIDE_COLOR, SURFACE_COLOR, Slice};
use crate::voxel::{self, DistanceField, DistanceSettings, Settings, distance_files};
use crate::{Color, Result, Scene};

/// Roughly how many contour lines lie between the surface and the edge of the band, or a quarter of the grid's longest
/// side if that is nearer.
const CONTOURS: f64 = 6.0;

pub struct Measured {
    inputs: (Settings, DistanceSettings),
    pub field: DistanceField,
    pub distance_ms: f64,
    slice: Option<Arc<Slice>>,
}

/// The job's distance field, which is computed unless the cached one has the same inputs. Returns `None` if the job
/// needs no distances.
pub fn distance_field_cached<'a>(
    cached: &'a mut Option<Measured>,
    scene: &Scene,
    options: &VoxelOptions,
    job: &Job,
) -> Result<Option<&'a mut Measured>> {
    let Some(needed) = options.needed_distances(job.products) else {
        *cached = None;
        return Ok(None);
    };
    let mut distances = options.distances;
    if needed == Product::DistanceBand {
        distances.band = distances.band.or(Some(distance_files::SPARSE_BAND));
    }
    let settings = options.grid_settings();
    let inputs = (settings, distances);
    cached.take_if(|cached| cached.inputs != inputs);
    let measure = || {
        let (field, distance_ms) = timed(|| {
            voxel::distance_field_with_progress(scene, &settings, &distances, job.progress)
        });
        Ok(Measured {
            inputs,
            field: field?,
            distance_ms,
            slice: None,
        })
    };
    get_or_make(cached, measure).map(Some)
}

impl Measured {
    /// The slice that `options` select. It is the same `Arc` until its axis or layer changes, so that the viewer need
    /// not upload it again.
    pub fn slice(&mut self, options: &VoxelOptions) -> Arc<Slice> {
        let field = &self.field;
        let axis = options.slice_axis;
        let layers = field.dims()[axis as usize];
        let layer = ((options.slice * layers as f32) as u32).min(layers - 1);
        self.slice
            .take_if(|slice| slice.axis != axis || slice.layer != layer);

        let quarter = field.dims().max_element() as f32 / 4.0;
        let reach = options
            .distances
            .band
            .map_or(quarter, |band| band.min(quarter));
        let spacing = round_length(f64::from(reach) * field.voxel_size() / CONTOURS);
        let cut = || Arc::new(Slice::new(field, axis, layer, spacing));
        self.slice.get_or_insert_with(cut).clone()
    }
}

pub fn legend(slice: &Slice, settings: DistanceSettings) -> Vec<(Color, String)> {
    let mut legend = Vec::new();
    if !settings.unsigned {
        legend.push((OUTSIDE_COLOR, "outside".into()));
        legend.push((SURFACE_COLOR, "the surface".into()));
        legend.push((INSIDE_COLOR, "inside".into()));
    }
    let spacing = readable(&slice.spacing.into());
    legend.push((CONTOUR_COLOR, format!("a line every {spacing}")));
    legend
}
