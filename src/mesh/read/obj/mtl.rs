//! Material libraries, through tobj. It is handed only the statements that we use, tidied. Names
//! and paths may be in any code page, so it sees numbers in their place.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use glam::Vec3;

use crate::base::files::input;
use crate::base::files::text::{self, Text};
use crate::mesh::Material;
use crate::mesh::read::reader::Reader;
use crate::{Error, Result};

struct MaterialEntry {
    file: PathBuf,
    color: Option<Vec3>,
    texture: Option<Vec<u8>>,
    normal_map: Option<Vec<u8>>,
    /// Its index among the mesh's materials, once a face uses it.
    index: Option<u32>,
}

#[derive(Default)]
pub struct MaterialLibrary {
    entries: Vec<MaterialEntry>,
    /// Under each reading of the name, as the OBJ may be in another encoding than its library.
    by_name: HashMap<String, usize>,
    /// If a library is missing, so are its materials; one warning is enough.
    is_incomplete: bool,
}

fn keys(name: &[u8]) -> impl Iterator<Item = String> {
    let exact = text::readings(name);
    exact.chain(text::readings(name).map(|name| name.to_lowercase()))
}

impl MaterialLibrary {
    /// `statements` are what follows each `mtllib`.
    pub fn read(obj: &Path, statements: &[&[u8]], reader: &mut Reader) -> Self {
        let mut library = Self::default();
        let mut seen = std::collections::HashSet::new();
        for name in statements
            .iter()
            .map(|rest| text::name(rest))
            .filter(|name| !name.is_empty() && seen.insert(*name))
        {
            // One name with spaces in it, or else several names.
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
                let text = reader.open(&path).and_then(|bytes| Text::new(&path, bytes));
                if let Err(error) = text.and_then(|text| library.add(&text, reader)) {
                    reader
                        .warnings
                        .add(format!("skipped a material library: {error}"));
                    library.is_incomplete = true;
                }
            }
        }
        library
    }

    fn add(&mut self, text: &Text, reader: &mut Reader) -> Result<()> {
        let mut names: Vec<&[u8]> = Vec::new();
        let mut tidy = String::new();
        for line in text::lines(&text.bytes) {
            let (word, rest) = text::first_word(line);
            let (keyword, name) = match word.to_ascii_lowercase().as_slice() {
                b"newmtl" => ("newmtl", text::name(rest)),
                b"map_kd" => ("map_Kd", text::name(without_options(rest))),
                b"norm" | b"map_kn" | b"bump" | b"map_bump" => {
                    ("bump", text::name(without_options(rest)))
                }
                b"kd" => {
                    match color(text, line, text::without_comment(rest)) {
                        Ok([red, green, blue]) => drop(writeln!(tidy, "Kd {red} {green} {blue}")),
                        Err(error) => reader.warnings.add(format!("skipped a colour: {error}")),
                    }
                    continue;
                }
                _ => continue,
            };
            let _ = writeln!(tidy, "{keyword} {}", names.len());
            names.push(name);
        }

        let (materials, _) = tobj::load_mtl_buf(&mut tidy.as_bytes())
            .map_err(|cause| Error::file(&text.path, cause))?;
        let name_at = |number: &str| {
            number
                .parse()
                .ok()
                .and_then(|number: usize| names.get(number).copied())
        };
        let path_at = |number: Option<String>| {
            name_at(&number?)
                .filter(|name| !name.is_empty())
                .map(<[u8]>::to_vec)
        };
        for material in materials {
            for (rank, key) in keys(name_at(&material.name).unwrap_or_default()).enumerate() {
                if rank == 0 || !self.by_name.contains_key(&key) {
                    self.by_name.insert(key, self.entries.len());
                }
            }
            self.entries.push(MaterialEntry {
                file: text.path.clone(),
                color: material.diffuse.map(Vec3::from),
                texture: path_at(material.diffuse_texture),
                normal_map: path_at(material.normal_texture),
                index: None,
            });
        }
        Ok(())
    }

    /// Adds the material to `materials`, with its textures, when it is first used.
    pub fn index_of(
        &mut self,
        name: &[u8],
        materials: &mut Vec<Material>,
        reader: &mut Reader,
    ) -> Option<u32> {
        let Some(&found) = keys(name).find_map(|key| self.by_name.get(&key)) else {
            if !self.is_incomplete && !matches!(name, b"" | b"(null)" | b"None" | b"default") {
                reader.warnings.add(format!(
                    "the material {} is not defined",
                    text::quoted(name)
                ));
            }
            return None;
        };
        let entry = &mut self.entries[found];
        if entry.index.is_none() {
            let [texture, mut normal_map] = [&entry.texture, &entry.normal_map]
                .map(|name| reader.texture(&entry.file, name.as_ref()?));
            // `bump` is used for both kinds of map.
            if normal_map
                .take_if(|map| map.pixels().iter().all(|&[r, g, b, _]| r == g && g == b))
                .is_some()
            {
                reader
                    .warnings
                    .add("skipped a bump map that holds heights, not normals");
            }
            // Maya and others write `Kd 0 0 0` when the colour comes from the texture.
            let color = entry
                .color
                .filter(|&color| color != Vec3::ZERO || entry.texture.is_none());
            entry.index = Some(materials.len() as u32);
            materials.push(Material {
                color,
                texture,
                normal_map,
            });
        }
        entry.index
    }
}

/// One number is a grey.
fn color(text: &Text, line: &[u8], numbers: &[u8]) -> Result<[f64; 3]> {
    let mut words = text::words(numbers);
    if words.clone().count() == 1 {
        return text.numbers::<1>(line, &mut words).map(|[grey]| [grey; 3]);
    }
    text.numbers(line, &mut words)
}

/// Skips the likes of `-bm 0.5` and `-clamp on` before a texture's name.
fn without_options(mut rest: &[u8]) -> &[u8] {
    while let ([b'-', option @ ..], after @ [_, ..]) = text::first_word(rest) {
        rest = after;
        let mut takes_a_word = !matches!(option, b"o" | b"s" | b"t" | b"mm");
        while let (argument, after @ [_, ..]) = text::first_word(rest)
            && (std::mem::take(&mut takes_a_word) || text::parse::<f64>(argument).is_some())
        {
            rest = after;
        }
    }
    rest
}
