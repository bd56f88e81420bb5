//! The values that a user gives to uniforms and subroutine uniforms.

use std::fmt;
use std::str::FromStr;

use super::glsl_type::NumberType;

/// A user's value for an added uniform or a subroutine uniform. It is written `NAME=VALUE`, where the value is
/// comma-separated numbers, a picture's path or a subroutine's name.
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

    /// The value that a list of tweaks gives to `name`. Of several, the last counts.
    pub fn value_in<'a>(tweaks: &'a [Self], name: &str) -> Option<&'a str> {
        let tweak = tweaks.iter().rfind(|tweak| tweak.name == name)?;
        Some(&tweak.value)
    }

    fn numbers(&self) -> Option<Vec<f64>> {
        let number = |word: &str| match word.trim() {
            "true" | "on" => Some(1.0),
            "false" | "off" => Some(0.0),
            word => word
                .parse()
                .ok()
                .filter(|&number: &f64| (number as f32).is_finite()),
        };
        self.value.split(',').map(number).collect()
    }

    /// The components that this tweak gives to a uniform, if it is meant for that one and fits its type. A tweak that
    /// names an array holds the components of its elements, one after another.
    pub fn numbers_for(&self, uniform: &str, number_type: NumberType) -> Option<Vec<f64>> {
        let count = number_type.components();
        let after_name = uniform.strip_prefix(&self.name)?;
        if after_name.is_empty() {
            return match self.numbers()?[..] {
                [number] => Some(number_type.splat(number)),
                ref numbers => (numbers.len() == count).then(|| numbers.to_vec()),
            };
        }
        let index: usize = after_name
            .strip_prefix('[')?
            .strip_suffix(']')?
            .parse()
            .ok()?;
        let numbers = self
            .numbers()
            .filter(|numbers| numbers.len() % count == 0)?;
        Some(numbers.chunks(count).nth(index)?.to_vec())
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
