//! A table of an algorithm, such as its active edges.

use std::fmt;
use std::ops::Range;

use serde_json::{Map, Value, json};

use crate::Color;

#[derive(Clone)]
pub struct Table {
    /// The table's key in the JSON.
    pub name: &'static str,
    pub title: String,
    pub columns: &'static [&'static str],
    /// The rows near the one that matters at this step. A large mesh's table has too many to show.
    pub rows: Vec<TableRow>,
    /// The index in `rows` of the row that matters.
    pub focus: usize,
    /// The index of the first of `rows` in the whole table, and the whole table's length.
    pub first: usize,
    pub length: usize,
}

#[derive(Clone)]
pub struct TableRow {
    pub cells: Vec<Cell>,
    pub emphasis: Emphasis,
    /// The colour that the row's subject has in the picture.
    pub color: Option<Color>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Emphasis {
    Plain,
    /// The step has used this row.
    Current,
    /// The algorithm has no more use for this row.
    Past,
}

#[derive(Clone)]
pub enum Cell {
    Whole(i64),
    /// A number that is shown to two decimals, such as a place or a slope in pixels.
    Real(f64),
    /// A depth in world units, which is infinite where nothing is drawn.
    Depth(f64),
    /// A triangle's index, or `None` for the background.
    Triangle(Option<u32>),
    Text(&'static str),
}

impl Table {
    pub const MOST_ROWS: usize = 100;

    /// A table of `entries`, with the rows around the entry of index `focus`. `row_of` is given an entry's index too.
    pub fn new<T>(
        name: &'static str,
        title: impl Into<String>,
        columns: &'static [&'static str],
        entries: &[T],
        focus: usize,
        row_of: impl Fn(usize, &T) -> TableRow,
    ) -> Self {
        let kept = range_around(focus, Self::MOST_ROWS, entries.len());
        Self {
            name,
            title: title.into(),
            columns,
            rows: kept
                .clone()
                .map(|index| row_of(index, &entries[index]))
                .collect(),
            focus: focus.saturating_sub(kept.start),
            first: kept.start,
            length: entries.len(),
        }
    }

    /// The indices in `rows` of at most `count` rows around the focus.
    pub fn rows_that_fit(&self, count: usize) -> Range<usize> {
        range_around(self.focus, count, self.rows.len())
    }

    /// The title, and which part of the whole table the `shown` rows are unless they are all.
    pub fn heading(&self, shown: &Range<usize>) -> String {
        if shown.len() == self.length {
            return self.title.clone();
        }
        let first = self.first + shown.start + 1;
        format!(
            "{} ({first}–{} of {})",
            self.title,
            self.first + shown.end,
            self.length
        )
    }

    pub fn to_json(&self) -> Value {
        let object_of = |row: &TableRow| -> Map<String, Value> {
            let names = self.columns.iter().map(|name| name.replace(' ', "_"));
            names.zip(row.cells.iter().map(Cell::to_json)).collect()
        };
        let rows: Vec<_> = self.rows.iter().map(object_of).collect();
        json!({ "length": self.length, "first": self.first, "rows": rows })
    }
}

/// At most `count` of the indices below `length`, with a third of them before `focus`.
fn range_around(focus: usize, count: usize, length: usize) -> Range<usize> {
    let end = (focus.saturating_sub(count / 3) + count).min(length);
    end.saturating_sub(count)..end
}

impl TableRow {
    pub fn new(cells: impl Into<Vec<Cell>>) -> Self {
        Self {
            cells: cells.into(),
            emphasis: Emphasis::Plain,
            color: None,
        }
    }

    pub fn current_if(mut self, is_current: bool) -> Self {
        if is_current {
            self.emphasis = Emphasis::Current;
        }
        self
    }

    pub fn past_if(mut self, is_past: bool) -> Self {
        if is_past {
            self.emphasis = Emphasis::Past;
        }
        self
    }

    pub fn colored(mut self, color: Color) -> Self {
        self.color = Some(color);
        self
    }
}

impl Cell {
    pub fn index(index: usize) -> Self {
        Self::Whole(index as i64)
    }

    fn to_json(&self) -> Value {
        match *self {
            Self::Whole(number) => number.into(),
            // JSON has no infinity, which becomes null.
            Self::Real(number) | Self::Depth(number) => number.into(),
            Self::Triangle(index) => index.into(),
            Self::Text(text) => text.into(),
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Whole(number) => write!(out, "{number}"),
            Self::Real(number) => write!(out, "{number:.2}"),
            Self::Depth(depth) if depth.is_infinite() => write!(out, "∞"),
            Self::Depth(depth) if (1e-3..1e7).contains(&depth.abs()) => {
                let decimals = (3.0 - depth.abs().log10().floor()).max(0.0);
                write!(out, "{depth:.0$}", decimals as usize)
            }
            Self::Depth(depth) => write!(out, "{depth:.3e}"),
            Self::Triangle(Some(index)) => write!(out, "{index}"),
            Self::Triangle(None) => write!(out, "BG"),
            Self::Text(text) => write!(out, "{text}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_table_keeps_the_rows_around_its_focus_and_says_which() {
        let entries = [(); 1000];
        for (focus, heading) in [
            (0, "T (1–9 of 1000)"),
            (500, "T (498–506 of 1000)"),
            (1000, "T (992–1000 of 1000)"),
        ] {
            let table = Table::new("t", "T", &["n"], &entries, focus, |index, _| {
                TableRow::new([Cell::index(index)])
            });
            let shown = table.rows_that_fit(9);
            assert_eq!(table.heading(&shown), heading);
            assert_eq!(
                table.to_json()["rows"][shown.start]["n"],
                table.first + shown.start
            );
        }
    }
}
