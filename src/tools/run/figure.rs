//! Figures: a run's named counts and times, which a front end can show without knowing what they mean.

use serde_json::{Map, Value};

#[derive(Clone, Debug)]
pub struct Figure {
    /// The figure's name. That of a time has no unit; `json_object` appends `_ms`.
    pub name: &'static str,
    pub value: FigureValue,
}

#[derive(Clone, Debug)]
pub enum FigureValue {
    Milliseconds(f64),
    /// A value other than a time, such as a count or a name.
    Fact(Value),
    /// A fact that is left out of the window's status line, which has no room or no need for it.
    Detail(Value),
}

/// Converts a technique's struct of figures to a list, in the order in which they are shown.
pub trait ListFigures {
    fn list(&self) -> Vec<Figure>;
}

impl Figure {
    pub fn time(name: &'static str, ms: f64) -> Self {
        let value = FigureValue::Milliseconds(ms);
        Self { name, value }
    }

    pub fn fact(name: &'static str, value: impl Into<Value>) -> Self {
        let value = FigureValue::Fact(value.into());
        Self { name, value }
    }

    pub fn detail(name: &'static str, value: impl Into<Value>) -> Self {
        let value = FigureValue::Detail(value.into());
        Self { name, value }
    }
}

/// The figures as a JSON object. Times get `_ms` after their names, and are rounded to the microsecond.
pub fn json_object(figures: impl IntoIterator<Item = Figure>) -> Map<String, Value> {
    let mut object = Map::new();
    for Figure { name, value } in figures {
        match value {
            FigureValue::Milliseconds(ms) => {
                object.insert(format!("{name}_ms"), rounded(ms, 3).into())
            }
            FigureValue::Fact(value) | FigureValue::Detail(value) => {
                object.insert(name.into(), value)
            }
        };
    }
    object
}

pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

/// Formats a JSON value for people to read.
pub fn readable(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        Value::String(text) => text.clone(),
        Value::Number(number) => match number.as_f64() {
            Some(real) if number.is_f64() => readable_real(real),
            _ => number.to_string(),
        },
        Value::Array(items) => {
            // Two lists are a box's corners, and more are a matrix's rows.
            let separator = match items.iter().filter(|item| item.is_array()).count() {
                0 => ", ",
                2 => " to ",
                _ => "; ",
            };
            let items: Vec<String> = items.iter().map(readable).collect();
            items.join(separator)
        }
        Value::Object(counts) if counts.is_empty() => "none".into(),
        Value::Object(counts) => {
            let count = |(name, count): (&String, &Value)| {
                format!("{} {}", readable(count), name.replace('_', " "))
            };
            counts.iter().map(count).collect::<Vec<_>>().join(", ")
        }
    }
}

fn readable_real(real: f64) -> String {
    if (1e5..1e9).contains(&real.abs()) {
        // Numbers this large may be map coordinates, whose millimetres `f32` would lose.
        rounded(real, 3).to_string()
    } else if real == 0.0 || (1e-4..1e5).contains(&real.abs()) {
        (real as f32).to_string()
    } else {
        format!("{:e}", real as f32)
    }
}
