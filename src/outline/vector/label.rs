//! Text on a drawing. It is set in Helvetica or its like, whose widths are needed to keep labels clear of lines.

use glam::DVec2;

/// The height of Helvetica's capitals and digits, as a share of the font's size.
pub const CAP_HEIGHT: f64 = 0.72;

#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    /// Where the baseline starts.
    pub start: DVec2,
    /// The height of a capital.
    pub height: f64,
    /// Whether the text runs up the page.
    pub is_upright: bool,
}

impl Label {
    /// A label whose box has its middle at a point. Control characters become spaces.
    pub fn centred(text: &str, middle: DVec2, height: f64, is_upright: bool) -> Self {
        let is_unprintable =
            |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
        let mut label = Self {
            text: text.replace(is_unprintable, " "),
            start: middle,
            height,
            is_upright,
        };
        let [low, high] = label.corners();
        label.start += middle - low.midpoint(high);
        label
    }

    /// A level label whose box has the middle of its left side at a point.
    pub fn from_left(text: &str, left: DVec2, height: f64) -> Self {
        Self::centred(
            text,
            left + DVec2::X * width_of(text, height) / 2.0,
            height,
            false,
        )
    }

    /// The low and the high corner of the box around the text, without what hangs below the baseline.
    pub fn corners(&self) -> [DVec2; 2] {
        let width = width_of(&self.text, self.height);
        if self.is_upright {
            [self.start - DVec2::new(self.height, width), self.start]
        } else {
            [
                self.start - DVec2::Y * self.height,
                self.start + DVec2::X * width,
            ]
        }
    }
}

/// The width of a text. It is exact for numbers, and errs on the wide side for letters.
pub fn width_of(text: &str, height: f64) -> f64 {
    let in_ems = |letter: char| match letter {
        '.' | ',' | ':' | ' ' | 'i' | 'j' | 'l' | 't' | 'f' | 'I' => 0.278,
        '×' => 0.584,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.0,
        '0'..='9' | 'a'..='z' | '_' | '-' | '–' => 0.556,
        'Ø' | ' '..='~' => 0.778,
        _ => 1.0,
    };
    text.chars().map(in_ems).sum::<f64>() * height / CAP_HEIGHT
}
