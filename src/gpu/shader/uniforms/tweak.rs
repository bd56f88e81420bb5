//! Uniforms and subroutines that a user has added to the GLSL, and the values given to them.

use std::fmt;
use std::str::FromStr;

use crate::gpu::Gpu;
use crate::gpu::shader::{LinkedProgram, Uniform};

/// A uniform, or subroutines, that an edited program has and the built-in GLSL does not.
#[derive(Clone, Debug, PartialEq)]
pub struct Addition {
    /// The name of the added uniform, or of the subroutine uniform that can call the added functions.
    pub name: String,
    pub kind: AdditionKind,
}

/// The type of an addition, with a uniform's initial value from the GLSL.
#[derive(Clone, Debug, PartialEq)]
pub enum AdditionKind {
    Switch(bool),
    Integer(f32),
    Floats(Vec<f32>),
    /// The added functions that a subroutine uniform can call.
    Functions(Vec<String>),
}

/// A user's value for an added uniform or a subroutine uniform. It is written `NAME=VALUE`, where the value is
/// comma-separated numbers or a subroutine's name.
#[derive(Clone, Debug, PartialEq)]
pub struct Tweak {
    pub name: String,
    pub value: String,
}

impl Tweak {
    /// Gives `name` this value in a list of tweaks.
    #[cfg(feature = "app")]
    pub fn set_in(tweaks: &mut Vec<Self>, name: &str, value: String) {
        tweaks.retain(|tweak| tweak.name != name);
        tweaks.push(Self {
            name: name.into(),
            value,
        });
    }

    pub fn numbers(&self) -> Option<Vec<f32>> {
        let number = |word: &str| match word.trim() {
            "true" | "on" => Some(1.0),
            "false" | "off" => Some(0.0),
            word => word.parse().ok().filter(|number: &f32| number.is_finite()),
        };
        self.value.split(',').map(number).collect()
    }

    pub(in crate::gpu::shader) fn as_uniform(&self, linked: &LinkedProgram) -> Option<Uniform> {
        Uniform::from_numbers(linked.uniform_kind(&self.name)?, &self.numbers()?)
    }

    /// Applies `tweaks` to the bound program's added uniforms, and to `functions`, its selected subroutines. An added
    /// uniform without a tweak is reset to its initial value.
    pub(in crate::gpu::shader) fn apply_all(
        tweaks: &[Self],
        gpu: &Gpu,
        linked: &LinkedProgram,
        functions: &mut [u32],
    ) {
        let tweak_of = |name: &str| tweaks.iter().rfind(|tweak| tweak.name == name);
        for (name, initial) in &linked.added_uniforms {
            linked.set_uniform(
                gpu,
                name,
                tweak_of(name)
                    .and_then(|tweak| tweak.as_uniform(linked))
                    .unwrap_or(*initial),
            );
        }
        for (uniform, function) in linked.subroutines.iter().zip(functions) {
            *function = tweak_of(&uniform.name)
                .and_then(|tweak| uniform.index_of(&tweak.value))
                .unwrap_or(*function);
        }
    }
}

impl FromStr for Tweak {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text
            .split_once('=')
            .ok_or("it is written NAME=VALUE, as in tint=1,0.5,0")?;
        Ok(Self {
            name: name.trim().into(),
            value: value.trim().into(),
        })
    }
}

impl fmt::Display for Tweak {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}
