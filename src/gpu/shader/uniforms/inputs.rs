//! Setting a bound program's uniforms and textures: the user's values when it is bound, and the host's afterwards.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use glow::HasContext;

use super::active::{self, ActiveUniform, Place};
use super::added::{AddedUniform, Filling, Precedence, sorting_key, variable_of};
use super::glsl_type::GlslType;
use super::pictures::UploadedPictures;
use super::tweak::Tweak;
use super::uniform::Uniform;
use crate::Result;
use crate::gpu::{Buffer, Gpu, Texture, TextureShape};

/// The filling of an added uniform whose name the host sets for other shaders, such as one from an added `#include`.
const AS_BUILT_IN: Filling = Filling {
    meaning: "what the built-in shaders get under this name",
    precedence: Precedence::Start,
};

/// All of a linked program's inputs but its subroutines and its vertices.
pub struct Inputs {
    gpu: Gpu,
    /// Each uniform, with its index in `added` if it is there.
    uniforms: HashMap<String, (ActiveUniform, Option<usize>)>,
    pub added: Vec<AddedUniform>,
    blocks: Vec<Rc<Buffer>>,
    pictures: UploadedPictures,
}

impl Inputs {
    /// `built_in_names` are the variables that the program's built-in version declares.
    pub fn find(gpu: &Gpu, program: glow::Program, built_in_names: &HashSet<&str>) -> Result<Self> {
        let blocks = active::make_blocks(gpu, program)?;
        let mut sorted = Vec::from_iter(active::find_uniforms(gpu, program, &blocks));
        sorted.sort_by_cached_key(|(name, _)| sorting_key(name));
        let mut uniforms = HashMap::new();
        let mut added = Vec::new();
        for (name, uniform) in sorted {
            let mut index = None;
            if !built_in_names.contains(variable_of(&name)) {
                let glsl_type = GlslType::of(uniform.gl_type);
                let initial = match glsl_type {
                    GlslType::Numbers(number_type) => uniform.place.read(gpu, program, number_type),
                    _ => Vec::new(),
                };
                index = Some(added.len());
                added.push(AddedUniform::new(name.clone(), glsl_type, initial));
            }
            uniforms.insert(name, (uniform, index));
        }
        Ok(Self {
            gpu: gpu.clone(),
            uniforms,
            added,
            blocks,
            pictures: UploadedPictures::default(),
        })
    }

    /// Gives each added uniform the user's value or its default. The program must have just been bound.
    pub fn apply_tweaks(&self) {
        let library = self.gpu.shaders();
        let tweaks = library.tweaks();
        for (binding, block) in (0..).zip(&self.blocks) {
            unsafe {
                self.gpu
                    .gl()
                    .bind_buffer_base(glow::UNIFORM_BUFFER, binding, Some(block.name));
            };
        }
        self.pictures.forget_outdated();
        for added in &self.added {
            let (ActiveUniform { place, .. }, _) = &self.uniforms[&added.name];
            match added.glsl_type {
                GlslType::Numbers(number_type) => {
                    let tweaked = added.tweaked_numbers(&tweaks);
                    added.is_tweaked.set(tweaked.is_some());
                    let mut numbers = tweaked.unwrap_or_else(|| added.default_numbers(number_type));
                    if added.is_clock() {
                        numbers[0] += library.elapsed_seconds();
                    }
                    place.write(&self.gpu, number_type, &numbers);
                }
                GlslType::Picture(shape) => {
                    let path = Tweak::value_in(&tweaks, &added.name);
                    added.is_tweaked.set(path.is_some());
                    if let Err(error) = self.bind_picture(place, shape, path) {
                        library.note_misuse(format!("the picture of {}: {error}", added.name));
                    }
                }
                // Another program may have left a texture on the unit.
                _ => self.bind(place, None),
            }
        }
    }

    /// Binds the picture at `path`. If that cannot be read, it binds the last contents or a stand-in, and fails.
    fn bind_picture(&self, place: &Place, shape: TextureShape, path: Option<&str>) -> Result<()> {
        let library = self.gpu.shaders();
        let file = path.and_then(|path| library.picture_file(path.as_ref()));
        let (texels, fault) = file.map_or((None, None), |file| (file.texels, file.fault));
        let texels = texels.unwrap_or_else(|| library.pictures.stand_in(shape));
        let texture = self.pictures.texture_of(&self.gpu, &texels, shape)?;
        self.bind(place, Some(&texture));
        fault.map_or(Ok(()), Err)
    }

    fn bind(&self, place: &Place, texture: Option<&Texture>) {
        if let Place::Unit(unit) = *place {
            unsafe {
                self.gpu
                    .gl()
                    .bind_texture_unit(unit, texture.map(|texture| texture.name));
            };
        }
    }

    /// Sets a uniform to the host's value. An unknown name is ignored. The error is the GLSL type that a built-in
    /// uniform ought to have.
    pub fn set(&self, name: &str, value: Uniform) -> Result<(), &'static str> {
        let (gl_type, type_name) = value.kind();
        let Some((uniform, added)) = self.uniforms.get(name) else {
            return Ok(());
        };
        match (&uniform.place, added, uniform.gl_type == gl_type) {
            (Place::Location(location), None, true) => value.upload(self.gpu.gl(), location),
            (_, None, _) => return Err(type_name),
            (_, Some(_), true) => self.fill(name, &value.numbers(), AS_BUILT_IN),
            (_, Some(_), false) => {}
        }
        Ok(())
    }

    pub fn find_added(&self, name: &str) -> Option<&AddedUniform> {
        let (_, index) = self.uniforms.get(name)?;
        Some(&self.added[(*index)?])
    }

    /// Offers an added uniform all of its components.
    pub fn fill(&self, name: &str, numbers: &[f64], filling: Filling) {
        if let Some((uniform, Some(index))) = self.uniforms.get(name)
            && let GlslType::Numbers(number_type) = self.added[*index].glsl_type
            && numbers.len() == number_type.components()
            && self.added[*index].accepts(filling, numbers)
        {
            uniform.place.write(&self.gpu, number_type, numbers);
        }
    }

    /// Binds the host's texture to a sampler, unless the user has given that a file. An unknown name is ignored.
    pub fn set_texture(&self, name: &str, texture: &Texture, filling: Option<Filling>) {
        let Some((uniform, added)) = self.uniforms.get(name) else {
            return;
        };
        let filling = filling.unwrap_or(AS_BUILT_IN);
        if added.is_none_or(|index| self.added[index].accepts(filling, &[])) {
            self.bind(&uniform.place, Some(texture));
        }
    }

    /// Hashes all that [`Self::apply_tweaks`] would set.
    pub fn hash_tweaks(&self, hasher: &mut impl Hasher) {
        let library = self.gpu.shaders();
        let tweaks = library.tweaks();
        for added in &self.added {
            for tweak in tweaks.iter().filter(|tweak| added.takes(tweak)) {
                (&tweak.name, &tweak.value).hash(hasher);
                if let GlslType::Picture(_) = added.glsl_type {
                    let file = library.picture_file(tweak.value.as_ref());
                    file.map(|file| file.stamp).hash(hasher);
                }
            }
            if added.is_clock() {
                library.elapsed_seconds().to_bits().hash(hasher);
            }
        }
    }
}
