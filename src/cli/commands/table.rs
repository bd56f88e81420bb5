//! Formats a benchmark's table as plain text, Markdown or JSON lines.

use serde_json::{Map, Value};

use crate::base::choice::choice;
use crate::tools::bench::Table;
use crate::tools::run::figure::readable;

choice! {
    pub enum TableFormat {
        Text = "text",
        Markdown = "markdown",
        Json = "json",
    }
}

/// The file extension of each `TableFormat`, in the order of its variants.
pub const EXTENSIONS: [&str; 3] = ["txt", "md", "json"];

struct Column {
    /// The heading, and then a cell for each row.
    cells: Vec<String>,
    width: usize,
    is_number: bool,
}

pub fn to_text(table: &Table, format: TableFormat) -> String {
    let rows: Vec<&Map<String, Value>> = table.rows.iter().filter_map(Value::as_object).collect();
    let Some(first) = rows.first() else {
        return String::new();
    };
    if format == TableFormat::Json {
        let lines: Vec<String> = rows.iter().map(|row| json_line(table.name, row)).collect();
        return lines.join("\n");
    }

    let columns: Vec<Column> = first
        .keys()
        .map(|field| Column::new(field, &rows, format))
        .collect();
    let mut text = format!("{}\n\n", table.title);
    for line in 0..=rows.len() {
        text += &join_cells(columns.iter().map(|column| column.padded(line)), format);
        if line == 0 && format == TableFormat::Markdown {
            text += &join_cells(columns.iter().map(Column::rule), format);
        }
    }
    text
}

fn json_line(table: &str, row: &Map<String, Value>) -> String {
    let mut object = Map::new();
    object.insert("table".into(), table.into());
    object.extend(row.clone());
    Value::Object(object).to_string()
}

fn join_cells(cells: impl Iterator<Item = String>, format: TableFormat) -> String {
    let cells: Vec<String> = cells.collect();
    if format == TableFormat::Markdown {
        format!("| {} |\n", cells.join(" | "))
    } else {
        format!("{}\n", cells.join("  ").trim_end())
    }
}

/// Escapes Markdown's special characters. Cells can hold the user's file names, which must not become markup.
fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        if "\\|`*_<[".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

impl Column {
    fn new(field: &str, rows: &[&Map<String, Value>], format: TableFormat) -> Self {
        let mut cells = vec![field.replace("_percent", " %").replace('_', " ")];
        for row in rows {
            let text = readable(&row[field]);
            cells.push(if format == TableFormat::Markdown {
                escape_markdown(&text)
            } else {
                text
            });
        }
        Self {
            width: cells
                .iter()
                .map(|cell| cell.chars().count())
                .fold(3, usize::max),
            is_number: !rows[0][field].is_string(),
            cells,
        }
    }

    fn padded(&self, line: usize) -> String {
        let cell = &self.cells[line];
        let width = self.width;
        if self.is_number {
            format!("{cell:>width$}")
        } else {
            format!("{cell:width$}")
        }
    }

    /// This column's cell in Markdown's delimiter row, below the heading. It aligns numbers to the right.
    fn rule(&self) -> String {
        "-".repeat(self.width - 1) + if self.is_number { ":" } else { "-" }
    }
}
