//! Figures as comma-separated values (RFC 4180).

use serde_json::{Map, Value};

/// A table with a column for each field of any row, in the order in which they first appear.
pub fn table(rows: &[Map<String, Value>]) -> String {
    let mut columns: Vec<&str> = Vec::new();
    for field in rows.iter().flat_map(Map::keys) {
        if !columns.contains(&field.as_str()) {
            columns.push(field);
        }
    }
    let mut text = columns.join(",") + "\r\n";
    for row in rows {
        let cells: Vec<String> = columns
            .iter()
            .map(|&column| cell(row.get(column)))
            .collect();
        text += &(cells.join(",") + "\r\n");
    }
    text
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => quoted(text),
        Some(list @ Value::Array(_)) => quoted(&list.to_string()),
        Some(number) => number.to_string(),
    }
}

/// A spreadsheet would run a file name that starts like a formula, so an apostrophe goes before such a one.
fn quoted(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        "'"
    } else {
        ""
    };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
