//! A scene that is cut open: what lies behind the plane, with a cap on the cut. Pictures and drawings then treat it as
//! any other scene.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::clipped::clipped;
use super::plane::PlaneFrame;
use super::region::{Loop, Region};
use super::slices::{Planes, Slice, slices, warning_of_gaps};
use crate::base::error::require;
use crate::base::timing::timed;
use crate::mesh::assembly::Placement;
use crate::{Color, Material, Mesh, Progress, Repair, Result, Scene};

const CAP_COLOR: Color = Color::rgb(225, 105, 60);

/// The meshes end this many of their rounding errors behind the cap. So the cap hides the cut edges of buried faces,
/// and a face in the plane itself is gone.
const SLACKS_BEHIND_CAP: f64 = 8.0;

pub struct Section {
    pub frame: PlaneFrame,
    /// The cut through the solid, in the frame's coordinates.
    pub region: Region,
    /// The region without the corners that move it by no more than rounding has. It is what the cap fills.
    pub outline: Region,
    /// How far behind the plane the meshes end.
    pub gap: f64,
    /// The part of the region that belongs to each object that is cut. Where several overlap, the smallest has it.
    pub by_object: Vec<Region>,
    /// The index of the cap among the cut scene's instances, unless the region is empty.
    pub cap: Option<usize>,
    /// Milliseconds spent making the loops.
    pub section_ms: f64,
    pub warnings: Vec<String>,
}

impl Section {
    /// Cuts a scene. Returns the section, and the scene that is left.
    pub fn new(
        scene: &Scene,
        frame: PlaneFrame,
        repair: Repair,
        progress: &Progress,
    ) -> Result<(Self, Scene)> {
        let planes = Planes {
            frame,
            spacing: 1.0,
            count: 1,
        };
        let (found, section_ms) = timed(|| slices(scene, repair, planes, progress, |slice| slice));
        let slice = found?.remove(0);
        let outline = slice.region.simplified(scene.slack());
        let gap = SLACKS_BEHIND_CAP * scene.slack();
        let mut rest = behind(scene, &frame, gap)?;
        let mut warnings = Vec::from_iter(warning_of_gaps(slice.chains.gaps));
        let mut cap = None;
        if let Some(mesh) = cap_of(&outline, &frame)? {
            cap = Some(rest.instances.len());
            rest.add(&Arc::new(mesh), DAffine3::IDENTITY, None)?;
        } else {
            warnings.push("the plane of --section cuts nothing solid".into());
        }
        require!(
            !rest.instances.is_empty(),
            "the whole model lies on the side that --section takes away; move the plane"
        );
        let section = Self {
            frame,
            by_object: by_object(scene, &slice),
            region: slice.region,
            outline,
            gap,
            cap,
            section_ms,
            warnings,
        };
        Ok((section, rest))
    }
}

/// The scene without what lies on a plane's positive side. Instances that the plane misses keep their meshes.
fn behind(scene: &Scene, frame: &PlaneFrame, gap: f64) -> Result<Scene> {
    let height_of = |point: DVec3| frame.place(point).z + gap;
    let mut rest = Scene {
        background: scene.background,
        camera: scene.camera,
        texture: scene.texture.clone(),
        normal_map: scene.normal_map.clone(),
        ..Scene::default()
    };
    let mut kept_meshes = vec![None; scene.meshes.len()];
    for instance in &scene.instances {
        let whole = &scene.meshes[instance.mesh];
        let mut add = |mesh: Arc<Mesh>| {
            rest.meshes.push(mesh);
            rest.meshes.len() - 1
        };
        let heights = scene.box_of(instance).corners().map(height_of);
        let mesh = if heights.iter().all(|&height| height < 0.0) {
            *kept_meshes[instance.mesh].get_or_insert_with(|| add(whole.clone()))
        } else if heights.iter().all(|&height| height >= 0.0) {
            continue;
        } else {
            let positions = whole.exact_positions().into_iter();
            let heights: Vec<f64> = positions
                .map(|position| height_of(instance.world_from_mesh.transform_point3(position)))
                .collect();
            let Some(part) = clipped(whole, &heights) else {
                continue;
            };
            add(Arc::new(part))
        };
        let placement = Placement {
            mesh,
            world_from_mesh: instance.world_from_mesh,
            name: None,
        };
        rest.place(placement, instance.color)?;
    }
    Ok(rest)
}

/// The mesh that fills a region, or `None` if that is empty.
fn cap_of(region: &Region, frame: &PlaneFrame) -> Result<Option<Mesh>> {
    let mut positions = Vec::new();
    let mut triangles = Vec::new();
    let mut corners: Vec<u32> = Vec::new();
    for piece in &region.pieces {
        let mut hole_starts = Vec::new();
        let mut count = 0;
        for ring in &piece[..piece.len() - 1] {
            count += ring.len() as u32;
            hole_starts.push(count);
        }
        earcut::Earcut::new().earcut(piece.iter().flatten().copied(), &hole_starts, &mut corners);
        let first = positions.len() as u32;
        triangles.extend(
            corners
                .as_chunks()
                .0
                .iter()
                .map(|triangle: &[u32; 3]| triangle.map(|corner| first + corner)),
        );
        positions.extend(
            piece
                .iter()
                .flatten()
                .map(|&point| frame.in_world(point.into())),
        );
    }
    if triangles.is_empty() {
        return Ok(None);
    }
    let mut cap = Mesh::from_exact_positions(&positions, triangles)?;
    cap.normals = vec![frame.normal.as_vec3(); positions.len()];
    cap.set_only_material(Material {
        color: Some(CAP_COLOR.to_vec4().truncate()),
        ..Material::default()
    });
    Ok(Some(cap))
}

fn by_object(scene: &Scene, slice: &Slice) -> Vec<Region> {
    let mut loops_by_object: BTreeMap<u32, Vec<Loop>> = BTreeMap::new();
    for (ring, object) in slice
        .chains
        .loops
        .iter()
        .zip(scene.objects_of(&slice.chains.triangles))
    {
        loops_by_object
            .entry(object)
            .or_default()
            .push(ring.clone());
    }
    if loops_by_object.len() == 1 {
        return vec![slice.region.clone()];
    }
    let mut wholes: Vec<Region> = loops_by_object
        .values()
        .map(|loops| Region::within(loops, 0.0))
        .collect();
    wholes.retain(|region| !region.is_empty());
    wholes.sort_by_cached_key(|region| region.area().to_bits());
    let boxes: Vec<_> = wholes.iter().map(Region::bounds).collect();
    let mut regions = Vec::new();
    for (index, whole) in wholes.iter().enumerate() {
        let mut own = whole.intersection(&slice.region);
        for smaller in (0..index).filter(|&smaller| boxes[smaller].overlaps(boxes[index])) {
            own = own.without(&wholes[smaller]);
        }
        regions.push(own);
    }
    regions.retain(|region| !region.is_empty());
    regions
}
