//! The uniforms that a user's GLSL has and the built-in GLSL does not, and where each gets its value.
//!
//! A tweak comes first, then what the host fills in by the uniform's name, and then the initialiser. Only a value that
//! the host offers [as a start](Precedence::Start) yields to the initialiser.

use std::cell::{Cell, RefCell};

use super::glsl_type::{GlslType, NumberType};
use super::tweak::Tweak;

/// The tweak that sets the clock, and the name of its control.
pub const CLOCK: &str = "time";
/// The names under which a `float` counts seconds: ours, the Cookbook's, Shadertoy's and glslViewer's.
const CLOCK_NAMES: [&str; 5] = [CLOCK, "Time", "iTime", "u_time", "uTime"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precedence {
    /// The value follows the camera or the model, as a matrix does. It replaces an initialiser, and has no control.
    Always,
    /// The value is only one to start from, as a light's colour is.
    Start,
}

/// What the host has put into an added uniform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Filling {
    /// What the value is, in words that follow "filled with".
    pub meaning: &'static str,
    pub precedence: Precedence,
}

pub struct AddedUniform {
    pub name: String,
    pub glsl_type: GlslType,
    /// The components that the initialiser gives, or `None` if they are all zero. OpenGL does not tell the two apart.
    initializer: Option<Vec<f64>>,
    /// Whether a tweak has set the uniform since its program was last bound.
    pub is_tweaked: Cell<bool>,
    /// The host's last value, with its components if it has any.
    filled: RefCell<Option<(Filling, Vec<f64>)>>,
}

/// An added uniform or subroutine uniform, as a front end lists it.
#[derive(Clone, Debug, PartialEq)]
pub struct Addition {
    /// The name that a tweak has to have.
    pub name: String,
    pub kind: AdditionKind,
    pub filling: Option<Filling>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum AdditionKind {
    /// A scalar, a vector or a matrix, with the components that it has without a tweak.
    Numbers(NumberType, Vec<f64>),
    /// A sampler that can read a picture file.
    Picture,
    /// The added functions that a subroutine uniform can call.
    Functions(Vec<String>),
    /// A uniform that no tweak can set.
    Unsettable(GlslType),
}

impl AddedUniform {
    /// `initial` are the components that the uniform has after linking.
    pub fn new(name: String, glsl_type: GlslType, initial: Vec<f64>) -> Self {
        let has_initializer = initial.iter().any(|&number| number != 0.0);
        Self {
            name,
            glsl_type,
            initializer: has_initializer.then_some(initial),
            is_tweaked: Cell::new(false),
            filled: RefCell::new(None),
        }
    }

    pub fn is_clock(&self) -> bool {
        self.glsl_type == GlslType::Numbers(NumberType::FLOAT)
            && CLOCK_NAMES.contains(&self.name.as_str())
    }

    /// The components of the initialiser. Without one, a matrix is the identity and all else is zero.
    pub fn default_numbers(&self, number_type: NumberType) -> Vec<f64> {
        let neutral = || number_type.splat(f64::from(number_type.is_matrix()));
        self.initializer.clone().unwrap_or_else(neutral)
    }

    /// The components that the last of the fitting tweaks gives.
    pub fn tweaked_numbers(&self, tweaks: &[Tweak]) -> Option<Vec<f64>> {
        let GlslType::Numbers(number_type) = self.glsl_type else {
            return None;
        };
        let numbers_of = |tweak: &Tweak| {
            let sets_clock = self.is_clock() && tweak.name == CLOCK;
            tweak.numbers_for(if sets_clock { CLOCK } else { &self.name }, number_type)
        };
        tweaks.iter().rev().find_map(numbers_of)
    }

    pub fn takes(&self, tweak: &Tweak) -> bool {
        match self.glsl_type {
            GlslType::Picture(_) => tweak.name == self.name,
            _ => self.tweaked_numbers(std::slice::from_ref(tweak)).is_some(),
        }
    }

    /// Notes a value that the host offers. Returns whether the uniform is to be set to it.
    pub fn accepts(&self, filling: Filling, numbers: &[f64]) -> bool {
        if filling.precedence == Precedence::Start && self.initializer.is_some() {
            return false;
        }
        self.filled.replace(Some((filling, numbers.to_vec())));
        !self.is_tweaked.get()
    }

    /// Whether neither a tweak, the host, an initialiser nor the clock gives the uniform a value.
    pub fn is_left_unset(&self) -> bool {
        let has_value =
            self.is_tweaked.get() || self.filled.borrow().is_some() || self.initializer.is_some();
        !has_value && !self.is_clock()
    }

    pub fn addition(&self) -> Addition {
        let (filling, filled_numbers) = self.filled.borrow().clone().unzip();
        let kind = match self.glsl_type {
            GlslType::Numbers(number_type) => {
                let numbers = filled_numbers.unwrap_or_else(|| self.default_numbers(number_type));
                AdditionKind::Numbers(number_type, numbers)
            }
            GlslType::Picture(_) => AdditionKind::Picture,
            other => AdditionKind::Unsettable(other),
        };
        let name = if self.is_clock() { CLOCK } else { &self.name };
        Addition {
            name: name.into(),
            kind,
            filling,
        }
    }
}

/// The name of the variable that a uniform is part of: `lights` for `lights[2].color`.
pub fn variable_of(uniform: &str) -> &str {
    uniform.split(['[', '.']).next().unwrap_or(uniform)
}

/// A key that sorts names by their letters in either case, and puts `a[9]` before `a[10]`.
pub fn sorting_key(uniform: &str) -> Vec<(Option<u32>, String)> {
    let parts = uniform.split(['[', ']']);
    parts
        .map(|part| (part.parse().ok(), part.to_lowercase()))
        .collect()
}
