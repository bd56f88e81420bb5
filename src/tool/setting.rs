//! A setting, declared once. Its flag, its control in the panel and its place in a copied command
//! all come from this, and all go through the same text.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use glam::{DVec3, UVec2};

use crate::base::choice::{self, Choice};
use crate::{Bounds, Color, picture};

pub struct Setting<'a> {
    pub flag: &'static str,
    /// A sentence, for `--help` and as a tooltip.
    pub help: &'static str,
    pub control: Control,
    /// Whether it has any effect, given the others.
    pub applies: bool,
    /// A flag that may not be given with it.
    pub excludes: Option<&'static str>,
    /// The subroutine uniform that it chooses a function for.
    pub subroutine: Option<&'static str>,
    /// What an unset number comes to, if that is known.
    pub automatic: Option<f64>,
    /// A flag whose value means something else once this changes, and which the panel then unsets.
    pub outdates: Option<&'static str>,
    value: &'a mut dyn Slot,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Control {
    /// A flag that takes no value.
    Flag,
    /// `on` or `off`.
    Switch,
    Choice(Vec<&'static str>),
    Number {
        /// What the flag accepts.
        allowed: RangeInclusive<f64>,
        /// What the slider spans.
        usual: RangeInclusive<f64>,
        is_integer: bool,
    },
    Color,
    /// With the form that it is typed in.
    Text(&'static str),
}

/// A value that reads from text, and writes text that reads back as exactly itself.
pub trait Field: Sized {
    fn control() -> Control;
    fn parse(text: &str) -> Result<Self, String>;
    fn text(&self) -> String;
}

/// A [`Field`], or an `Option` of one for a setting that can be left to the program.
pub trait Slot {
    fn get(&self) -> Option<String>;
    fn set(&mut self, text: Option<&str>) -> Result<(), String>;
    fn control(&self) -> Control;
    fn is_optional(&self) -> bool;
}

impl<T: Field> Slot for T {
    fn get(&self) -> Option<String> {
        Some(self.text())
    }

    fn set(&mut self, text: Option<&str>) -> Result<(), String> {
        T::parse(text.ok_or("it needs a value")?).map(|value| *self = value)
    }

    fn control(&self) -> Control {
        T::control()
    }

    fn is_optional(&self) -> bool {
        false
    }
}

impl<T: Field> Slot for Option<T> {
    fn get(&self) -> Option<String> {
        self.as_ref().map(T::text)
    }

    fn set(&mut self, text: Option<&str>) -> Result<(), String> {
        text.map(T::parse).transpose().map(|value| *self = value)
    }

    fn control(&self) -> Control {
        T::control()
    }

    fn is_optional(&self) -> bool {
        true
    }
}

impl<'a> Setting<'a> {
    pub fn new(flag: &'static str, value: &'a mut dyn Slot, help: &'static str) -> Self {
        Self {
            flag,
            help,
            control: value.control(),
            applies: true,
            excludes: None,
            subroutine: None,
            automatic: None,
            outdates: None,
            value,
        }
    }

    /// A `bool` that is set by naming it.
    pub fn flag(flag: &'static str, value: &'a mut bool, help: &'static str) -> Self {
        Self {
            control: Control::Flag,
            ..Self::new(flag, value, help)
        }
    }

    pub fn range(self, allowed: RangeInclusive<f64>, usual: RangeInclusive<f64>) -> Self {
        let is_integer = matches!(
            self.control,
            Control::Number {
                is_integer: true,
                ..
            }
        );
        Self {
            control: Control::Number {
                allowed,
                usual,
                is_integer,
            },
            ..self
        }
    }

    pub fn when(self, applies: bool) -> Self {
        Self { applies, ..self }
    }

    pub fn excluding(self, flag: &'static str) -> Self {
        Self {
            excludes: Some(flag),
            ..self
        }
    }

    pub fn choosing(self, subroutine: &'static str) -> Self {
        Self {
            subroutine: Some(subroutine),
            ..self
        }
    }

    pub fn if_unset(self, number: impl Into<f64>) -> Self {
        Self {
            automatic: Some(number.into()),
            ..self
        }
    }

    pub fn outdating(self, flag: &'static str) -> Self {
        Self {
            outdates: Some(flag),
            ..self
        }
    }

    pub fn is_optional(&self) -> bool {
        self.value.is_optional()
    }

    pub fn get(&self) -> Option<String> {
        self.value.get()
    }

    /// The error says what the value has to be.
    pub fn set(&mut self, text: Option<&str>) -> Result<(), String> {
        if let (
            Control::Number {
                allowed,
                is_integer,
                ..
            },
            Some(text),
        ) = (&self.control, text)
            && !f64::parse(text).is_ok_and(|number| {
                allowed.contains(&number) && (!is_integer || number.fract() == 0.0)
            })
        {
            let kind = if *is_integer {
                "a whole number"
            } else {
                "a number"
            };
            return Err(match (*allowed.start(), *allowed.end()) {
                (low, _) if low == f64::MIN => format!("it has to be {kind}"),
                (low, high) if low > 0.0 && low < 1e-20 && high > 1e20 => {
                    format!("it has to be {kind} above 0")
                }
                (low, high) if low > 0.0 && low < 1e-20 => {
                    format!("it has to be {kind} above 0, up to the limit of {high}")
                }
                (low, high) => format!("it has to be {kind} from {low} to {high}"),
            });
        }
        self.value.set(text)
    }
}

impl Control {
    /// The low end of a range that takes anything above zero.
    pub const ABOVE_ZERO: f64 = 1e-36;
    /// Any length, so long as single precision can hold it.
    pub const LENGTHS: RangeInclusive<f64> = Self::ABOVE_ZERO..=1e36;
}

impl<T: Choice> Field for T {
    fn control() -> Control {
        Control::Choice(T::names())
    }

    fn parse(text: &str) -> Result<Self, String> {
        let names = T::names();
        T::from_name(text).ok_or_else(|| {
            format!(
                "it has to be one of {}; did you mean {}?",
                names.join(", "),
                choice::nearest(text, &names)
            )
        })
    }

    fn text(&self) -> String {
        self.name().into()
    }
}

impl Field for bool {
    fn control() -> Control {
        Control::Switch
    }

    fn parse(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "on" => Ok(true),
            "off" => Ok(false),
            _ => Err("it has to be on or off".into()),
        }
    }

    fn text(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }
}

macro_rules! number_fields {
    ($($number:ty: $is_integer:literal),+) => {$(
        impl Field for $number {
            fn control() -> Control {
                Control::Number { allowed: f64::MIN..=f64::MAX, usual: 0.0..=1.0, is_integer: $is_integer }
            }

            fn parse(text: &str) -> Result<Self, String> {
                let number = text.trim().parse().ok().filter(|&number: &Self| f64::from(number).is_finite());
                number.ok_or_else(|| format!("'{text}' is not a finite number of the kind needed"))
            }

            fn text(&self) -> String {
                self.to_string()
            }
        }
    )+};
}
number_fields!(f32: false, f64: false, u32: true);

fn numbers<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let numbers: Vec<f64> = text.split(',').map(f64::parse).collect::<Result<_, _>>()?;
    numbers
        .try_into()
        .map_err(|_| format!("it has to be {N} numbers, as {form}"))
}

fn joined(numbers: &[f64]) -> String {
    numbers
        .iter()
        .map(|number| (number + 0.0).to_string())
        .collect::<Vec<_>>()
        .join(",")
}

macro_rules! text_fields {
    ($($kind:ty = $form:literal, |$text:ident| $parse:expr, |$value:ident| $show:expr;)+) => {$(
        impl Field for $kind {
            fn control() -> Control {
                Control::Text($form)
            }

            fn parse($text: &str) -> Result<Self, String> {
                $parse
            }

            fn text(&self) -> String {
                let $value = self;
                $show
            }
        }
    )+};
}

text_fields! {
    DVec3 = "X,Y,Z", |text| numbers(text, "X,Y,Z").map(Self::from), |point| joined(point.as_ref());
    [f64; 2] = "NEAR,FAR", |text| distances(text), |pair| joined(pair);
    Bounds = "X,Y,Z,X,Y,Z", |text| bounds(text), |bounds| joined([bounds.low.to_array(), bounds.high.to_array()].as_flattened());
    UVec2 = "WxH", |text| size(text), |size| format!("{}x{}", size.x, size.y);
    PathBuf = "FILE", |text| Ok(text.into()), |path| path.display().to_string();
}

fn distances(text: &str) -> Result<[f64; 2], String> {
    let [near, far] = numbers(text, "NEAR,FAR")?;
    if near < far {
        Ok([near, far])
    } else {
        Err("NEAR has to be less than FAR".into())
    }
}

fn bounds(text: &str) -> Result<Bounds, String> {
    let corners: [f64; 6] = numbers(text, "the low corner and then the high one")?;
    let bounds = Bounds {
        low: DVec3::from_slice(&corners),
        high: DVec3::from_slice(&corners[3..]),
    };
    if bounds.low.cmplt(bounds.high).all() {
        Ok(bounds)
    } else {
        Err("the low corner has to be below the high one on every axis".into())
    }
}

fn size(text: &str) -> Result<UVec2, String> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(UVec2::new(width.parse().ok()?, height.parse().ok()?)));
    let size = sides.ok_or("it has to be a width and a height in pixels, as 1280x720")?;
    picture::check_size(size)
        .map(|()| size)
        .map_err(|error| error.to_string())
}

impl Field for Color {
    fn control() -> Control {
        Control::Color
    }

    fn parse(text: &str) -> Result<Self, String> {
        text.parse()
            .map_err(|error: crate::Error| error.to_string())
    }

    fn text(&self) -> String {
        self.to_string()
    }
}
