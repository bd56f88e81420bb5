//! A setting that is a number, and its range.

use std::ops::RangeInclusive;

use super::field::NumberField;
use super::text::TextForm;

/// The low end of a range that takes anything above zero.
pub const ABOVE_ZERO: f64 = 1e-36;
/// The high end of a range that takes anything that single precision can hold.
const UNLIMITED: f64 = 1e36;
pub const LENGTHS: RangeInclusive<f64> = ABOVE_ZERO..=UNLIMITED;
pub const ZERO_OR_MORE: RangeInclusive<f64> = 0.0..=UNLIMITED;
pub const ANY_NUMBER: RangeInclusive<f64> = f64::MIN..=f64::MAX;

pub struct Number<'a> {
    pub field: &'a mut dyn NumberField,
    /// The values that are accepted. To leave out a whole number at the high end, give its `next_down()`.
    pub allowed: RangeInclusive<f64>,
    /// The values that the slider spans.
    pub usual: RangeInclusive<f64>,
    /// The value in effect while the field is unset, if that is known.
    pub automatic: Option<f64>,
}

impl Number<'_> {
    /// Checks a value as it was typed. The error says what the value has to be.
    pub(super) fn check(&self, text: &str) -> Result<(), String> {
        if let Ok(number) = f64::from_text(text)
            && self.allowed.contains(&number)
            && (!self.field.is_integer() || number.fract() == 0.0)
        {
            return Ok(());
        }
        let kind = if self.field.is_integer() {
            "a whole number"
        } else {
            "a number"
        };
        Err(match self.range_in_words() {
            Some(range) => format!("it has to be {kind} {range}"),
            None => format!("it has to be {kind}"),
        })
    }

    /// The allowed range, such as "from 0 to 180", or `None` if any number is allowed.
    pub fn range_in_words(&self) -> Option<String> {
        let (low, high) = self.allowed.clone().into_inner();
        if self.allowed == ANY_NUMBER {
            return None;
        }
        let start = if low == ABOVE_ZERO {
            "above 0".into()
        } else {
            format!("from {low}")
        };
        Some(if high == UNLIMITED || high == f64::from(u32::MAX) {
            if low == ABOVE_ZERO {
                start
            } else {
                format!("{start} up")
            }
        } else if high.next_up().fract() == 0.0 {
            format!("{start} and below {}", high.next_up())
        } else if low == ABOVE_ZERO {
            format!("{start}, up to {high}")
        } else {
            format!("{start} to {high}")
        })
    }
}
