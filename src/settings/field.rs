//! Type-erased access to the struct fields that hold settings. A field is a `T`, or an `Option<T>` if the program can
//! choose its value automatically. Throughout this module, `None` means "automatic".

use super::text::TextForm;
use crate::base::choice::Choice;

/// Uniform access to a field of type `T` or `Option<T>`.
pub trait Field {
    type Value: TextForm;
    const IS_OPTIONAL: bool;

    fn get(&self) -> Option<Self::Value>;

    /// Sets the field. `None` leaves a field that is not optional unchanged.
    fn set(&mut self, value: Option<Self::Value>);
}

impl<T: TextForm> Field for T {
    type Value = T;
    const IS_OPTIONAL: bool = false;

    fn get(&self) -> Option<T> {
        Some(self.clone())
    }

    fn set(&mut self, value: Option<T>) {
        if let Some(value) = value {
            *self = value;
        }
    }
}

impl<T: TextForm> Field for Option<T> {
    type Value = T;
    const IS_OPTIONAL: bool = true;

    fn get(&self) -> Option<T> {
        self.clone()
    }

    fn set(&mut self, value: Option<T>) {
        *self = value;
    }
}

/// A field of any type, read and written as the text of its flag.
pub trait TextField {
    fn text(&self) -> Option<String>;
    fn set_text(&mut self, text: &str) -> Result<(), String>;
    fn is_optional(&self) -> bool;
    fn is_set(&self) -> bool;
    fn unset(&mut self);
}

impl<F: Field> TextField for F {
    fn text(&self) -> Option<String> {
        self.get().map(|value| value.to_text())
    }

    fn set_text(&mut self, text: &str) -> Result<(), String> {
        self.set(Some(TextForm::from_text(text)?));
        Ok(())
    }

    fn is_optional(&self) -> bool {
        F::IS_OPTIONAL
    }

    fn is_set(&self) -> bool {
        self.get().is_some()
    }

    fn unset(&mut self) {
        self.set(None);
    }
}

/// A field of any `Choice` enum, read and written as an index into its list of variants.
pub trait ChoiceField: TextField {
    fn names(&self) -> Vec<&'static str>;
    fn index(&self) -> Option<usize>;
    fn choose(&mut self, index: usize);
}

impl<F: Field<Value: Choice>> ChoiceField for F {
    fn names(&self) -> Vec<&'static str> {
        <F::Value as Choice>::names()
    }

    fn index(&self) -> Option<usize> {
        self.get().map(Choice::index)
    }

    fn choose(&mut self, index: usize) {
        self.set(Some(F::Value::ALL[index]));
    }
}

/// A field of any numeric type, read and written as an `f64`.
pub trait NumberField: TextField {
    fn is_integer(&self) -> bool;
    fn number(&self) -> Option<f64>;
    fn set_number(&mut self, number: f64);
}

impl<F: Field<Value: Numeric>> NumberField for F {
    fn is_integer(&self) -> bool {
        F::Value::IS_INTEGER
    }

    fn number(&self) -> Option<f64> {
        self.get().map(Into::into)
    }

    fn set_number(&mut self, number: f64) {
        self.set(Some(Numeric::nearest(number)));
    }
}

/// A number type that a setting can have, with conversions to and from `f64`.
pub trait Numeric: Into<f64> {
    const IS_INTEGER: bool = false;

    fn nearest(number: f64) -> Self;
}

impl Numeric for f64 {
    fn nearest(number: f64) -> Self {
        number
    }
}

impl Numeric for f32 {
    fn nearest(number: f64) -> Self {
        number as f32
    }
}

impl Numeric for u32 {
    const IS_INTEGER: bool = true;

    fn nearest(number: f64) -> Self {
        number.round() as u32
    }
}
