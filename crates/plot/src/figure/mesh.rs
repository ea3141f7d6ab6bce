//! Nodes, transition points, cell widths and the weight, on one logarithmic scale.

use super::key::{CurveKey, KeyEntry, Swatch};
use super::{LEFT, RIGHT, domain_frame, draw_x_axis};
use crate::axis::Unit;
use crate::frame::PlotArea;
use crate::numbers::{extent, share};
use crate::scene::{Align, text_width};
use crate::theme::Theme;
use crate::{MeshView, Paper, Scene, ticks};

/// The height of the comb of nodes under the curves.
const COMB: f64 = 14.0;
/// More transition points than this would hide the curves, so none is drawn.
const MOST_TRANSITIONS: usize = 32;

impl MeshView {
    /// Draws the cell widths and 1/β over x, above a comb of the nodes.
    pub fn draw(&self, paper: Paper) -> Scene {
        let mut scene = Scene::new(paper);
        let theme = scene.theme;
        let key = CurveKey::new(self.key(theme), LEFT, paper.width);
        let outer = domain_frame(PlotArea::inside(&scene, [LEFT, key.height(), RIGHT, 24.0]), self.has_beyond);
        let frame = PlotArea { height: (outer.height - COMB).max(5.0), ..outer };
        // 1/β runs from ε to 1 as the widths do, so the two can share an axis.
        let thinness: Vec<f64> = self.weight.values.iter().map(|beta| beta.recip()).collect();
        let unit = self.axis.least_unit();
        let [low, high] =
            extent(self.widths.iter().chain(&thinness).chain(unit.iter().map(|unit| &unit.length))).map(f64::log10);
        let margin = (0.08 * (high - low)).max(0.35);
        let range = [low - margin, high + margin];
        let height = |value: f64| share(range, value.log10());

        draw_x_axis(&mut scene, outer, &self.axis);
        let ticks = ticks::logarithmic(range, frame.height / 26.0);
        frame.y_grid(&mut scene, &ticks);
        frame.y_axis(&mut scene, &ticks, "width");
        if let Some(Unit { length, name }) = &unit {
            let level = height(*length);
            frame.dashed(&mut scene, [[0.0, level], [1.0, level]], theme.muted, 1.0, 2.5);
            // A number needs no label, as the axis tells it.
            if name.contains('ε') {
                let left = (frame.right() + 4.0).min(paper.width - text_width(name));
                scene.label(name, [left, frame.at(1.0, level)[1]], Align::Left);
            }
        }

        if self.shows_transitions() {
            for &x in self.transitions.iter() {
                outer.dashed(&mut scene, [[x, 0.0], [x, 1.0]], theme.series(1), 1.0, 4.0);
            }
        }
        let mut last = f64::MIN;
        for [x, y] in self.nodes.iter().chain(&[1.0]).map(|&x| outer.at(x, 0.0)) {
            if x - last > 0.4 {
                scene.line([[x, y], [x, y - COMB + 4.0]], theme.series(0), 0.8);
                last = x;
            }
        }
        frame.curve(
            &mut scene,
            self.weight.positions.iter().zip(&thinness).map(|(&x, &value)| [x, height(value)]),
            theme.series(3),
            1.5,
        );
        let ends = self.nodes.iter().skip(1).chain(&[1.0]);
        let stairs = self
            .nodes
            .iter()
            .zip(ends)
            .zip(self.widths.iter())
            .flat_map(|((&from, &to), &width)| [[from, height(width)], [to, height(width)]]);
        frame.curve(&mut scene, stairs, theme.series(0), 1.8);

        key.draw(&mut scene);
        scene
    }

    fn shows_transitions(&self) -> bool {
        (1..=MOST_TRANSITIONS).contains(&self.transitions.len())
    }

    fn key(&self, theme: Theme) -> Vec<KeyEntry> {
        let name = match &self.chosen {
            Some(chosen) => chosen,
            None if self.fell_back => "cell width: uniform, as the layers are wide",
            None => "cell width",
        };
        let mut entries = vec![KeyEntry::new(name, theme.series(0), Swatch::Line)];
        if self.axis.is_stretched && self.axis.bands().next().is_some() {
            entries.push(KeyEntry::new("stretched", theme.series(4), Swatch::Band));
        }
        if self.shows_transitions() {
            entries.push(KeyEntry::new("transition point", theme.series(1), Swatch::Dashes(4.0)));
        }
        if !self.weight.values.is_empty() {
            entries.push(KeyEntry::new("1/β", theme.series(3), Swatch::Line));
        }
        entries
    }
}
