//! Fields seen from above: the solution, and the error with its shares.

use super::{BELOW_TITLE, draw_x_axis, draw_x_title};
use crate::frame::PlotArea;
use crate::numbers::share;
use crate::sample::RowVariable;
use crate::scene::Align;
use crate::theme::Palette;
use crate::ticks::{self, Tick, widest_label};
use crate::{ErrorField, Paper, SampledField, Scene};
use layerlab_solver::Share;
use plotters::style::{Color, WHITE};

const MAX_PIXELS: f64 = 600e3;
/// The smooth part and the layers with the largest shares have a bar each.
const BARS: usize = 6;

/// For each of `count` pixels, the sample before its centre and the way from there to the next.
fn neighbours(samples: &[f64], count: usize) -> Vec<(usize, f32)> {
    let locate = |centre: f64| {
        let before = samples.partition_point(|&sample| sample <= centre).clamp(1, samples.len() - 1) - 1;
        (before, share([samples[before], samples[before + 1]], centre).clamp(0.0, 1.0) as f32)
    };
    (0..count).map(|pixel| locate((pixel as f64 + 0.5) / count as f64)).collect()
}

impl SampledField {
    /// Draws U as colours over x and t. A line marks the time `t`, or that ε.
    pub fn heat_map(&self, paper: Paper, t: Option<f64>) -> Scene {
        let mut scene = Scene::new(paper);
        let frame = self.paint(
            &mut scene,
            0.0,
            &Palette::values(),
            &ticks::linear(self.range, paper.height / 60.0),
            &self.unknown,
        );
        if let Some(row) = t.and_then(|t| self.depth.share_of(t))
            && row < 1.0
        {
            scene.line([frame.at(0.0, row), frame.at(1.0, row)], WHITE.to_rgba(), 1.5);
        }
        scene
    }

    /// Draws the map with its axes and colour bar, and leaves `spare` free on the right.
    fn paint(&self, scene: &mut Scene, spare: f64, palette: &Palette, colour_ticks: &[Tick], name: &str) -> PlotArea {
        let t_ticks = self.depth.ticks(scene.paper.height / 60.0);
        let frame = PlotArea::inside(
            scene,
            [widest_label(&t_ticks) + 28.0, 26.0, spare + widest_label(colour_ticks).max(26.0) + 36.0, BELOW_TITLE],
        );
        let density = scene.paper.density.min((MAX_PIXELS / (frame.width * frame.height)).sqrt());
        let size = [frame.width, frame.height].map(|length| (length * density).ceil() as usize);
        let columns = neighbours(&self.columns, size[0]);
        let width = self.columns.len();
        let mut pixels = Vec::with_capacity(size[0] * size[1]);
        let mut line = vec![0.0_f32; width];
        for (row, up) in neighbours(&self.rows, size[1]).into_iter().rev() {
            let (below, above) = self.values[row * width..].split_at(width);
            for (value, (a, b)) in line.iter_mut().zip(below.iter().zip(above)) {
                *value = share(self.range, a + f64::from(up) * (b - a)) as f32;
            }
            let colours = columns
                .iter()
                .map(|&(column, along)| palette.at(line[column] + along * (line[column + 1] - line[column])));
            pixels.extend(colours.map(|[red, green, blue]| [red, green, blue, 255]));
        }
        frame.image(scene, size, pixels);
        frame.x_axis(scene, &self.axis.ticks(frame.width));
        draw_x_title(scene, frame, &self.axis);
        frame.y_axis(scene, &t_ticks, self.depth_name());
        PlotArea { left: frame.right() + 12.0, width: 10.0, ..frame }.colour_bar(scene, palette, colour_ticks, name);
        frame
    }
}

impl ErrorField {
    /// Draws the error as a map, or as a curve for a stationary problem, with bars for the shares of the layers.
    pub fn draw(&self, paper: Paper) -> Scene {
        let mut scene = Scene::new(paper);
        let field = &self.field;
        let spare = (0.2 * paper.width).clamp(88.0, 150.0);
        let ticks = ticks::logarithmic(field.range, paper.height / 45.0);
        if field.depth != RowVariable::Nothing {
            field.paint(&mut scene, spare, &Palette::errors(), &ticks, "|u − U|");
        } else {
            let frame = PlotArea::inside(&scene, [widest_label(&ticks) + 28.0, 14.0, spare + 16.0, BELOW_TITLE]);
            draw_x_axis(&mut scene, frame, &field.axis);
            draw_x_title(&mut scene, frame, &field.axis);
            frame.y_grid(&mut scene, &ticks);
            frame.y_axis(&mut scene, &ticks, "|u − U|");
            let curve =
                field.columns.iter().zip(field.values.iter()).map(|(&x, &error)| [x, share(field.range, error)]);
            let colour = scene.theme.series(1);
            frame.curve(&mut scene, curve, colour, 1.2);
        }
        let bars = PlotArea::inside(&scene, [paper.width - spare + 4.0, 26.0, 8.0, 20.0]);
        self.bars(&mut scene, bars);
        scene
    }

    fn bars(&self, scene: &mut Scene, frame: PlotArea) {
        let size = |share: &Share| if self.has_triple_norm { share.triple } else { share.l2 };
        let mut sizes: Vec<f64> = self.shares.iter().map(size).collect();
        layerlab_sort::sort(&mut sizes);
        sizes.reverse();
        let count = sizes.len().min(BARS).min(((frame.height - 14.0) / 30.0) as usize).max(1);
        let largest = self.shares.iter().filter(|share| size(share) >= sizes[count - 1]).take(count);
        scene.text("share of", [frame.left, frame.top - 14.0], Align::Left, scene.theme.ink);
        let norm = if self.has_triple_norm { "triple norm²" } else { "L² norm²" };
        scene.text(norm, [frame.left, frame.top], Align::Left, scene.theme.ink);
        let pitch = ((frame.height - 14.0) / count as f64).min(44.0);
        for (index, share) in largest.enumerate() {
            let y = frame.top + 22.0 + pitch * index as f64;
            let length = frame.width - 36.0;
            scene.label(&self.name(share), [frame.left, y], Align::Left);
            scene.rectangle([frame.left, y + 9.0], [frame.left + length, y + 17.0], scene.theme.grid);
            scene.rectangle(
                [frame.left, y + 9.0],
                [frame.left + length * size(share), y + 17.0],
                scene.theme.series(1),
            );
            scene.text(
                &format!("{:.0}%", 100.0 * size(share)),
                [frame.right(), y + 13.5],
                Align::Right,
                scene.theme.ink,
            );
        }
    }
}
