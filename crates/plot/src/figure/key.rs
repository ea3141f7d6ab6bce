//! The legend above the slice and the mesh. It takes as many lines as it needs.

use crate::Scene;
use crate::scene::{Align, text_width};
use crate::theme::Colour;

const LINE: f64 = 15.0;
/// From an entry's start to its name, and from the name's end to the next entry.
const INDENT: f64 = 21.0;
const GAP: f64 = 9.0;

pub(super) enum Swatch {
    Line,
    /// With this length.
    Dashes(f64),
    Band,
}

pub(super) struct KeyEntry {
    pub name: String,
    pub colour: Colour,
    pub sample: Swatch,
}

impl KeyEntry {
    pub fn new(name: &str, colour: Colour, sample: Swatch) -> Self {
        Self { name: name.into(), colour, sample }
    }

    fn width(&self) -> f64 {
        INDENT + text_width(&self.name) + GAP
    }
}

pub(super) struct CurveKey {
    /// Each with its left edge and its line.
    placed: Vec<(KeyEntry, f64, f64)>,
}

impl CurveKey {
    /// It starts at `left` where one line then holds it, and else at the paper's edge.
    pub fn new(entries: Vec<KeyEntry>, left: f64, paper_width: f64) -> Self {
        let left = if left + entries.iter().map(KeyEntry::width).sum::<f64>() <= paper_width { left } else { 10.0 };
        let mut placed = Vec::new();
        let mut x = left;
        let mut line = 0.0;
        for entry in entries {
            let width = entry.width();
            if x > left && x + width > paper_width + GAP {
                x = left;
                line += 1.0;
            }
            placed.push((entry, x, line));
            x += width;
        }
        Self { placed }
    }

    /// The margin above the figure that it needs.
    pub fn height(&self) -> f64 {
        22.0 + LINE * self.placed.last().map_or(0.0, |&(_, _, line)| line)
    }

    pub fn draw(&self, scene: &mut Scene) {
        for &(KeyEntry { ref name, colour, ref sample }, x, line) in &self.placed {
            let y = 10.0 + LINE * line;
            match *sample {
                Swatch::Line => scene.line([[x, y], [x + 16.0, y]], colour, 2.0),
                Swatch::Dashes(dash) => scene.dashed(&[[x, y], [x + 16.0, y]], colour, 2.0, dash),
                Swatch::Band => scene.rectangle([x, y - 5.0], [x + 16.0, y + 5.0], scene.theme.layer),
            }
            scene.text(name, [x + INDENT, y], Align::Left, colour);
        }
    }
}
