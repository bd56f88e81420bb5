//! MTL material libraries, read through tobj. tobj is given a tidied copy with only the statements that we use. Names
//! and paths may be in any code page, so the copy has index numbers in their place.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use glam::Vec3;

use super::map::MapStatement;
use super::material::{MtlMaterial, OpacityMaps, SKIPPED_MAPS};
use crate::base::files::input;
use crate::base::files::text::{self, Text};
use crate::base::warnings::Warnings;
use crate::formats::reader::Reader;
use crate::mesh::Material;
use crate::mesh::material::Opacity;
use crate::{Error, Result};

#[derive(Default)]
pub struct MaterialLibrary {
    entries: Vec<MtlMaterial>,
    /// The materials that faces have used so far. `indices` maps an index in `entries` to one in this list.
    used: Vec<Material>,
    indices: HashMap<usize, u32>,
    opacity_maps: OpacityMaps,
    /// Indices into `entries`, under every possible decoding of each name, since the OBJ file may be in another
    /// encoding than its library.
    by_name: HashMap<String, usize>,
    /// Whether a library was missing or unreadable. It has had its warning, so undefined materials get none.
    is_incomplete: bool,
}

/// The keys of a material's name in `by_name`: each possible decoding, and then each in lower case.
fn keys(name: &[u8]) -> impl Iterator<Item = String> {
    let exact = text::readings(name);
    exact.chain(text::readings(name).map(|name| name.to_lowercase()))
}

impl MaterialLibrary {
    /// Reads the libraries that the OBJ file at `obj` names. `statements` holds the text after each `mtllib`.
    pub fn read(obj: &Path, statements: &[&[u8]], reader: &mut Reader) -> Self {
        let mut library = Self::default();
        let mut seen = HashSet::new();
        for statement in statements {
            let name = text::name(statement);
            if name.is_empty() || !seen.insert(name) {
                continue;
            }
            // The statement holds either one name with spaces in it, or several names.
            let paths = match input::find(obj, name, &[]) {
                Some(path) => vec![path],
                None => text::words(name)
                    .filter_map(|name| input::find(obj, name, &[]))
                    .collect(),
            };
            if paths.is_empty() {
                reader.warnings.add(format!(
                    "cannot find the material library {}",
                    text::quoted(name)
                ));
                library.is_incomplete = true;
            }
            for path in paths {
                if let Err(error) = library.add_file(&path, reader) {
                    reader
                        .warnings
                        .add(format!("skipped a material library: {error}"));
                    library.is_incomplete = true;
                }
            }
        }
        library
    }

    fn add_file(&mut self, path: &Path, reader: &mut Reader) -> Result<()> {
        let text = Text::new(path, reader.open(path)?)?;
        let (tidy, names) = tidied(&text, &mut reader.warnings);
        let loaded = tobj::load_mtl_buf(&mut tidy.as_bytes());
        let (materials, _) = loaded.map_err(|cause| Error::file(path, cause))?;
        let text_at = |number: &str| {
            let index: usize = number.parse().ok()?;
            names.get(index).copied()
        };
        let map_at = |number: Option<&String>| MapStatement::parse(text_at(number?)?);
        for material in materials {
            let name = text::name(text_at(&material.name).unwrap_or_default());
            for (rank, key) in keys(name).enumerate() {
                if rank == 0 || !self.by_name.contains_key(&key) {
                    self.by_name.insert(key, self.entries.len());
                }
            }
            let other = |keyword: &str| material.unknown_param.get(keyword);
            let number = |keyword: &str| other(keyword)?.parse::<f32>().ok();
            let texture = map_at(material.diffuse_texture.as_ref());
            let is_skipped = |keyword: &&str| {
                let map = map_at(other(&unknown_to_tobj(keyword)));
                map.is_some_and(|map| {
                    texture
                        .as_ref()
                        .is_none_or(|texture| texture.name != map.name)
                })
            };
            // `Tr` is transparency, but some exporters write opacity there, so a `Tr` of 1 is ignored.
            let from_transparency = number("Tr")
                .filter(|&share| share < 1.0)
                .map(|share| 1.0 - share);
            self.entries.push(MtlMaterial {
                file: path.into(),
                name: text::readings(name).next().unwrap_or_default(),
                color: material.diffuse.map(Vec3::from),
                emission: material.emissive.map(Vec3::from),
                opacity: material
                    .dissolve
                    .or(from_transparency)
                    .unwrap_or(1.0)
                    .clamp(0.0, 1.0),
                normal_map: map_at(material.normal_texture.as_ref()),
                emission_map: map_at(other("map_Ke")),
                opacity_map: map_at(material.dissolve_texture.as_ref()),
                specular: material.specular.map(Vec3::from),
                shininess: material.shininess,
                roughness: number("Pr"),
                metallic: number("Pm"),
                roughness_map: map_at(other("map_Pr")),
                metallic_map: map_at(other("map_Pm")),
                skipped_maps: SKIPPED_MAPS.into_iter().filter(is_skipped).collect(),
                texture,
            });
        }
        Ok(())
    }

    /// Returns the index of the named material among the used ones, or `None` if it is not defined. A material's
    /// textures are loaded at its first use.
    pub fn index_of(&mut self, name: &[u8], reader: &mut Reader) -> Option<u32> {
        let Some(&found) = keys(name).find_map(|key| self.by_name.get(&key)) else {
            if !self.is_incomplete && !matches!(name, b"" | b"(null)" | b"None" | b"default") {
                reader.warnings.add(format!(
                    "the material {} is not defined",
                    text::quoted(name)
                ));
            }
            return None;
        };
        let index = self.indices.entry(found).or_insert_with(|| {
            self.used
                .push(self.entries[found].load(&mut self.opacity_maps, reader));
            self.used.len() as u32 - 1
        });
        Some(*index)
    }

    pub fn into_used(mut self, warnings: &mut Warnings) -> Vec<Material> {
        // `d` is opacity, but some exporters write transparency there. Nobody intends a wholly invisible model.
        let is_invisible = |material: &Material| material.opacity.factor == 0.0;
        if !self.used.is_empty() && self.used.iter().all(is_invisible) {
            warnings
                .add("every material has 'd 0', which would hide the model; it is drawn opaque");
            for material in &mut self.used {
                material.opacity = Opacity {
                    factor: 1.0,
                    ..material.opacity.clone()
                };
            }
        }
        self.used
    }
}

/// Turns a keyword into one that tobj does not know, so that tobj hands the statement back unparsed.
fn unknown_to_tobj(keyword: &str) -> String {
    format!("skipped_{keyword}")
}

/// Returns the tidied copy of the library for tobj, and the names and map statements that its index
/// numbers stand for.
fn tidied<'a>(text: &'a Text, warnings: &mut Warnings) -> (String, Vec<&'a [u8]>) {
    let mut tidy = String::new();
    let mut texts = Vec::new();
    for line in text::lines(&text.bytes) {
        let (word, rest) = text::first_word(line);
        let is = |keyword: &&str| word.eq_ignore_ascii_case(keyword.as_bytes());
        let numbers = text::without_comment(rest);
        let mut with_text = |keyword: &str| {
            tidy += &format!("{keyword} {}\n", texts.len());
            texts.push(rest);
        };
        if let Some(keyword) = ["newmtl", "map_Kd", "map_Ke", "map_d", "map_Pr", "map_Pm"]
            .into_iter()
            .find(is)
        {
            with_text(keyword);
        } else if ["norm", "map_Kn", "bump", "map_bump"].iter().any(is) {
            with_text("bump");
        } else if let Some(keyword) = SKIPPED_MAPS.into_iter().find(is) {
            with_text(&unknown_to_tobj(keyword));
        } else if let Some(keyword) = ["Kd", "Ke", "Ks"].into_iter().find(is) {
            match color(text, line, numbers) {
                Ok([red, green, blue]) => tidy += &format!("{keyword} {red} {green} {blue}\n"),
                Err(error) => warnings.add(format!("skipped a colour: {error}")),
            }
        } else if let Some(keyword) = ["Ns", "Pr", "Pm"].into_iter().find(is) {
            match text.numbers(line, &mut text::words(numbers)) {
                Ok([number]) => tidy += &format!("{keyword} {number}\n"),
                Err(error) => warnings.add(format!("skipped a material's {keyword}: {error}")),
            }
        } else if let Some(keyword) = ["d", "Tr"].into_iter().find(is) {
            let mut words = text::words(numbers).skip_while(|word| *word == b"-halo");
            match text.numbers(line, &mut words) {
                Ok([share]) => tidy += &format!("{keyword} {share}\n"),
                Err(error) => warnings.add(format!("skipped an opacity: {error}")),
            }
        }
    }
    (tidy, texts)
}

/// Parses a colour: red, green and blue, or one number for a grey.
fn color(text: &Text, line: &[u8], numbers: &[u8]) -> Result<[f64; 3]> {
    let mut words = text::words(numbers);
    if words.clone().count() == 1 {
        let [grey] = text.numbers(line, &mut words)?;
        return Ok([grey; 3]);
    }
    text.numbers(line, &mut words)
}
