//! One entry of a table of settings.

use std::ops::RangeInclusive;

use super::field::{ChoiceField, Field, NumberField, TextField};
use super::text::TextForm;
use crate::Color;
use crate::base::choice::Choice;

/// What a flag or a control calls a value that is left to the program.
pub const AUTOMATIC: &str = "auto";

/// The low end of a range that takes anything above zero.
pub const ABOVE_ZERO: f64 = 1e-36;
/// Any length, so long as single precision can hold it.
pub const LENGTHS: RangeInclusive<f64> = ABOVE_ZERO..=1e36;
pub const ANY_NUMBER: RangeInclusive<f64> = f64::MIN..=f64::MAX;

pub struct Setting<'a> {
    pub flag: &'static str,
    /// A sentence, for `--help` and as a tooltip.
    pub help: &'static str,
    pub value: Value<'a>,
    pub role: Role,
    /// If it has no effect with the other settings, what it would need.
    pub lacks: Option<&'static str>,
    /// What it comes to while it is left to the program, in words. A number's value is in [`Number`].
    pub automatic: Option<String>,
    /// The flags that it overrules, and which may not be given with it.
    pub excludes: &'static [&'static str],
    /// The subroutine uniform that it chooses a function for.
    pub subroutine: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    /// It picks the method, which `{algorithm}` stands for and a benchmark goes through.
    Method,
    /// It matters only to exports. The window can make one at any moment, and so always shows its control.
    Export,
    /// The window sets it from the mouse or from its own size, and shows no control for it.
    Steered,
}

/// A setting's field, by the kind of control that it gets.
pub enum Value<'a> {
    /// Its flag takes no value.
    Flag(&'a mut bool),
    /// Its flag takes `on` or `off`.
    Switch(&'a mut bool),
    Choice(Choices<'a>),
    Number(Number<'a>),
    Color(&'a mut Option<Color>),
    /// With the form that it is typed in.
    Text(&'a mut dyn TextField, &'static str),
}

pub struct Choices<'a> {
    pub field: &'a mut dyn ChoiceField,
    /// The indices of those that are worth choosing here.
    pub offered: Vec<usize>,
}

pub struct Number<'a> {
    pub field: &'a mut dyn NumberField,
    /// What the flag accepts.
    pub allowed: RangeInclusive<f64>,
    /// What the slider spans.
    pub usual: RangeInclusive<f64>,
    /// What it comes to while it is unset, if that is known.
    pub automatic: Option<f64>,
}

/// Declaring one.
impl<'a> Setting<'a> {
    fn new(flag: &'static str, value: Value<'a>) -> Self {
        Self {
            flag,
            help: "",
            value,
            role: Role::Plain,
            lacks: None,
            automatic: None,
            excludes: &[],
            subroutine: None,
        }
    }

    pub fn flag(flag: &'static str, field: &'a mut bool) -> Self {
        Self::new(flag, Value::Flag(field))
    }

    pub fn switch(flag: &'static str, field: &'a mut bool) -> Self {
        Self::new(flag, Value::Switch(field))
    }

    pub fn choice<F: Field<Value: Choice>>(flag: &'static str, field: &'a mut F) -> Self {
        Self::choice_among(flag, field, |_| true)
    }

    pub fn choice_among<F: Field<Value: Choice>>(
        flag: &'static str,
        field: &'a mut F,
        is_offered: impl Fn(F::Value) -> bool,
    ) -> Self {
        let all = F::Value::ALL;
        let offered = (0..all.len())
            .filter(|&index| is_offered(all[index]))
            .collect();
        Self::new(flag, Value::Choice(Choices { field, offered }))
    }

    /// Its slider spans all that is allowed, unless [`Self::usually`] says otherwise.
    pub fn number(
        flag: &'static str,
        field: &'a mut dyn NumberField,
        allowed: RangeInclusive<f64>,
    ) -> Self {
        let number = Number {
            field,
            usual: allowed.clone(),
            allowed,
            automatic: None,
        };
        Self::new(flag, Value::Number(number))
    }

    pub fn color(flag: &'static str, field: &'a mut Option<Color>) -> Self {
        Self::new(flag, Value::Color(field))
    }

    pub fn text(flag: &'static str, field: &'a mut dyn TextField, form: &'static str) -> Self {
        Self::new(flag, Value::Text(field, form))
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// It has an effect only if `is_met`. A warning reads "it needs `what`".
    pub fn needs(mut self, is_met: bool, what: &'static str) -> Self {
        if !is_met && self.lacks.is_none() {
            self.lacks = Some(what);
        }
        self
    }

    pub fn excluding(mut self, flags: &'static [&'static str]) -> Self {
        self.excludes = flags;
        self
    }

    pub fn for_subroutine(mut self, name: &'static str) -> Self {
        self.subroutine = Some(name);
        self
    }

    pub fn usually(mut self, usual: RangeInclusive<f64>) -> Self {
        if let Value::Number(number) = &mut self.value {
            number.usual = usual;
        }
        self
    }

    pub fn comes_to(mut self, automatic: impl ToString) -> Self {
        self.automatic = Some(automatic.to_string());
        self
    }

    pub fn if_unset(mut self, automatic: impl Into<f64>) -> Self {
        if let Value::Number(number) = &mut self.value {
            number.automatic = Some(automatic.into());
        }
        self
    }
}

/// As a flag.
impl Setting<'_> {
    pub fn field(&mut self) -> &mut dyn TextField {
        match &mut self.value {
            Value::Flag(field) | Value::Switch(field) => *field,
            Value::Choice(choices) => choices.field,
            Value::Number(number) => number.field,
            Value::Color(field) => *field,
            Value::Text(field, _) => *field,
        }
    }

    /// The error says what the value has to be.
    pub fn parse(&mut self, text: &str) -> Result<(), String> {
        // A file may have that name.
        let can_be_automatic = self.field().is_optional() && !matches!(self.value, Value::Text(..));
        if can_be_automatic && text.eq_ignore_ascii_case(AUTOMATIC) {
            self.field().unset();
            return Ok(());
        }
        if let Value::Number(number) = &self.value {
            number.check(text)?;
        }
        self.field().set_text(text)
    }

    /// Its value, or what that comes to if it is left to the program.
    pub fn value_in_words(&mut self) -> String {
        let mut automatic = self.automatic.clone();
        if let Value::Number(Number {
            automatic: Some(number),
            ..
        }) = self.value
        {
            automatic = Some((number as f32).to_string());
        }
        self.field()
            .text()
            .or(automatic)
            .unwrap_or(AUTOMATIC.into())
    }

    /// The flag with its value, as [`Self::parse`] reads it back.
    pub fn words(&mut self) -> Vec<String> {
        let flag = format!("--{}", self.flag);
        if matches!(self.value, Value::Flag(_)) {
            return vec![flag];
        }
        vec![flag, self.field().text().unwrap_or(AUTOMATIC.into())]
    }
}

impl Number<'_> {
    fn check(&self, text: &str) -> Result<(), String> {
        let is_integer = self.field.is_integer();
        if let Ok(number) = f64::from_text(text)
            && self.allowed.contains(&number)
            && (!is_integer || number.fract() == 0.0)
        {
            return Ok(());
        }
        let kind = if is_integer {
            "a whole number"
        } else {
            "a number"
        };
        let (low, high) = self.allowed.clone().into_inner();
        Err(if self.allowed == ANY_NUMBER {
            format!("it has to be {kind}")
        } else if self.allowed == LENGTHS {
            format!("it has to be {kind} above 0")
        } else if low == ABOVE_ZERO {
            format!("it has to be {kind} above 0, up to the limit of {high}")
        } else {
            format!("it has to be {kind} from {low} to {high}")
        })
    }
}
