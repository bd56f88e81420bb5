//! Signed distances of points that lie anywhere.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::base::error::require;
use crate::mesh::area_normal;
use crate::mesh::search::nearest_point;
use crate::voxel::distance::nearest::NearestSearch;
use crate::voxel::inside::body::Body;
use crate::voxel::settings::{DistanceSettings, Settings};
use crate::voxel::solid::lattice::Lattice;
use crate::voxel::solid::skin::Skin;
use crate::voxel::{visible, warnings};
use crate::{Progress, Result, Scene};

/// A point that is farther than this many cells is brought in along its direction for the search, whose squares are in
/// single precision.
const FARTHEST: f64 = 1e15;

/// A scene, prepared to give the signed distance of any point, as a [`DistanceField`](crate::voxel::DistanceField)
/// gives it for the centres of cells. Preparing takes about as long as answering one point for each triangle.
///
/// ```
/// use rastrum::glam::DVec3;
/// use rastrum::voxel::{DistanceSettings, Settings, SignedDistance};
///
/// let scene = rastrum::Scene::load("sample:pawn.obj")?;
/// let distances = SignedDistance::new(&scene, &Settings::default(), &DistanceSettings::default())?;
/// let point = scene.bounds().centre();
/// let found = distances.at(&[point])?[0];
/// assert!(found.distance < 0.0);
/// assert!(found.nearest.distance(point - found.distance * found.gradient) < 1e-9);
/// # Ok::<(), rastrum::Error>(())
/// ```
pub struct SignedDistance {
    lattice: Lattice,
    /// The triangles that are measured to, in lattice space, and the scene's triangles that they come from.
    surface: Skin,
    search: NearestSearch,
    /// What is inside, or `None` for unsigned distances.
    body: Option<Body>,
    /// How far a point may be from the surface and still count as on it, in cells.
    slack: f64,
    warnings: Vec<String>,
}

/// What [`SignedDistance`] finds for one point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointDistance {
    /// The distance to `nearest` in the mesh's units, negative inside.
    pub distance: f64,
    /// The nearest point of the surface, in world coordinates.
    pub nearest: DVec3,
    /// The index of the scene's triangle that `nearest` lies on. It is `None` on the part of a skin that spans a hole.
    pub triangle: Option<u32>,
    /// The unit vector along which the distance grows fastest. On the surface it is the outward normal.
    pub gradient: DVec3,
}

impl SignedDistance {
    /// Of `distances`, `skin` and `unsigned` count. Of `settings`, `repair` does, and the grid says how finely a skin
    /// spans holes.
    pub fn new(scene: &Scene, settings: &Settings, distances: &DistanceSettings) -> Result<Self> {
        Self::new_with_progress(scene, settings, distances, &Progress::default())
    }

    /// Like [`Self::new`], but reports its progress and can be cancelled.
    pub fn new_with_progress(
        scene: &Scene,
        settings: &Settings,
        distances: &DistanceSettings,
        progress: &Progress,
    ) -> Result<Self> {
        scene.require_triangles()?;
        let lattice = Lattice::new(
            &Settings {
                bounds: None,
                ..*settings
            },
            scene.bounds(),
            0.0,
        )?;
        let place = |point| lattice.place(point);
        let mut body = None;
        if distances.skin || !distances.unsigned {
            body = Some(Body::new(scene, settings.repair, place, progress)?);
        }
        let surface = if let Some(body) = body.as_ref().filter(|_| distances.skin) {
            Skin::new(scene, body, &lattice, progress)?
        } else {
            let sources = visible::triangles(scene, size_of::<[DVec3; 3]>())?;
            let triangles = sources
                .par_iter()
                .map(|&triangle| scene.world_corners(triangle).map(place))
                .collect();
            Skin { triangles, sources }
        };
        let mut warnings = Vec::from_iter(body.as_ref().and_then(|body| body.warning.clone()));
        warnings.extend(warnings::of_cut_outs(scene));
        body.take_if(|_| distances.unsigned);
        if let Some(body) = &body {
            body.tree();
        }
        progress.check()?;
        Ok(Self {
            search: NearestSearch::new(&surface.triangles),
            slack: scene.slack() / lattice.voxel_size,
            lattice,
            surface,
            body,
            warnings,
        })
    }

    /// What is doubtful about the distances, in the command line's words, such as the signs of a mesh that is not
    /// closed.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// Answers for each point, on all of rayon's threads. Many points at once are much faster than one at a time.
    pub fn at(&self, points: &[DVec3]) -> Result<Vec<PointDistance>> {
        self.at_with_progress(points, &Progress::default())
    }

    /// Like [`Self::at`], but reports its progress and can be cancelled.
    pub fn at_with_progress(
        &self,
        points: &[DVec3],
        progress: &Progress,
    ) -> Result<Vec<PointDistance>> {
        require!(
            u32::try_from(points.len()).is_ok(),
            "there are over {} points; ask for fewer at a time",
            u32::MAX
        );
        for (index, &point) in points.iter().enumerate() {
            require!(point.is_finite(), "point {index} is not finite");
            require!(
                self.lattice.place(point).length().is_finite(),
                "point {index} is too far from the mesh to measure"
            );
        }
        let for_search = |&point: &DVec3| {
            self.lattice
                .place(point)
                .clamp_length_max(FARTHEST)
                .as_vec3()
        };
        let rounded: Vec<Vec3> = points.par_iter().map(for_search).collect();
        self.search
            .map_nearest(&rounded, progress, |index, nearest| {
                self.measure(points[index], nearest.triangle as usize)
            })
    }

    /// Measures a point against its nearest triangle, in double precision.
    fn measure(&self, in_world: DVec3, triangle: usize) -> PointDistance {
        let point = self.lattice.place(in_world);
        let corners = self.surface.triangles[triangle];
        let (weights, _) = nearest_point(corners, point.clamp_length_max(FARTHEST));
        let nearest = corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z;
        let is_inside = |point: DVec3| self.body.as_ref().is_some_and(|body| body.contains(point));
        let sign = if is_inside(point) { -1.0 } else { 1.0 };
        let distance = point.distance(nearest);
        let mut gradient = sign * (point - nearest) / distance;
        if distance <= self.slack {
            let normal = area_normal(corners).normalize_or(DVec3::Y);
            gradient = if is_inside(nearest + 2.0 * self.slack * normal) {
                -normal
            } else {
                normal
            };
        }
        PointDistance {
            distance: sign * distance * self.lattice.voxel_size,
            nearest: self.lattice.in_world(nearest),
            triangle: self.surface.sources.get(triangle).copied(),
            gradient,
        }
    }
}

impl std::fmt::Debug for SignedDistance {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "SignedDistance({} triangles)",
            self.surface.triangles.len()
        )
    }
}
