//! One model part of a 3MF archive: its unit, its objects and the extensions that it uses.

use std::collections::HashMap;

use crate::Result;
use crate::base::files::text;
use crate::formats::containers::archive::PartName;
use crate::formats::containers::xml::{Element, Xml};

/// The units, each with its length in millimetres.
const UNITS: [(&str, f64); 6] = [
    ("micron", 0.001),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1000.0),
];

pub struct ModelPart {
    pub name: PartName,
    pub xml: Xml,
    /// The length of the part's unit.
    pub millimetres: f64,
    /// The index of each `<object>`, by its id.
    objects: HashMap<usize, usize>,
}

impl ModelPart {
    pub fn new(name: PartName, xml: Xml) -> Result<Self> {
        let root = xml.root();
        let unit = root.attribute("unit").unwrap_or("millimeter".into());
        let Some((_, millimetres)) = UNITS.into_iter().find(|(name, _)| *name == unit) else {
            return Err(root.error(format!("{} is no unit", text::quoted(unit.as_bytes()))));
        };
        let mut objects = HashMap::new();
        for object in resources(&xml).filter(|resource| resource.name() == "object") {
            objects.entry(id_of(object, "id")?).or_insert(object.index);
        }
        Ok(Self {
            name,
            xml,
            millimetres,
            objects,
        })
    }

    /// The object that an `<item>` or a `<component>` names.
    pub fn object(&self, reference: Element) -> Result<Element<'_>> {
        let id = id_of(reference, "objectid")?;
        match self.objects.get(&id) {
            Some(&index) => Ok(self.xml.element(index)),
            None => Err(reference.error(format!("there is no object {id}"))),
        }
    }

    /// Drawings and printers take a model's numbers for millimetres, so any other unit is worth a word.
    pub fn warning_of_unit(&self) -> Option<String> {
        let unit = self
            .xml
            .root()
            .attribute("unit")
            .filter(|_| self.millimetres != 1.0)?;
        Some(format!(
            "the model's unit is the {unit}, and its numbers are kept as they are"
        ))
    }

    /// The names of the extensions that the part requires, other than those for materials and production.
    pub fn unread_extensions(&self) -> Vec<String> {
        let root = self.xml.root();
        let mut names = Vec::new();
        for prefix in root
            .attribute("requiredextensions")
            .unwrap_or_default()
            .split_ascii_whitespace()
        {
            let declaration = root
                .attributes()
                .find(|(name, _)| name.strip_prefix("xmlns:") == Some(prefix));
            let namespace = declaration.map_or(prefix, |(_, namespace)| namespace);
            // A namespace ends in the extension's name, a year and a month.
            let name = namespace.rsplit('/').nth(2).unwrap_or(namespace);
            if !matches!(name, "material" | "production" | "core") {
                names.push(text::quoted(name.as_bytes()));
            }
        }
        names
    }
}

pub fn resources(xml: &Xml) -> impl Iterator<Item = Element<'_>> {
    xml.root()
        .children("resources")
        .flat_map(Element::all_children)
}

/// The value of an attribute that has to be there, and to be a resource's id or an index.
pub fn id_of(element: Element, attribute: &str) -> Result<usize> {
    element
        .whole_number(attribute)?
        .ok_or_else(|| element.lacks(attribute))
}
