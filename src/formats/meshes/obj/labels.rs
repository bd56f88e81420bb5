//! The statements that name the faces after them: `usemtl`, `o` and `g`.

use std::collections::HashMap;

use crate::base::files::text;
use crate::mesh::Objects;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LabelKind {
    Material,
    Object,
    Group,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label<'a> {
    pub kind: LabelKind,
    pub name: &'a [u8],
}

impl<'a> Label<'a> {
    /// Makes a label from `rest`, the text after the keyword.
    pub fn new(kind: LabelKind, rest: &'a [u8]) -> Self {
        let name = text::name(rest);
        Self { kind, name }
    }
}

/// Assigns triangles to named objects. Each label comes with the index of the first triangle that it applies to. Many
/// exporters write only groups, so groups count as objects in a file without `o` statements. A repeated name
/// continues its earlier object.
pub fn objects(labels: &[(usize, Label)], triangle_count: usize) -> Objects {
    let has = |kind| labels.iter().any(|(_, label)| label.kind == kind);
    let mut objects = Objects::default();
    let Some(kind) = [LabelKind::Object, LabelKind::Group]
        .into_iter()
        .find(|&kind| has(kind))
    else {
        return objects;
    };
    let mut starts = vec![(0, &b""[..])];
    for (triangle, label) in labels {
        if label.kind == kind {
            starts.pop_if(|(first, _)| first == triangle);
            starts.push((*triangle, label.name));
        }
    }
    starts.pop_if(|(first, _)| *first == triangle_count);

    let mut numbers = HashMap::new();
    for (triangle, name) in starts {
        match numbers.get(name) {
            Some(&object) => objects.resume(triangle, object),
            None => {
                let readable = text::readings(name).next().unwrap_or_default();
                numbers.insert(name, objects.begin(triangle, readable.into()));
            }
        }
    }
    objects
}
