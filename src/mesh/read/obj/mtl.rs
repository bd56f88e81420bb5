//! Material libraries, through tobj. It is handed only the statements that we use, tidied. Names
//! and paths may be in any code page, so it sees numbers in their place.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use glam::Vec3;

use crate::base::files::input;
use crate::base::files::text::{self, Text};
use crate::mesh::Material;
use crate::mesh::read::reader::Reader;
use crate::{Error, Picture, Result};

struct MaterialEntry {
    file: PathBuf,
    color: Option<Vec3>,
    texture: Option<Vec<u8>>,
    normal_map: Option<Vec<u8>>,
    /// Its index among the mesh's materials, once a face uses it.
    index: Option<u32>,
}

impl MaterialEntry {
    /// The material with its textures.
    fn load(&self, reader: &mut Reader) -> Material {
        let mut load = |name: &Option<Vec<u8>>| reader.texture(&self.file, name.as_ref()?);
        let texture = load(&self.texture);
        let mut normal_map = load(&self.normal_map);
        // `bump` is used for both kinds of map.
        if normal_map.as_deref().is_some_and(is_grey) {
            normal_map = None;
            reader
                .warnings
                .add("skipped a bump map that holds heights, not normals");
        }
        // Maya and others write `Kd 0 0 0` when the colour comes from the texture.
        let is_placeholder = self.color == Some(Vec3::ZERO) && self.texture.is_some();
        let color = if is_placeholder { None } else { self.color };
        Material {
            color,
            texture,
            normal_map,
            ..Material::default()
        }
    }
}

fn is_grey(picture: &Picture) -> bool {
    picture
        .pixels()
        .iter()
        .all(|&[r, g, b, _]| r == g && g == b)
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
        let mut seen = HashSet::new();
        for statement in statements {
            let name = text::name(statement);
            if name.is_empty() || !seen.insert(name) {
                continue;
            }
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
        let (tidy, names) = tidied(&text, reader);
        let loaded = tobj::load_mtl_buf(&mut tidy.as_bytes());
        let (materials, _) = loaded.map_err(|cause| Error::file(path, cause))?;
        let name_at = |number: &str| {
            let index: usize = number.parse().ok()?;
            names.get(index).copied()
        };
        let path_at = |number: Option<String>| match name_at(&number?)? {
            [] => None,
            name => Some(name.to_vec()),
        };
        for material in materials {
            let name = name_at(&material.name).unwrap_or_default();
            for (rank, key) in keys(name).enumerate() {
                if rank == 0 || !self.by_name.contains_key(&key) {
                    self.by_name.insert(key, self.entries.len());
                }
            }
            self.entries.push(MaterialEntry {
                file: path.into(),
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
            entry.index = Some(materials.len() as u32);
            materials.push(entry.load(reader));
        }
        entry.index
    }
}

/// The library as tobj is to see it, and the names that its numbers stand for.
fn tidied<'a>(text: &'a Text, reader: &mut Reader) -> (String, Vec<&'a [u8]>) {
    let mut tidy = String::new();
    let mut names = Vec::new();
    for line in text::lines(&text.bytes) {
        let (word, rest) = text::first_word(line);
        let (keyword, name) = match word.to_ascii_lowercase().as_slice() {
            b"newmtl" => ("newmtl", rest),
            b"map_kd" => ("map_Kd", without_options(rest)),
            b"norm" | b"map_kn" | b"bump" | b"map_bump" => ("bump", without_options(rest)),
            b"kd" => {
                match color(text, line, text::without_comment(rest)) {
                    Ok([red, green, blue]) => tidy += &format!("Kd {red} {green} {blue}\n"),
                    Err(error) => reader.warnings.add(format!("skipped a colour: {error}")),
                }
                continue;
            }
            _ => continue,
        };
        tidy += &format!("{keyword} {}\n", names.len());
        names.push(text::name(name));
    }
    (tidy, names)
}

/// One number is a grey.
fn color(text: &Text, line: &[u8], numbers: &[u8]) -> Result<[f64; 3]> {
    let mut words = text::words(numbers);
    if words.clone().count() == 1 {
        let [grey] = text.numbers(line, &mut words)?;
        return Ok([grey; 3]);
    }
    text.numbers(line, &mut words)
}

/// Skips the likes of `-bm 0.5` and `-clamp on` before a texture's name.
fn without_options(mut rest: &[u8]) -> &[u8] {
    while let ([b'-', option @ ..], after @ [_, ..]) = text::first_word(rest) {
        rest = after;
        let takes_only_numbers = matches!(option, b"o" | b"s" | b"t" | b"mm");
        if !takes_only_numbers && let (_, after @ [_, ..]) = text::first_word(rest) {
            rest = after;
        }
        while let (argument, after @ [_, ..]) = text::first_word(rest)
            && text::parse::<f64>(argument).is_some()
        {
            rest = after;
        }
    }
    rest
}
