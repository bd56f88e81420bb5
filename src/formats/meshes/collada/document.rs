//! Following the references between a COLLADA file's elements.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::Result;
use crate::base::files::{input, text};
use crate::formats::containers::xml::Element;

pub struct Document<'a> {
    pub root: Element<'a>,
    /// The elements with each id. An id is meant to be unique, but exporters give one to a geometry and its node, or
    /// to an array in each geometry.
    by_id: HashMap<(&'a str, Cow<'a, str>), Vec<Element<'a>>>,
}

impl<'a> Document<'a> {
    pub fn new(root: Element<'a>) -> Self {
        let mut by_id: HashMap<_, Vec<_>> = HashMap::new();
        for element in root.descendants() {
            if let Some(id) = element.attribute("id") {
                by_id.entry((element.name(), id)).or_default().push(element);
            }
        }
        Self { root, by_id }
    }

    /// The element of this `kind` that a URL in `referrer` names. Of several, it is the last that starts before the
    /// referrer, or else the first.
    pub fn find(&self, kind: &'a str, url: &str, referrer: Element) -> Option<Element<'a>> {
        let id = url.trim().trim_start_matches('#');
        let with_id = |id: String| self.by_id.get(&(kind, Cow::Owned(id)));
        let decoded = || String::from_utf8_lossy(&input::percent_decoded(id)).into_owned();
        let all = with_id(id.into()).or_else(|| with_id(decoded()))?;
        let before = all.partition_point(|element| element.index < referrer.index);
        Some(all[before.saturating_sub(1)])
    }

    /// The element of this `kind` that an attribute of `referrer` names.
    pub fn follow(&self, referrer: Element, attribute: &str, kind: &'a str) -> Result<Element<'a>> {
        let url = referrer.required(attribute)?;
        self.find(kind, &url, referrer).ok_or_else(|| {
            let name = text::quoted(url.as_bytes());
            if url.find('#').is_some_and(|at| at > 0) {
                return referrer.error(format!(
                    "{name} is in another file; export the model as one file"
                ));
            }
            referrer.error(format!("the file has no <{kind}> {name}"))
        })
    }
}
