//! U(·, t) with its history, its shifted copy and the lenses.

use super::key::{CurveKey, KeyEntry, Swatch};
use super::{LEFT, RIGHT, domain_frame, draw_x_axis};
use crate::frame::PlotArea;
use crate::numbers::{extent, padded, share, shares};
use crate::sample::Beyond;
use crate::scene::{Align, Xy};
use crate::theme::{Colour, Theme};
use crate::ticks::{self, Tick, number};
use crate::{Paper, Scene, Slice};
use layerlab_setup::held_text;
use layerlab_solver::Point;
use plotters::style::Color;

/// Below this height there is no room for lenses.
const LEAST_HEIGHT_WITH_LENSES: f64 = 210.0;
/// In pixels: an error below this hides behind the curve.
const LEAST_BAND: f64 = 1.5;
const BAND_OPACITY: f64 = 0.2;
/// Of the distance from a layer point.
const READ_OUT_DIGITS: usize = 6;

/// An unknown keeps its colour whichever is chosen. That of the pinned solution is left out, and the last have dashes.
fn style(theme: Theme, unknown: usize) -> (Colour, Option<f64>) {
    const COLOURS: [usize; 5] = [0, 3, 4, 2, 5];
    (theme.series(COLOURS[unknown % COLOURS.len()]), (unknown >= COLOURS.len()).then_some(4.0))
}

impl Slice {
    /// That of the chosen unknown.
    pub(super) fn colour(&self, theme: Theme) -> Colour {
        style(theme, self.index).0
    }

    /// Draws U over x, and the lenses where there is room. The u axis covers at least `range`, so that it stands
    /// still while t moves. `pointer` is the distance of the read-out from the left edge.
    pub fn draw(&self, paper: Paper, range: [f64; 2], pointer: Option<f64>) -> Scene {
        let mut scene = Scene::new(paper);
        let theme = scene.theme;
        let has_lenses = paper.height >= LEAST_HEIGHT_WITH_LENSES && !self.lenses.is_empty();
        let lens_height = if has_lenses { (0.29 * paper.height).min(150.0) } else { 0.0 };
        // With room for the band's words, so that the figure stands still when an estimate comes.
        let top = CurveKey::new(self.key(theme, true), LEFT, paper.width).height();
        let whole = PlotArea::inside(&scene, [LEFT, top, RIGHT, 24.0 + lens_height]);
        let frame = domain_frame(whole, self.beyond.each_ref().map(Option::is_some));
        let mut shown = vec![&range[..], &self.values, &self.pinned, &self.ghost];
        shown.extend(self.others.iter().map(|other| &other.values[..]));
        // The shifted copy holds what lies beyond.
        if self.ghost.is_empty() {
            shown.extend(self.beyond.iter().flatten().map(|beyond| &beyond.values[..]));
        }
        let range = padded(extent(shown.into_iter().flatten()), 0.06);

        draw_x_axis(&mut scene, frame, &self.axis);
        let u_ticks = ticks::linear(range, whole.height / 40.0);
        whole.y_grid(&mut scene, &u_ticks);
        whole.y_axis(&mut scene, &u_ticks, if self.others.is_empty() { &self.unknown } else { "" });
        let strips = [
            (PlotArea { width: frame.left - whole.left, ..whole }, 0.0),
            (PlotArea { left: frame.right(), width: whole.right() - frame.right(), ..whole }, 1.0),
        ];
        for (beyond, (strip, position)) in self.beyond.iter().zip(strips) {
            let Some(Beyond { far, values }) = beyond else { continue };
            strip.band(&mut scene, [0.0, 1.0], theme.grid.mix(0.5));
            strip.x_axis(&mut scene, &[Tick { position, label: number(*far, 3) }]);
            strip.curve(
                &mut scene,
                shares(values.len() - 1).zip(values.iter()).map(|(x, &u)| [x, share(range, u)]),
                theme.series(2),
                2.0,
            );
        }
        let curve =
            |values: &[f64]| self.positions.iter().zip(values).map(|(&x, &u)| [x, share(range, u)]).collect::<Vec<_>>();
        let has_band = self.band(&mut scene, frame, range);
        frame.dashed(&mut scene, curve(&self.ghost), theme.muted, 1.2, 2.5);
        frame.dashed(&mut scene, curve(&self.pinned), theme.series(1), 2.0, 6.0);
        for other in &self.others {
            match style(theme, other.index) {
                (colour, Some(dash)) => frame.dashed(&mut scene, curve(&other.values), colour, 1.5, dash),
                (colour, None) => self.trace(&mut scene, frame, &curve(&other.values), colour, 1.5),
            }
        }
        self.trace(&mut scene, frame, &curve(&self.values), self.colour(theme), 2.0);
        let nodes_fit = 5.0 * (self.nodes.positions.len() as f64) < frame.width;
        if nodes_fit {
            for (&x, &u) in self.nodes.positions.iter().zip(self.nodes.values.iter()) {
                scene.marker(frame.at(x, share(range, u)), 0, 2.1, self.colour(theme), true);
            }
        }

        let position = pointer.map(|x| ((x - frame.left) / frame.width).clamp(0.0, 1.0));
        match position {
            Some(position) => self.read_out(&mut scene, frame, range, position),
            None => CurveKey::new(self.key(theme, has_band), LEFT, paper.width).draw(&mut scene),
        }
        if lens_height > 0.0 {
            let row = PlotArea {
                left: 10.0,
                width: paper.width - 10.0 - RIGHT,
                top: whole.bottom() + 28.0,
                height: lens_height - 4.0,
            };
            self.lenses(&mut scene, row, position);
        }
        scene
    }

    /// Without an interface it has no jump, though a layer may be too thin for its positions to differ.
    pub(super) fn trace(&self, scene: &mut Scene, frame: PlotArea, points: &[Xy], colour: Colour, width: f64) {
        if self.axis.interfaces.is_empty() {
            frame.curve(scene, points.iter().copied(), colour, width);
        } else {
            frame.jumping_curve(scene, points, colour, width);
        }
    }

    /// Draws U ± its error, where that is known and wider than the curve. Says whether it did.
    fn band(&self, scene: &mut Scene, frame: PlotArea, range: [f64; 2]) -> bool {
        let errors = &self.errors[0];
        let is_visible = |error: &f64| error.is_finite() && error / (range[1] - range[0]) * frame.height > LEAST_BAND;
        if !errors.iter().any(is_visible) {
            return false;
        }
        let edge = |index: usize, side: f64| {
            let reach = if errors[index].is_finite() { side * errors[index] } else { 0.0 };
            frame.at(self.positions[index], share(range, self.values[index] + reach).clamp(0.0, 1.0))
        };
        let upper = (0..errors.len()).map(|index| edge(index, 1.0));
        let lower = (0..errors.len()).rev().map(|index| edge(index, -1.0));
        scene.polygon(upper.chain(lower).collect::<Vec<_>>(), self.colour(scene.theme).mix(BAND_OPACITY));
        true
    }

    fn key(&self, theme: Theme, has_band: bool) -> Vec<KeyEntry> {
        let (u, [x, _]) = (&self.unknown, &self.axis.variables);
        let mut name = self.t.map_or(format!("{u}({x})"), |t| format!("{u}({x}, {})", number(t, 3)));
        if has_band {
            name += " ± error";
        }
        name += &self.constants_text();
        if let Some([own, _]) = &self.names {
            name += &format!(", {own}");
        }
        let reach = |beyond: &Beyond, end: f64| number((beyond.far - end).abs(), 3);
        let ends = self.axis.ends();
        let (shifted, beyond) = match &self.beyond {
            [Some(left), None] => (format!("{u}({x} − {})", reach(left, ends[0])), "history"),
            [_, Some(right)] => (format!("{u}({x} + {})", reach(right, ends[1])), "beyond the ends"),
            [None, None] => (String::new(), ""),
        };
        let mut entries = vec![KeyEntry::new(&name, self.colour(theme), Swatch::Line)];
        for other in &self.others {
            let (colour, dash) = style(theme, other.index);
            entries.push(KeyEntry::new(&other.name, colour, dash.map_or(Swatch::Line, Swatch::Dashes)));
        }
        if !self.pinned.is_empty() {
            let name = self.names.as_ref().map_or("pinned", |[_, pinned]| pinned);
            entries.push(KeyEntry::new(&self.with_pinned_time(name), theme.series(1), Swatch::Dashes(6.0)));
        }
        if self.has_layer() {
            let when = if self.is_before_layers { " at the end time" } else { "" };
            let name = format!("layer{when}{}", if self.axis.is_stretched { ", stretched" } else { "" });
            entries.push(KeyEntry::new(&name, theme.series(4), Swatch::Band));
        }
        if !self.ghost.is_empty() {
            entries.push(KeyEntry::new(&shifted, theme.muted, Swatch::Dashes(2.5)));
        }
        if self.beyond.iter().any(Option::is_some) {
            entries.push(KeyEntry::new(beyond, theme.series(2), Swatch::Line));
        }
        entries
    }

    fn place(&self, index: usize) -> Point {
        Point::new(self.anchors[index], self.offsets[index])
    }

    /// How far `values` change within the rounding of the read-out's place.
    fn blur(&self, values: &[f64], index: usize) -> f64 {
        let slope = |other: usize| (values[other] - values[index]) / self.place(other).distance_from(self.place(index));
        let neighbours = [index.saturating_sub(1), (index + 1).min(values.len() - 1)];
        let steepest =
            neighbours.map(slope).into_iter().map(f64::abs).filter(|own| own.is_finite()).fold(0.0, f64::max);
        steepest * 0.5 * self.offsets[index].abs() * 0.1_f64.powi(READ_OUT_DIGITS as i32 - 1)
    }

    /// Shows the sample nearest to `position`, so that the value is a computed one and not interpolated.
    fn read_out(&self, scene: &mut Scene, frame: PlotArea, range: [f64; 2], position: f64) {
        let distance = |index: &usize| (self.positions[*index] - position).abs();
        let Some(index) = (0..self.positions.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))) else { return };
        let x = self.positions[index];
        let u = self.values[index];
        scene.line([frame.at(x, 0.0), frame.at(x, 1.0)], scene.theme.muted, 1.0);
        scene.marker(frame.at(x, share(range, u)), 0, 4.0, scene.theme.ink, true);
        // A value has no more digits than the rounding of its place leaves.
        let digits = |curve: usize, value: f64| {
            let blur = self.blur([&self.values, &self.pinned][curve], index);
            match self.errors[curve].get(index) {
                Some(&error) => held_text(value, error.max(blur)).replace('-', "−"),
                None => number(value, READ_OUT_DIGITS - 1),
            }
        };
        let place = self.axis.name_with_digits(self.place(index), READ_OUT_DIGITS);
        let mut text = format!("{} = {place}    {} = {}", self.axis.variables[0], self.unknown, digits(0, u));
        if let Some(&pinned) = self.pinned.get(index)
            && pinned.is_finite()
        {
            text += &format!("    pinned = {}", digits(1, pinned));
        }
        scene.text(&text, [LEFT, 10.0], Align::Left, scene.theme.ink);
    }
}

#[cfg(test)]
mod tests {
    use crate::scene::Primitive;
    use crate::{Options, Paper, Slice};
    use layerlab_setup::Setup;

    #[test]
    fn the_value_of_the_read_out_is_that_at_its_place_to_its_last_digit() {
        let model =
            Setup::from_toml("[problem]\nequation = \"-eps^2*u'' + u = 1\"\neps = 1e-8").unwrap().resolve().unwrap();
        let answer = model.answer(0.0).unwrap();
        let solution = answer.solution().unwrap();
        let mut slice = Slice::of(&solution, None, 0.0, &Options::default()).unwrap();
        slice.set_estimates(&answer.estimate, None);
        for pointer in (60..700).step_by(7) {
            let scene = slice.draw(Paper::figure(), [0.0, 1.0], Some(pointer.into()));
            let read_out = scene.shapes.iter().find_map(|shape| match shape {
                Primitive::Text { text, .. } => text.strip_prefix("x = ")?.split_once("    u = "),
                _ => None,
            });
            let (x, u) = read_out.unwrap();
            let Some((_, decimals)) = u.split_once('.').filter(|_| !u.contains('e')) else { continue };
            let truth = solution.value(model.point(x).unwrap(), 0.0).unwrap();
            assert!((u.parse::<f64>().unwrap() - truth).abs() <= 0.1_f64.powi(decimals.len() as i32), "u({x}) = {u}");
        }
    }
}
