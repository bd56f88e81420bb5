//! Finds each face's neighbourhood, and applies that one's stencil.

use std::collections::HashMap;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::pattern::{Pattern, Place};
use super::stencil::{Neighbourhood, VertexKind};
use crate::tessellate::subdivision::cage::Net;
use crate::tessellate::subdivision::connectivity::{Connectivity, Layout, NO_TWIN};
use crate::tessellate::subdivision::scheme::{LimitWeights, Scheme, Value};

/// Every face around a pole has all the pole's neighbours as controls, so the work grows with their square.
const MOST_FACES_AROUND: usize = 48;
/// A stencil costs about as much as the plain rounds of this many faces.
const FACES_A_STENCIL: usize = 16;
/// So many stencils are quickly made, however small the cage is.
const STENCILS_ALWAYS_ALLOWED: usize = 64;
const FACES_A_TASK: usize = 1 << 10;

pub struct FaceStencils {
    /// The faces, in runs of [`FACES_A_TASK`].
    runs: Vec<Run>,
    stencils: Vec<Vec<LimitWeights>>,
}

#[derive(Default)]
struct Run {
    /// Each face's index into the stencils, and the range of its controls.
    faces: Vec<(usize, std::ops::Range<usize>)>,
    controls: Vec<u32>,
}

/// Numbers a neighbourhood, if it is new among those `known`.
fn number_of(neighbourhood: &Neighbourhood, known: &mut HashMap<Neighbourhood, usize>) -> usize {
    if let Some(&number) = known.get(neighbourhood) {
        return number;
    }
    known.insert(neighbourhood.clone(), known.len());
    known.len() - 1
}

impl FaceStencils {
    pub fn new<S: Scheme>(net: &Net<impl Connectivity>, pattern: &Pattern) -> Option<Self> {
        let counts = net.links.counts();
        let mut kinds = vec![VertexKind::Smooth; counts.vertices as usize];
        for (vertex, sharp) in net.sharpness.vertices(&net.links) {
            kinds[vertex as usize] = sharp.rule().into();
        }
        let is_sharp = net.sharp_sides();
        let tasks = (0..counts.faces).into_par_iter().step_by(FACES_A_TASK);
        let run_from = |first: u32| {
            let mut walk = Walk {
                links: &net.links,
                kinds: &kinds,
                is_sharp: &is_sharp,
                faces: Vec::new(),
                found: Neighbourhood::default(),
            };
            let mut run = Run::default();
            let mut known = HashMap::new();
            for face in (first..counts.faces).take(FACES_A_TASK) {
                let start = run.controls.len();
                walk.around(face, &mut run.controls)?;
                run.faces.push((
                    number_of(&walk.found, &mut known),
                    start..run.controls.len(),
                ));
            }
            Some((run, known))
        };

        let mut all = HashMap::new();
        let mut runs = Vec::new();
        for (mut run, known) in tasks.map(run_from).collect::<Option<Vec<_>>>()? {
            let mut numbers = vec![0; known.len()];
            for (neighbourhood, own_number) in &known {
                numbers[*own_number] = number_of(neighbourhood, &mut all);
            }
            for (number, _) in &mut run.faces {
                *number = numbers[*number];
            }
            runs.push(run);
        }
        if all.len() > STENCILS_ALWAYS_ALLOWED + counts.faces as usize / FACES_A_STENCIL {
            return None;
        }
        let mut distinct = Vec::from_iter(all);
        distinct.sort_by_key(|&(_, number)| number);
        let stencils = distinct
            .par_iter()
            .map(|(own, _)| own.stencil::<S>(pattern))
            .collect::<Option<_>>()?;
        Some(Self { runs, stencils })
    }

    /// The rows of weights from a place on, and the first control's value. `offsets` gets those of all controls from
    /// that.
    #[inline(always)]
    fn prepare<V: Value>(
        &self,
        place: Place,
        values: &[V],
        offsets: &mut Vec<V>,
    ) -> (std::slice::ChunksExact<'_, LimitWeights>, V) {
        let run = &self.runs[place.face / FACES_A_TASK];
        let (stencil, controls) = &run.faces[place.face % FACES_A_TASK];
        let controls = &run.controls[controls.clone()];
        let origin = values[controls[0] as usize];
        offsets.clear();
        offsets.extend(
            controls
                .iter()
                .map(|&control| values[control as usize] - origin),
        );
        (
            self.stencils[*stencil][place.point * controls.len()..].chunks_exact(controls.len()),
            origin,
        )
    }

    /// Evaluates consecutive points of a face.
    pub fn set_values<V: Value, Out: From<V>>(
        &self,
        place: Place,
        values: &[V],
        offsets: &mut Vec<V>,
        out: &mut [Out],
    ) {
        let (rows, origin) = self.prepare(place, values, offsets);
        for (row, out) in rows.zip(out) {
            let mut shift = V::zeroed();
            for (weights, &offset) in row.iter().zip(&*offsets) {
                shift = shift + offset * weights.point;
            }
            *out = (origin + shift).into();
        }
    }

    /// Like [`Self::set_values`], with the normals too.
    pub fn set_points(
        &self,
        place: Place,
        values: &[Vec3A],
        offsets: &mut Vec<Vec3A>,
        positions: &mut [Vec3],
        normals: &mut [Vec3],
    ) {
        let (rows, origin) = self.prepare(place, values, offsets);
        for (row, (position, normal)) in rows.zip(positions.iter_mut().zip(normals)) {
            let [mut shift, mut along, mut across] = [Vec3A::ZERO; 3];
            for (weights, &offset) in row.iter().zip(&*offsets) {
                shift += offset * weights.point;
                along += offset * weights.tangents[0];
                across += offset * weights.tangents[1];
            }
            *position = (origin + shift).into();
            *normal = along.cross(across).normalize_or(Vec3A::Z).into();
        }
    }
}

struct Walk<'a, C> {
    links: &'a C,
    kinds: &'a [VertexKind],
    is_sharp: &'a [bool],
    /// Each face that was found, with the corner from which it is listed.
    faces: Vec<(u32, u32)>,
    found: Neighbourhood,
}

impl<C: Connectivity> Walk<'_, C> {
    /// Sets `found` to a face's neighbourhood, and adds its controls to a list. Returns `None` if it is too large.
    fn around(&mut self, face: u32, all_controls: &mut Vec<u32>) -> Option<()> {
        let links = self.links;
        let own = links.layout().sides_of(face);
        self.faces.clear();
        self.faces.push((face, own.start));
        for (place, corner) in own.clone().enumerate() {
            self.found.kinds[place] = self.kinds[links.vertex(corner) as usize];
            let mut last = corner;
            for other in links.fan(corner).skip(1) {
                self.add(other)?;
                last = other;
            }
            // An open fan goes on clockwise.
            if links.twin(links.previous(last)) == NO_TWIN {
                let mut twin = links.twin(corner);
                while twin != NO_TWIN {
                    self.add(links.next(twin))?;
                    twin = links.twin(links.next(twin));
                }
            }
        }

        let first_control = all_controls.len();
        self.found.controls.clear();
        self.found.sharp_sides.clear();
        for &(_, mut side) in &self.faces {
            for _ in own.clone() {
                if self.is_sharp[side as usize] {
                    self.found
                        .sharp_sides
                        .push(self.found.controls.len() as u16);
                }
                let vertex = links.vertex(side);
                let controls = &all_controls[first_control..];
                let control = controls
                    .iter()
                    .position(|&other| other == vertex)
                    .unwrap_or(controls.len());
                if control == controls.len() {
                    all_controls.push(vertex);
                }
                self.found.controls.push(control as u8);
                side = links.next(side);
            }
        }
        Some(())
    }

    fn add(&mut self, corner: u32) -> Option<()> {
        let face = self.links.layout().face_of(corner);
        if self.faces.iter().all(|&(other, _)| other != face) {
            self.faces.push((face, corner));
        }
        (self.faces.len() <= MOST_FACES_AROUND).then_some(())
    }
}
