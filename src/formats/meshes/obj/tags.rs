//! OpenSubdiv's tags: `t crease 2/1/0 A B SHARPNESS` and `t corner 1/1/0 A SHARPNESS`. The counts are those of the
//! integers, floats and strings that follow, and vertices count from 0.

use std::collections::HashSet;

use crate::Mesh;
use crate::base::files::text;
use crate::base::warnings::Warnings;
use crate::mesh::source::Creases;

/// OpenSubdiv takes this sharpness or more to be infinite.
const INFINITELY_SHARP: f32 = 10.0;

/// Reads the text after each `t`. A tag that cannot be used is skipped with a warning, since only subdivision needs it.
pub fn creases(tags: &[&[u8]], mesh: &Mesh, warnings: &mut Warnings) -> Creases {
    let mut creases = Creases::default();
    for tag in tags {
        let (name, rest) = text::first_word(text::without_comment(tag));
        match (name, arguments(rest)) {
            (b"crease", Some((vertices, sharpness))) if vertices.len() % 2 == 0 => {
                creases
                    .edges
                    .extend(vertices.as_chunks().0.iter().copied().zip(sharpness));
            }
            (b"corner", Some((vertices, sharpness))) => {
                creases.vertices.extend(vertices.into_iter().zip(sharpness));
            }
            (b"crease" | b"corner", _) => warnings.add(
                "skipped a tag that is not like 't crease 2/1/0 4 5 1.5' or 't corner 1/1/0 4 1.5'",
            ),
            // This one asks for the rule for boundaries that we have.
            (b"interpolateboundary", _) if text::words(rest).nth(1) == Some(b"1") => {}
            _ => warnings.add(format!("skipped the tag {}", text::quoted(name))),
        }
    }
    if !creases.is_empty() {
        drop_those_on_no_face(&mut creases, mesh, warnings);
    }
    creases
}

/// A tag's vertices, and as many sharpness values. If it has too few of those, the first stands in.
fn arguments(text: &[u8]) -> Option<(Vec<u32>, Vec<f32>)> {
    let mut words = text::words(text);
    let mut counts = words
        .next()?
        .split(|&byte| byte == b'/')
        .map(text::parse::<usize>);
    let [integers, floats] = [counts.next()??, counts.next()??];
    let vertices: Vec<u32> = words
        .by_ref()
        .take(integers)
        .map(text::parse)
        .collect::<Option<_>>()?;
    let mut sharpness: Vec<f32> = words.take(floats).map(text::parse).collect::<Option<_>>()?;
    if vertices.len() != integers
        || sharpness.len() != floats
        || sharpness.iter().any(|own| own.is_nan())
    {
        return None;
    }
    sharpness.resize(integers, *sharpness.first()?);
    for own in sharpness.iter_mut().filter(|own| **own >= INFINITELY_SHARP) {
        *own = f32::INFINITY;
    }
    Some((vertices, sharpness))
}

fn drop_those_on_no_face(creases: &mut Creases, mesh: &Mesh, warnings: &mut Warnings) {
    let mut sides = HashSet::new();
    for ring in mesh.file_polygons() {
        sides.extend((0..ring.len()).map(|corner| [ring[corner], ring[(corner + 1) % ring.len()]]));
    }
    let vertices: HashSet<u32> = sides.iter().map(|&[start, _]| start).collect();
    let count = |creases: &Creases| creases.edges.len() + creases.vertices.len();
    let before = count(creases);
    creases
        .edges
        .retain(|&([a, b], _)| sides.contains(&[a, b]) || sides.contains(&[b, a]));
    creases
        .vertices
        .retain(|(vertex, _)| vertices.contains(vertex));
    warnings.add_times(
        "skipped a crease or corner that is on no face; tags count vertices from 0",
        before - count(creases),
    );
}
