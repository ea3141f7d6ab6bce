//! A figure as a list of shapes. Coordinates are CSS pixels, from the top left.

use crate::theme::{Colour, Theme};
use plotters::style::text_anchor::HPos;

pub(crate) type Xy = [f64; 2];
pub(crate) const TEXT: f64 = 12.0;

/// What a figure is drawn on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Paper {
    /// In CSS pixels.
    pub width: f64,
    /// In CSS pixels.
    pub height: f64,
    /// The pixels of an image for each unit of length.
    pub density: f64,
    /// Whether to draw light on dark.
    pub is_dark: bool,
    /// Whether a figure may trade sharpness for speed.
    pub is_draft: bool,
}

impl Paper {
    /// A light paper of this size, with two pixels of an image for each unit.
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, density: 2.0, is_dark: false, is_draft: false }
    }

    /// The size at which a figure is exported: 720 × 440.
    pub fn figure() -> Self {
        Self::new(720.0, 440.0)
    }

    /// The size at which the mesh is exported: 720 × 260.
    pub fn strip() -> Self {
        Self::new(720.0, 260.0)
    }
}

/// Pixels, and the rectangle that they fill.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Image {
    /// Left, top, width and height.
    pub place: [f64; 4],
    /// The pixels in each row.
    pub columns: usize,
    /// The number of rows; the first is at the top.
    pub rows: usize,
    /// RGBA, row by row.
    pub pixels: Vec<[u8; 4]>,
}

#[derive(Clone, Debug)]
pub(crate) enum Primitive {
    Line { points: Vec<Xy>, colour: Colour, width: f64 },
    Polygon { points: Vec<Xy>, colour: Colour },
    Text { text: String, at: Xy, align: Align, colour: Colour },
    Image(Image),
}

/// Text is always centred on its line's height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, reading upwards.
    Upright,
}

impl Align {
    pub fn horizontal(self) -> HPos {
        match self {
            Self::Left => HPos::Left,
            Self::Right => HPos::Right,
            Self::Centre | Self::Upright => HPos::Center,
        }
    }
}

/// A finished figure. [`Self::svg`] writes it to a file, and [`Self::render`] puts it on any plotters backend.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) paper: Paper,
    pub(crate) theme: Theme,
    pub(crate) shapes: Vec<Primitive>,
}

/// A marker, as a regular polygon.
#[derive(Clone, Copy)]
struct MarkerShape {
    corners: u8,
    /// From a corner at the top, in sides.
    turn: f64,
    /// Of the radius, so that all markers look alike in size.
    stretch: f64,
}

/// Their number shares no factor with that of the colours, so 90 series differ in one or the other.
const OUTLINES: [MarkerShape; 9] = [
    MarkerShape { corners: 16, turn: 0.0, stretch: 1.0 },
    MarkerShape { corners: 4, turn: 0.5, stretch: 1.25 },
    MarkerShape { corners: 3, turn: 0.0, stretch: 1.4 },
    MarkerShape { corners: 4, turn: 0.0, stretch: 1.3 },
    MarkerShape { corners: 3, turn: 0.5, stretch: 1.4 },
    MarkerShape { corners: 5, turn: 0.0, stretch: 1.2 },
    MarkerShape { corners: 3, turn: 0.75, stretch: 1.4 },
    MarkerShape { corners: 3, turn: 0.25, stretch: 1.4 },
    MarkerShape { corners: STAR, turn: 0.0, stretch: 1.7 },
];
/// Every other corner of this outline is drawn in.
const STAR: u8 = 10;

/// An estimate, since a worker and an SVG have no means to measure text.
pub(crate) fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if " .,il⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c) { 0.42 } else { 0.64 }).sum::<f64>() * TEXT
}

impl Scene {
    pub(crate) fn new(paper: Paper) -> Self {
        let mut scene = Self { paper, theme: Theme::new(paper.is_dark), shapes: Vec::new() };
        scene.rectangle([-1.0, -1.0], [paper.width + 1.0, paper.height + 1.0], scene.theme.background);
        scene
    }

    pub(crate) fn line(&mut self, points: impl Into<Vec<Xy>>, colour: Colour, width: f64) {
        self.shapes.push(Primitive::Line { points: points.into(), colour, width });
    }

    /// A line of dashes and gaps, each `dash` long. plotters' backends have no dashes.
    pub(crate) fn dashed(&mut self, points: &[Xy], colour: Colour, width: f64, dash: f64) {
        let mut piece = match points.first() {
            Some(&first) => vec![first],
            None => Vec::new(),
        };
        // What is left of the current dash or gap.
        let mut left = dash;
        let mut is_drawn = true;
        for pair in points.windows(2) {
            let mut from = pair[0];
            let to = pair[1];
            let mut length = (to[0] - from[0]).hypot(to[1] - from[1]);
            while length > left {
                from = between(from, to, left / length);
                piece.push(from);
                let finished = std::mem::replace(&mut piece, vec![from]);
                if is_drawn {
                    self.line(finished, colour, width);
                }
                length -= left;
                left = dash;
                is_drawn = !is_drawn;
            }
            left -= length;
            piece.push(to);
        }
        if is_drawn {
            self.line(piece, colour, width);
        }
    }

    pub(crate) fn polygon(&mut self, points: impl Into<Vec<Xy>>, colour: Colour) {
        self.shapes.push(Primitive::Polygon { points: points.into(), colour });
    }

    pub(crate) fn rectangle(&mut self, [left, top]: Xy, [right, bottom]: Xy, colour: Colour) {
        self.polygon([[left, top], [right, top], [right, bottom], [left, bottom]], colour);
    }

    pub(crate) fn text(&mut self, text: &str, at: Xy, align: Align, colour: Colour) {
        self.shapes.push(Primitive::Text { text: text.into(), at, align, colour });
    }

    /// Text in the colour of the axes.
    pub(crate) fn label(&mut self, text: &str, at: Xy, align: Align) {
        self.text(text, at, align, self.theme.muted);
    }

    /// The marker of a series: a disc, square, triangle, diamond, and so on.
    pub(crate) fn marker(&mut self, centre: Xy, style: usize, radius: f64, colour: Colour, is_filled: bool) {
        let MarkerShape { corners, turn, stretch } = OUTLINES[style % OUTLINES.len()];
        let corner = |i: u8| {
            let (sin, cos) = (std::f64::consts::TAU * (f64::from(i) + turn) / f64::from(corners)).sin_cos();
            let reach = stretch * radius * if corners == STAR && i % 2 == 1 { 0.42 } else { 1.0 };
            [centre[0] + reach * sin, centre[1] - reach * cos]
        };
        let outline: Vec<Xy> = (0..=corners + 1).map(corner).collect();
        if is_filled { self.polygon(&outline[..usize::from(corners)], colour) } else { self.line(outline, colour, 1.2) }
    }

    /// Draws `other` on top, with its top left corner at `[x, y]`.
    pub fn add(&mut self, other: Self, [x, y]: [f64; 2]) {
        let moved = |point: &mut Xy| *point = [point[0] + x, point[1] + y];
        for mut shape in other.shapes {
            match &mut shape {
                Primitive::Line { points, .. } | Primitive::Polygon { points, .. } => {
                    for point in points {
                        moved(point);
                    }
                }
                Primitive::Text { at, .. } => moved(at),
                Primitive::Image(Image { place, .. }) => {
                    place[0] += x;
                    place[1] += y;
                }
            }
            self.shapes.push(shape);
        }
        self.paper.width = self.paper.width.max(x + other.paper.width);
        self.paper.height = self.paper.height.max(y + other.paper.height);
    }
}

pub(crate) fn between(from: Xy, to: Xy, share: f64) -> Xy {
    [0, 1].map(|i| from[i] + share * (to[i] - from[i]))
}
