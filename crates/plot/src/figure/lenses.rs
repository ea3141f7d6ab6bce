//! A row of close-ups, one for each layer point, in a variable such as (x − c)/ε.

use crate::axis::XAxis;
use crate::frame::PlotArea;
use crate::numbers::{extent, padded, share, shares};
use crate::sample::Lens;
use crate::scene::{Align, text_width};
use crate::theme::Colour;
use crate::ticks::{self, Tick, number, widest_label};
use crate::{Scene, Slice};

const LEAST_WIDTH: f64 = 105.0;
const LEAST_HEIGHT_FOR_MORE_TICKS: f64 = 110.0;
/// A lens does not magnify u by more than this, or round-off would pass for a layer.
const MAGNIFICATION: f64 = 50.0;
/// A sample this near to an interface, as a share of the lens, may be of either side.
const SAME_PLACE: f64 = 1e-9;

impl Slice {
    /// Where not all lenses fit, those nearest to the pointer's `position` are shown, or else the tallest layers.
    pub(super) fn lenses(&self, scene: &mut Scene, row: PlotArea, position: Option<f64>) {
        let count = self.lenses.len().min((row.width / LEAST_WIDTH) as usize).max(1);
        let rank = |&index: &usize| {
            let [low, high] = extent(self.lenses[index].values.iter());
            position
                .map_or(low - high, |position| (self.axis.position(self.lenses[index].point.into()) - position).abs())
        };
        let mut shown: Vec<usize> = (0..self.lenses.len()).collect();
        layerlab_sort::sort_by_number(&mut shown, rank);
        shown.truncate(count);
        layerlab_sort::sort_by(&mut shown, Ord::cmp);
        let [low, high] = padded(extent(self.values.iter()), 0.0);
        let width = row.width / count as f64;
        for (place, index) in shown.into_iter().enumerate() {
            let frame = PlotArea { left: row.left + place as f64 * width, width, ..row };
            self.lenses[index].draw(scene, frame, self.colour(scene.theme), &self.axis, (high - low) / MAGNIFICATION);
        }
    }
}

impl Lens {
    fn draw(&self, scene: &mut Scene, cell: PlotArea, colour: Colour, axis: &XAxis, least_range: f64) {
        let [low, high] = extent(self.values.iter().chain(self.pinned.iter()));
        let spare = 0.5 * (least_range - (high - low)).max(0.0);
        let range = padded([low - spare, high + spare], 0.15);
        let mut u_ticks = ticks::linear(range, 2.2);
        // One alone gives no scale.
        if u_ticks.len() < 2 {
            u_ticks = ticks::linear(range, 4.4);
        }
        if u_ticks.len() > 2 && cell.height < LEAST_HEIGHT_FOR_MORE_TICKS {
            u_ticks.drain(1..u_ticks.len() - 1);
        }
        let margin = (widest_label(&u_ticks) + 12.0).clamp(36.0, 0.5 * cell.width);
        let frame = PlotArea {
            left: cell.left + margin,
            top: cell.top + 17.0,
            width: cell.width - margin - 2.0,
            height: cell.height - 39.0,
        };

        let (point, [x, _]) = (self.point, &axis.variables);
        let variable = if point == 0.0 {
            format!("{x}/{}", self.unit)
        } else {
            format!(
                "({x} {} {})/{}",
                if point < 0.0 { '+' } else { '−' },
                number(point.abs(), axis.digits()),
                self.unit
            )
        };
        let title = if cell.width > text_width(&format!("lens in ({x} − 0.0)/{}", self.unit)) + 24.0 {
            format!("lens in {variable}")
        } else {
            variable
        };
        scene.text(&title, [frame.left + 0.5 * frame.width, cell.top + 7.0], Align::Centre, scene.theme.ink);
        frame.band(scene, [0.0, 1.0], scene.theme.layer);
        frame.y_axis(scene, &u_ticks, "");
        let tick = |z: f64| Tick { position: share(self.reach, z), label: number(z, 2) };
        frame.x_axis(scene, &ticks::fitting([0.0, self.reach[0], self.reach[1]].map(tick), frame.width));
        for &z in self.nodes.iter() {
            let [x, y] = frame.at(share(self.reach, z), 0.0);
            scene.line([[x, y], [x, y - 4.0]], colour, 1.0);
        }
        let curve = |values: &[f64]| {
            shares(self.values.len() - 1).zip(values).map(|(x, &u)| [x, share(range, u)]).collect::<Vec<_>>()
        };
        frame.dashed(scene, curve(&self.pinned), scene.theme.series(1), 1.8, 5.0);
        let mut points = curve(&self.values);
        if !self.limits.is_empty() {
            let middle = share(self.reach, 0.0);
            points.retain(|[x, _]| (x - middle).abs() > SAME_PLACE);
            let index = points.partition_point(|&[x, _]| x < middle);
            points.splice(index..index, self.limits.iter().map(|&u| [middle, share(range, u)]));
        }
        frame.jumping_curve(scene, &points, colour, 1.8);
    }
}
