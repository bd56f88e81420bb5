//! Subdivides only the irregular faces, round after round, and makes a patch of each face that has become regular.

use glam::{Vec2, Vec3, Vec3A};

use super::borders::Borders;
use super::bspline::{Grids, side_curve};
use super::regularity::regular_vertices;
use super::{BicubicPatches, CORNERS, Patch, PatchKind};
use crate::base::{limits, memory};
use crate::tessellate::point::{NO_EXTRAS, Point};
use crate::tessellate::runs::runs_of;
use crate::tessellate::subdivision::cage::Cage;
use crate::tessellate::subdivision::catmull_clark::CatmullClark;
use crate::tessellate::subdivision::connectivity::{Connectivity, Layout, Mixed, Table};
use crate::tessellate::subdivision::limit::limit_mesh;
use crate::tessellate::subdivision::reading::ControlMesh;
use crate::{Error, Progress, Result};

/// A face that is no patch yet.
struct OpenFace {
    /// Its index in the present round's cage.
    face: u32,
    /// The face of the first cage that it is part of.
    source: u32,
    /// Its corners, as points of [`Borders`].
    points: Vec<u32>,
}

struct Isolation {
    borders: Borders,
    /// The patches so far, each with its [`OpenFace::source`].
    patches: Vec<(u32, Patch)>,
    /// The length of this round's edges, as a share of the first cage's.
    share: f32,
}

impl BicubicPatches {
    /// There must be at least one round.
    pub fn new(control: &ControlMesh, rounds: u32, progress: &Progress) -> Result<Self> {
        let links = &control.cage.surface.links;
        let mut open = Vec::new();
        for face in 0..links.counts().faces {
            let points = links
                .layout()
                .sides_of(face)
                .map(|side| links.vertex(side))
                .collect();
            open.push(OpenFace {
                face,
                source: face,
                points,
            });
        }
        let mut isolation = Isolation {
            borders: Borders::new(links.counts().vertices),
            patches: Vec::new(),
            share: 1.0,
        };

        progress.begin("subdividing", rounds as usize);
        let mut finer = None;
        for _ in 0..rounds {
            progress.step()?;
            finer = Some(isolation.round(finer.as_ref().unwrap_or(&control.cage), &mut open)?);
        }
        let finest = finer.as_ref().unwrap_or(&control.cage);
        let (regular, irregular) = by_regularity(finest, open);
        isolation.add_regular(finest, &regular);
        isolation.add_irregular(finest, &irregular);

        let Isolation {
            borders,
            mut patches,
            ..
        } = isolation;
        patches.sort_by_cached_key(|&(source, _)| source);
        Ok(Self {
            runs: runs_of(
                patches
                    .iter()
                    .map(|&(source, _)| (control.looks[source as usize], 1)),
            ),
            patches: patches.into_iter().map(|(_, patch)| patch).collect(),
            curves: borders.curves,
        })
    }
}

/// The regular faces, and the others.
fn by_regularity(
    cage: &Cage<Table<Mixed>>,
    faces: Vec<OpenFace>,
) -> (Vec<OpenFace>, Vec<OpenFace>) {
    let links = &cage.surface.links;
    let is_regular = regular_vertices(cage);
    faces.into_iter().partition(|open| {
        let mut sides = links.layout().sides_of(open.face);
        sides.all(|side| is_regular[links.vertex(side) as usize])
    })
}

/// A cage of some faces, which come first, and then of all those that share a vertex with them.
fn with_neighbours(cage: &Cage<impl Connectivity>, mut faces: Vec<u32>) -> Cage<Table<Mixed>> {
    let links = &cage.surface.links;
    let vertices_of = |face| {
        links
            .layout()
            .sides_of(face)
            .map(|side| links.vertex(side) as usize)
    };
    let mut is_chosen = vec![false; links.counts().faces as usize];
    let mut is_needed = vec![false; links.counts().vertices as usize];
    for &face in &faces {
        is_chosen[face as usize] = true;
        for vertex in vertices_of(face) {
            is_needed[vertex] = true;
        }
    }
    for face in 0..links.counts().faces {
        if !is_chosen[face as usize] && vertices_of(face).any(|vertex| is_needed[vertex]) {
            faces.push(face);
        }
    }
    cage.part(&faces)
}

impl Isolation {
    /// Makes patches of the regular faces among `open`, and replaces the others with their children. Returns the cage
    /// that those lie in.
    fn round(
        &mut self,
        cage: &Cage<Table<Mixed>>,
        open: &mut Vec<OpenFace>,
    ) -> Result<Cage<Table<Mixed>>> {
        let (regular, irregular) = by_regularity(cage, std::mem::take(open));
        let children: usize = irregular.iter().map(|face| face.points.len()).sum();
        let total = (self.patches.len() + regular.len() + children) as u64;
        limits::PATCHES
            .check(total)
            .map_err(|cause| Error::invalid(format!("{cause}; lower --rounds or --level")))?;
        memory::require(2 * total * size_of::<Patch>() as u64, "the patches")?;

        for OpenFace { source, points, .. } in &irregular {
            let count = points.len();
            let centre = self.borders.add_point();
            for (corner, &point) in points.iter().enumerate() {
                let after = self.borders.split([point, points[(corner + 1) % count]]);
                let before = self
                    .borders
                    .split([points[(corner + count - 1) % count], point]);
                open.push(OpenFace {
                    face: open.len() as u32,
                    source: *source,
                    points: vec![point, after, centre, before],
                });
            }
        }
        self.add_regular(cage, &regular);
        self.share /= 2.0;

        // The irregular faces come first in their part, and so their children come first after the round.
        let part = with_neighbours(cage, irregular.iter().map(|open| open.face).collect());
        Ok(with_neighbours(
            &part.subdivided::<CatmullClark>(),
            (0..children as u32).collect(),
        ))
    }

    /// The neighbours of these faces must have been split already, if they are to be.
    fn add_regular(&mut self, cage: &Cage<Table<Mixed>>, faces: &[OpenFace]) {
        let surface = Grids::new(&cage.surface);
        let charts = Grids::new(cage.charts());
        for open in faces {
            let first_side = cage.surface.links.layout().sides_of(open.face).start;
            let positions = surface.control_points(&cage.positions, first_side);
            let mut uvs = [Vec2::ZERO; 16];
            if !cage.uvs.is_empty() {
                uvs = charts.control_points(&cage.uvs, first_side);
            }
            let mut colors = [Vec3A::ONE; 16];
            if !cage.colors.is_empty() {
                colors = charts.control_points(&cage.colors, first_side);
            }
            let mut extras = [NO_EXTRAS; 16];
            if !cage.extras.is_empty() {
                extras = charts.control_points(&cage.extras, first_side);
            }
            let sides = [0, 1, 2, 3].map(|side| {
                self.borders.regular_side(
                    open.ends_of(side),
                    side_curve(&positions, side),
                    self.share,
                )
            });
            let kind = if surface.has_sharp_side(first_side) {
                PatchKind::Creased
            } else if sides.iter().any(|(_, second_half)| second_half.is_some()) {
                PatchKind::Transition
            } else {
                PatchKind::Regular
            };
            let control_points = std::array::from_fn(|place| Point {
                position: positions[place].into(),
                normal: Vec3::ZERO,
                uv: uvs[place],
                color: colors[place].into(),
                extras: extras[place],
            });
            self.patches.push((
                open.source,
                Patch {
                    control_points,
                    sides,
                    kind,
                },
            ));
        }
    }

    fn add_irregular(&mut self, cage: &Cage<Table<Mixed>>, faces: &[OpenFace]) {
        const NEAREST_CORNERS: [usize; 16] = [0, 0, 1, 1, 0, 0, 1, 1, 3, 3, 2, 2, 3, 3, 2, 2];
        let mesh = limit_mesh::<CatmullClark>(cage);
        for open in faces {
            let [a, b, c] = mesh.triangles[2 * open.face as usize];
            let [.., d] = mesh.triangles[2 * open.face as usize + 1];
            let control_points =
                NEAREST_CORNERS.map(|corner| Point::of_vertex(&mesh, [a, b, c, d][corner]));
            let sides = [0, 1, 2, 3].map(|side| {
                let ends = [side, (side + 1) % 4]
                    .map(|corner| control_points[CORNERS[corner]].position.into());
                (
                    self.borders
                        .irregular_side(open.ends_of(side), ends, self.share),
                    None,
                )
            });
            self.patches.push((
                open.source,
                Patch {
                    control_points,
                    sides,
                    kind: PatchKind::Irregular,
                },
            ));
        }
    }
}

impl OpenFace {
    fn ends_of(&self, side: usize) -> [u32; 2] {
        [self.points[side], self.points[(side + 1) % 4]]
    }
}
