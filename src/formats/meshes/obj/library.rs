//! The material library and the textures that go beside an OBJ file.
//!
//! The user did not name these files, so they overwrite nothing but our own earlier library for the same OBJ. If a
//! name is taken by any other file, the next free number is used.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::material::{FULL_REFLECTANCE, grey_of_channel};
use crate::base::files::output::Group;
use crate::formats::pictures::write::png;
use crate::mesh::material::{AlphaMode, Finish, Mapping, Opacity, UvSet};
use crate::mesh::{Material, Mesh, PLAIN_COLOR};
use crate::picture::sampler::Filter;
use crate::picture::sampler::Wrap;
use crate::{Picture, Result};

const FIRST_LINE: &str = "# Materials from Rastrum\n";

/// The names that the OBJ file needs for its `mtllib` and `usemtl` statements.
pub struct Library {
    pub file_name: String,
    /// The name of each material in the library, by its index in the mesh. `None` is for triangles
    /// without a material.
    pub material_names: HashMap<Option<u32>, String>,
}

/// Adds to `files` the library and textures for the OBJ file at `obj`. Returns `None` if the mesh has no materials.
pub fn write(mesh: &Mesh, obj: &Path, files: &mut Group) -> Result<Option<Library>> {
    if mesh.material_runs.is_empty() {
        return Ok(None);
    }
    let mut writer = LibraryWriter {
        mesh,
        folder: obj.parent().unwrap_or(Path::new("")),
        stem: sanitize_name(&obj.file_stem().unwrap_or_default().to_string_lossy()),
        text: FIRST_LINE.into(),
        files,
        pictures: HashMap::new(),
        opacity_pictures: HashMap::new(),
        channels: HashMap::new(),
        by_contents: HashMap::new(),
        next_picture: 1,
    };
    let mut material_names = HashMap::new();
    let mut taken = HashSet::new();
    let used: BTreeSet<Option<u32>> = mesh.parts().map(|(_, material)| material).collect();
    for index in used {
        let plain = Material::PLAIN;
        let material = index.map_or(&plain, |index| &mesh.materials[index as usize]);
        let mut name = sanitize_name(&material.name);
        while name.is_empty() || !taken.insert(name.to_lowercase()) {
            name += &format!("material{}", material_names.len() + 1);
        }
        writer.add(&name, material)?;
        material_names.insert(index, name);
    }
    let file_name = writer.finish(obj)?;
    Ok(Some(Library {
        file_name,
        material_names,
    }))
}

/// Describes each feature of the mesh's materials that an MTL file cannot express.
pub fn losses(mesh: &Mesh) -> BTreeSet<&'static str> {
    let mut losses = BTreeSet::new();
    for material in mesh.materials.iter() {
        let mappings = [
            material.texture.as_ref().map(|_| material.texture_mapping),
            material
                .normal_map
                .as_ref()
                .map(|_| material.normal_mapping),
            material.emission_map.as_ref().map(|map| map.mapping),
            material
                .finish
                .roughness_map
                .as_ref()
                .map(|map| map.mapping),
        ];
        if material.finish.occlusion_map.is_some() {
            losses.insert("an occlusion map");
        }
        if material.is_unlit {
            losses.insert("an unlit material");
        }
        for mapping in mappings.into_iter().flatten() {
            let wrap = mapping.sampler.wrap;
            if wrap != [Wrap::Repeat; 2] && wrap != [Wrap::Clamp; 2] {
                losses.insert("a texture that is mirrored, or clamped along one axis");
            }
            if mapping.sampler.filter != Filter::Smooth {
                losses.insert("nearest filtering");
            }
            if options(&mapping).is_none() {
                losses.insert("a map that is turned against the texture");
            }
        }
    }
    losses
}

/// Replaces all but letters, digits and dots with `_`, since readers split names at spaces and end them at a `#`.
fn sanitize_name(name: &str) -> String {
    let is_safe = |letter: char| letter.is_alphanumeric() || letter == '.';
    name.replace(|letter| !is_safe(letter), "_")
}

/// The MTL options (`-s`, `-o` and `-clamp`) for a mapping, each followed by a space. Returns `None` if MTL cannot
/// express the mapping: it is rotated or sheared, or uses the second UV set.
fn options(mapping: &Mapping) -> Option<String> {
    let matrix = mapping.picture_from_uv.matrix2;
    let is_rotated = matrix.x_axis.y.abs().max(matrix.y_axis.x.abs()) > 1e-6;
    if is_rotated || mapping.set == UvSet::Second {
        return None;
    }
    let mut options = String::new();
    let scale = Vec2::new(matrix.x_axis.x, matrix.y_axis.y);
    let offset = mapping.picture_from_uv.translation;
    if scale != Vec2::ONE {
        options += &format!("-s {} {} 1 ", scale.x, scale.y);
    }
    if offset != Vec2::ZERO {
        options += &format!("-o {} {} 0 ", offset.x, offset.y);
    }
    if mapping.sampler.wrap == [Wrap::Clamp; 2] {
        options += "-clamp on ";
    }
    Some(options)
}

/// Makes the picture for a `map_d`. Readers differ on which channel holds the opacity, so every channel does.
fn opacity_picture(opacity: &Opacity, source: &Picture) -> Picture {
    let mut picture = source.clone();
    for pixel in picture.pixels_mut() {
        let alpha = match opacity.mode {
            AlphaMode::CutOut(cutoff) if f32::from(pixel[3]) / 255.0 * opacity.factor < cutoff => 0,
            AlphaMode::CutOut(_) | AlphaMode::Opaque => 255,
            AlphaMode::Blended => pixel[3],
        };
        *pixel = [alpha; 4];
    }
    picture
}

struct LibraryWriter<'a> {
    mesh: &'a Mesh,
    folder: &'a Path,
    stem: String,
    text: String,
    /// The file name of each picture that has been written, by the picture's address.
    pictures: HashMap<*const Picture, String>,
    /// The same for `map_d`, whose file depends on the bits of a cut-out's cutoff and factor too.
    opacity_pictures: HashMap<(*const Picture, Option<[u32; 2]>), String>,
    /// Single channels of pictures, by the picture's address and the channel's index.
    channels: HashMap<(*const Picture, usize), Arc<Picture>>,
    /// The pictures that have been written and their file names, by a checksum of their pixels.
    by_contents: HashMap<u32, Vec<(Arc<Picture>, String)>>,
    files: &'a mut Group,
    next_picture: u32,
}

impl LibraryWriter<'_> {
    fn add(&mut self, name: &str, material: &Material) -> Result<()> {
        let has_uvs = !self.mesh.uvs.is_empty();
        let is_multiplied = (has_uvs && material.texture.is_some()) || !self.mesh.colors.is_empty();
        let color = material.color.unwrap_or(if is_multiplied {
            Vec3::ONE
        } else {
            PLAIN_COLOR
        });
        let opacity = &material.opacity;
        let coverage = if opacity.factor < opacity.cutoff() {
            0.0
        } else {
            opacity.coverage(opacity.factor)
        };
        let _ = writeln!(
            self.text,
            "\nnewmtl {name}\nKd {} {} {}",
            color.x, color.y, color.z
        );
        if material.emission != Vec3::ZERO {
            let [red, green, blue] = material.emission.to_array();
            let _ = writeln!(self.text, "Ke {red} {green} {blue}");
        }
        if coverage < 1.0 {
            let _ = writeln!(self.text, "d {coverage}");
        }
        if has_uvs {
            self.add_maps(material, color)?;
        }
        self.add_finish(&material.finish)
    }

    fn add_finish(&mut self, finish: &Finish) -> Result<()> {
        let usual = Finish::PLASTIC;
        if finish.reflectance != usual.reflectance {
            let [red, green, blue] = (finish.reflectance / FULL_REFLECTANCE).to_array();
            let _ = writeln!(self.text, "Ks {red} {green} {blue}");
        }
        // Readers take these maps for grey ones, so each gets a picture of its own channel.
        for (keyword, factor, usual, map, channel) in [
            (
                "Pr",
                finish.roughness,
                usual.roughness,
                &finish.roughness_map,
                1,
            ),
            (
                "Pm",
                finish.metallic,
                usual.metallic,
                &finish.metallic_map,
                2,
            ),
        ] {
            let map = map.as_ref().filter(|_| !self.mesh.uvs.is_empty());
            if factor != usual || map.is_some() {
                let _ = writeln!(self.text, "{keyword} {factor}");
            }
            if let Some(map) = map {
                let known = self.channels.entry((Arc::as_ptr(&map.picture), channel));
                let grey = known
                    .or_insert_with(|| Arc::new(grey_of_channel(&map.picture, channel)))
                    .clone();
                self.add_map(&format!("map_{keyword}"), &grey, &map.mapping)?;
            }
        }
        Ok(())
    }

    fn add_maps(&mut self, material: &Material, color: Vec3) -> Result<()> {
        // Readers ignore a black `Kd` beside a map, so a black material's texture is left out.
        if let Some(texture) = material.texture.as_ref().filter(|_| color != Vec3::ZERO) {
            self.add_map("map_Kd", texture, &material.texture_mapping)?;
        }
        if let Some(map) = &material.normal_map {
            self.add_map(
                &format!("map_Bump -bm {}", material.normal_scale),
                map,
                &material.normal_mapping,
            )?;
        }
        if let Some(map) = material
            .emission_map
            .as_ref()
            .filter(|_| material.emission != Vec3::ZERO)
        {
            self.add_map("map_Ke", &map.picture, &map.mapping)?;
        }
        if let Some(map) = &material.opacity.map
            && let Some(options) = options(&map.mapping)
        {
            let cut = match material.opacity.mode {
                AlphaMode::Opaque => Some([0.0, 1.0]),
                AlphaMode::CutOut(cutoff) => Some([cutoff, material.opacity.factor]),
                AlphaMode::Blended => None,
            };
            let key = (
                Arc::as_ptr(&map.picture),
                cut.map(|numbers| numbers.map(f32::to_bits)),
            );
            if !self.opacity_pictures.contains_key(&key) {
                let file =
                    self.file_of(&Arc::new(opacity_picture(&material.opacity, &map.picture)))?;
                self.opacity_pictures.insert(key, file);
            }
            let _ = writeln!(self.text, "map_d {options}{}", self.opacity_pictures[&key]);
        }
        Ok(())
    }

    fn add_map(&mut self, keyword: &str, picture: &Arc<Picture>, mapping: &Mapping) -> Result<()> {
        let Some(options) = options(mapping) else {
            return Ok(());
        };
        let address = Arc::as_ptr(picture);
        if !self.pictures.contains_key(&address) {
            let file = self.file_of(picture)?;
            self.pictures.insert(address, file);
        }
        let _ = writeln!(self.text, "{keyword} {options}{}", self.pictures[&address]);
        Ok(())
    }

    /// The name of a picture's file. Equal pictures share one, though the model may have a copy for each material.
    fn file_of(&mut self, picture: &Arc<Picture>) -> Result<String> {
        let mut checksum = flate2::Crc::new();
        checksum.update(picture.pixels().as_flattened());
        let mut alike = self.by_contents.get(&checksum.sum()).into_iter().flatten();
        if let Some((_, name)) = alike.find(|(other, _)| other == picture) {
            return Ok(name.clone());
        }
        let name = self.write_picture(picture)?;
        self.by_contents
            .entry(checksum.sum())
            .or_default()
            .push((picture.clone(), name.clone()));
        Ok(name)
    }

    /// Saves a picture under the next free name, or reuses a file that holds the same picture. Returns
    /// the file's name.
    fn write_picture(&mut self, picture: &Picture) -> Result<String> {
        loop {
            let name = format!("{}_{}.png", self.stem, self.next_picture);
            let path = self.folder.join(&name);
            self.next_picture += 1;
            if is_free(&path) {
                self.files.add(&path, |out| png(picture, out))?;
                return Ok(name);
            }
            if Picture::load(&path).is_ok_and(|there| there == *picture) {
                return Ok(name);
            }
        }
    }

    /// Writes the `.mtl` file, and returns its name.
    fn finish(self, obj: &Path) -> Result<String> {
        let names = (2..).map(|number| format!("{}_{number}.mtl", self.stem));
        let mut names = [format!("{}.mtl", self.stem)].into_iter().chain(names);
        let may_take = |name: &String| {
            let path: PathBuf = self.folder.join(name);
            let there = fs::read_to_string(&path).unwrap_or_default();
            is_free(&path)
                || there == self.text
                || (there.starts_with(FIRST_LINE) && refers_to_library(obj, name))
        };
        let name = names.find(may_take).expect("numbers do not run out");
        self.files.add(&self.folder.join(&name), |out| {
            out.write_all(self.text.as_bytes())
        })?;
        Ok(name)
    }
}

fn is_free(path: &Path) -> bool {
    path.symlink_metadata().is_err()
}

/// Whether the file `obj` exists and starts with the `mtllib` line that we write for `library`.
fn refers_to_library(obj: &Path, library: &str) -> bool {
    let wanted = format!("mtllib {library}\n");
    let mut start = vec![0; wanted.len()];
    let read =
        fs::File::open(obj).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut start));
    read.is_ok() && start == wanted.as_bytes()
}
