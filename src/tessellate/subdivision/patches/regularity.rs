//! Finds the vertices around which Catmull-Clark's rules are those of B-splines.

use crate::tessellate::subdivision::cage::{Cage, Net};
use crate::tessellate::subdivision::connectivity::{Connectivity, Layout, Mixed, Table};
use crate::tessellate::subdivision::sharpness::Rule;

/// Whether each vertex is regular, in the surface and in every chart that it lies in.
pub fn regular_vertices(cage: &Cage<Table<Mixed>>) -> Vec<bool> {
    let mut is_regular = regular_in(&cage.surface);
    if let Some(charts) = &cage.charts {
        let in_charts = regular_in(charts);
        for (own, is_regular_there) in (0..).zip(in_charts) {
            let vertex = cage.surface.links.vertex(charts.links.side_of_vertex(own));
            is_regular[vertex as usize] &= is_regular_there;
        }
    }
    is_regular
}

/// A regular vertex has only quads: four if it is smooth, two in each sector of a crease, or one in each of a corner.
fn regular_in(Net { links, sharpness }: &Net<Table<Mixed>>) -> Vec<bool> {
    let mut valences = vec![0; links.counts().vertices as usize];
    for side in 0..links.counts().sides {
        valences[links.vertex(side) as usize] += 1;
    }
    let mut is_regular: Vec<bool> = valences.iter().map(|&valence| valence == 4).collect();
    for (vertex, sharp) in sharpness.vertices(links) {
        let has_sectors_of = |faces| {
            sharp
                .sectors(links)
                .iter()
                .all(|sector| sector.len() == faces)
        };
        is_regular[vertex as usize] = match sharp.lasting_rule() {
            Some(Rule::Crease(_)) => has_sectors_of(2),
            Some(Rule::Corner) => has_sectors_of(1),
            Some(Rule::Smooth) | None => false,
        };
    }
    let layout = links.layout();
    for side in 0..links.counts().sides {
        is_regular[links.vertex(side) as usize] &= layout.sides_of(layout.face_of(side)).len() == 4;
    }
    is_regular
}
