//! What the programs in use make of the user's tweaks: their list of added uniforms, and what is wrong with either.

use super::added::{Addition, AdditionKind, sorting_key, variable_of};
use super::glsl_type::{GlslType, Scalar};
use super::tweak::Tweak;
use crate::gpu::TextureShape;
use crate::gpu::shader::{LinkedProgram, ShaderLibrary};
use crate::{Error, Result};

/// The most names that a message lists.
const MOST_LISTED: usize = 24;

impl ShaderLibrary {
    /// The uniforms and subroutines that the user has added to the programs in use.
    pub fn additions(&self) -> Vec<Addition> {
        let mut additions = Vec::new();
        for linked in self.linked_programs() {
            additions.extend(linked.inputs.added.iter().map(|added| added.addition()));
            additions.extend_from_slice(&linked.added_functions);
        }
        // Of the uniforms that share a name, one that is filled is kept.
        additions.sort_by_cached_key(|addition| {
            (
                sorting_key(&addition.name),
                addition.name.clone(),
                addition.filling.is_none(),
            )
        });
        additions.dedup_by(|later, kept| match later.kind {
            AdditionKind::Functions(_) => later == kept,
            _ => later.name == kept.name,
        });
        additions
    }

    /// Fails if a tweak has no effect on any program in use.
    pub fn check_tweaks(&self) -> Result<()> {
        let programs = self.linked_programs();
        for tweak in self.tweaks().iter() {
            if !programs.iter().any(|linked| linked.takes(tweak)) {
                let remedy = programs.iter().find_map(|linked| linked.remedy_for(tweak));
                return Err(Error::Shader(format!(
                    "--uniform {tweak} fits no uniform or subroutine that was added to the shaders in use{}",
                    remedy.unwrap_or_else(|| self.list_of_names())
                )));
            }
        }
        Ok(())
    }

    fn list_of_names(&self) -> String {
        let additions = self.additions();
        if additions.is_empty() {
            return String::new();
        }
        let names: Vec<&str> = additions
            .iter()
            .map(|addition| addition.name.as_str())
            .collect();
        format!(
            "; there are {}. The driver drops a uniform that affects no output",
            listed(&names)
        )
    }

    /// A warning for each added uniform that nothing can set, for each sampler that lacks a picture, and for the
    /// uniforms of the user's own programs that are left at zero; and for each edited file that lacks what the picture
    /// needs.
    pub fn uniform_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for linked in self
            .linked_programs()
            .iter()
            .filter(|linked| linked.has_been_bound.get())
        {
            for lack in &linked.lacks {
                if !warnings.contains(lack) {
                    warnings.push(lack.clone());
                }
            }
            let mut zeros = Vec::new();
            for added in linked
                .inputs
                .added
                .iter()
                .filter(|added| added.is_left_unset())
            {
                let name = &added.name;
                let warning = match added.glsl_type {
                    GlslType::Numbers(numbers)
                        if linked.is_own
                            && !numbers.is_matrix()
                            && numbers.scalar != Scalar::Bool =>
                    {
                        let variable = variable_of(name);
                        if !zeros.contains(&variable) {
                            zeros.push(variable);
                        }
                        continue;
                    }
                    GlslType::Numbers(_) => continue,
                    GlslType::Picture(TextureShape::Flat) => {
                        format!(
                            "{name} has no picture, and reads white; give it one with --uniform {name}=FILE"
                        )
                    }
                    GlslType::Picture(TextureShape::Cube) => {
                        format!(
                            "{name} has no panorama, and reads a plain sky; give it one with --uniform {name}=FILE"
                        )
                    }
                    other => format!("{} cannot be set, because it is {other}", variable_of(name)),
                };
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
            if !zeros.is_empty() {
                warnings.push(format!(
                    "nothing fills {}, so 0 is used; give a value with --uniform NAME=VALUE",
                    listed(&zeros)
                ));
            }
        }
        warnings.dedup();
        warnings
    }
}

/// The names with commas between them. A long list is cut short.
pub fn listed(names: &[&str]) -> String {
    match names.split_at_checked(MOST_LISTED) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}

impl LinkedProgram {
    fn takes(&self, tweak: &Tweak) -> bool {
        let mut subroutines = self.subroutines.uniforms.iter();
        subroutines
            .any(|uniform| uniform.name == tweak.name && uniform.index_of(&tweak.value).is_some())
            || self.inputs.added.iter().any(|added| added.takes(tweak))
    }

    /// What the value has to be, if the program has a uniform of the tweak's name.
    fn remedy_for(&self, tweak: &Tweak) -> Option<String> {
        let name = &tweak.name;
        if let Some(uniform) = self
            .subroutines
            .uniforms
            .iter()
            .find(|uniform| uniform.name == *name)
        {
            let names: Vec<&str> = uniform
                .functions
                .iter()
                .map(|function| function.name.as_str())
                .collect();
            return Some(format!("; {name} has to be one of {}", listed(&names)));
        }
        let first_element = format!("{name}[0]");
        let added = self
            .inputs
            .added
            .iter()
            .find(|added| [name, &first_element].contains(&&added.name))?;
        Some(match added.glsl_type {
            GlslType::Numbers(numbers) => match numbers.components() {
                1 => format!("; {} is a {numbers}, and takes one number", added.name),
                count => format!("; {} is a {numbers}, and takes {count} numbers", added.name),
            },
            GlslType::Picture(_) => {
                format!("; give each element its own picture, as {first_element}=FILE")
            }
            other => format!("; {name} cannot be set, because it is {other}"),
        })
    }
}
