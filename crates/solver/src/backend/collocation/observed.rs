//! The layers of a collocated solution. At the origins they come from the frozen modes; in between, from where the solution
//! is steep.

use super::cells::Cells;
use super::compiled::CompiledSystem;
use super::cut::trusted;
use super::jacobian::CollocationJacobian;
use super::piecewise::Piecewise;
use super::system::Collocation;
use super::trajectory::Trajectory;
use crate::backend::scales;
use crate::layers::SIMILAR_WIDTHS;
use crate::model::Model;
use crate::numerics::{C64, greatest, grid, modulus, rounded, series_at};
use crate::{Layer, Point, Side, Strength, Survey};

/// A layer is at most this share of the part where something happens.
const THIN: f64 = 0.125;
const THIN_INSIDE: f64 = 0.02;
/// A width follows ε if its power is above this.
const LEAST_POWER: f64 = 0.1;
/// It is strong where u changes by this share across it, and weak where a derivative does.
const STRONG: f64 = 0.02;
const STRONG_INSIDE: f64 = 0.1;
/// Within so many widths, two places are those of one layer.
const SAME_PLACE: f64 = 4.0;
/// A layer inside is so many times as steep as u is on average over that many widths to either side.
const ISOLATED: f64 = 6.0;
const SURROUNDINGS: f64 = 20.0;
const MOST_INSIDE: usize = 32;
/// Each cell is sampled so many times.
const SAMPLES: usize = 8;
/// Towards an infinite end, all but this share of what u does lies within the window.
const LEFT_OUT: f64 = 2e-3;

#[derive(Debug)]
pub(crate) struct Observed {
    pub layers: Vec<Layer>,
    pub survey: Survey,
    /// The least factor of each field's second derivative.
    pub diffusions: Vec<f64>,
    /// The part of the domain where something happens.
    pub window: [f64; 2],
}

/// The slope of a field at a place, which stands for a stretch of this `width`.
#[derive(Clone, Copy)]
struct SlopeSample {
    x: Point,
    width: f64,
    slope: f64,
}

fn slopes(solution: &Piecewise, field: usize) -> Vec<SlopeSample> {
    let cells = &solution.layout.cells;
    let of_cell = |cell: usize| {
        let series = solution.series(cell, field, 1);
        let places = (0..SAMPLES).map(|index| (index as f64 + 0.5) / SAMPLES as f64);
        places.map(move |s| SlopeSample {
            x: cells.place(cell, s),
            width: cells.width(cell) / SAMPLES as f64,
            slope: series_at(&series, s),
        })
    };
    (0..cells.count()).flat_map(of_cell).collect()
}

fn window(trajectory: &Trajectory) -> [f64; 2] {
    let model = &trajectory.model;
    let inner = trusted(model);
    let mut reached = [f64::INFINITY, f64::NEG_INFINITY];
    let steps = (0..trajectory.steps.len())
        .step_by(trajectory.steps.len().div_ceil(8))
        .filter(|_| model.mixed().is_unbounded.contains(&true));
    for solution in steps.map(|step| trajectory.at(Some((step, 0.0)))).chain([trajectory.last()]) {
        for (field, end) in (0..model.fields.len())
            .flat_map(|field| [(field, 0), (field, 1)])
            .filter(|&(_, end)| model.mixed().is_unbounded[end])
        {
            let far = if model.has_limit(field, end) { 0.0 } else { solution.derivative(field, 1, inner[end].into()) };
            let mut samples = slopes(&solution, field);
            if end == 1 {
                samples.reverse();
            }
            let change = |own: &SlopeSample| (own.slope - far).abs() * own.width;
            let allowed = LEFT_OUT * samples.iter().map(change).sum::<f64>();
            let sums = samples.iter().scan(0.0, |sum, own| {
                *sum += change(own);
                Some(*sum)
            });
            if let Some((last, _)) = samples.iter().zip(sums).find(|&(_, sum)| sum > allowed) {
                reached = [reached[0].min(last.x.rounded()), reached[1].max(last.x.rounded())];
            }
        }
    }
    let is_cut = |end: usize| model.mixed().is_unbounded[end] && reached[end].is_finite();
    let seen = [0, 1].map(|end| if is_cut(end) { reached[end] } else { model.domain[end] });
    let padded = |end: usize| {
        rounded(seen[end] + [-0.15, 0.15][end] * (seen[1] - seen[0]), 3).clamp(model.domain[0], model.domain[1])
    };
    [0, 1].map(|end| if is_cut(end) && seen[0] < seen[1] { padded(end) } else { model.domain[end] })
}

impl Observed {
    pub(super) fn of(compiled: &CompiledSystem, trajectory: &Trajectory) -> Self {
        let (model, solution, window) = (&compiled.model, trajectory.last(), window(trajectory));
        let survey =
            Survey { min_a: 0.0, max_a: 0.0, max_b: 0.0, min_margin: 0.0, min_diffusion: 1.0, min_c: 0.0, max_c: 0.0 };
        let mut own = Self { layers: Vec::new(), survey, diffusions: vec![0.0; model.fields.len()], window };
        let modes = FrozenModes {
            compiled,
            halved: model.uses_eps().then(|| CompiledSystem::new(model.with_eps(0.5 * model.eps))),
            solution: &solution,
        };
        let (cells, length) = (&solution.layout.cells, window[1] - window[0]);
        let scales = scales(&solution.sizes());
        for (cell, end) in cells.ends_at_origins() {
            let (point, side) = (cells.nodes[cell + end].anchor(), [Side::Right, Side::Left][end]);
            let is_cut = (0..2).any(|end| model.mixed().is_unbounded[end] && point == model.domain[end]);
            // A march has no condition that a layer might meet from ahead.
            let is_ahead = model.start_of_a_march().is_some() && end == 1;
            let widths = modes.widths(cell, end).into_iter().filter(|_| !is_cut && !is_ahead);
            // On an infinite domain a layer may be all that happens.
            let is_thin = |&(width, eps_power): &(f64, f64)| {
                width < THIN * if eps_power > LEAST_POWER { length.max(model.length().min(1.0)) } else { length }
            };
            for (width, eps_power) in widths.filter(is_thin) {
                let layer =
                    Layer { point, side, width, scale: width, strength: Strength::Absent, tail: None, eps_power };
                own.layers.push(Layer { strength: strength(model, &solution, &layer, &scales, length), ..layer });
            }
        }
        if model.mixed().mode.is_some() && model.uses_eps() {
            own.add_wells(&solution);
        }
        for field in 0..model.typed_fields() {
            own.add_interior_layers(&solution, field, scales[field]);
            let mut curvatures = model
                .arguments
                .iter()
                .filter(|own| (own.unknown, own.x_order, own.t_order) == (field, 2, 0) && own.is_local());
            let factor = model
                .equation_of(field)
                .zip(curvatures.next())
                .map(|(equation, own)| model.residuals[equation].formula.derivative_by(&own.name));
            let least = factor
                .and_then(|factor| grid(model.domain, 16).map(|x| factor.value(x.into(), 0.0).abs()).reduce(f64::min));
            own.diffusions[field] = least.filter(|least| least.is_finite()).unwrap_or(0.0);
        }
        own
    }

    /// A mode that keeps to the bottom of a well has a layer there, which reaches as far as |u| > 1/e.
    fn add_wells(&mut self, mode: &Piecewise) {
        let cells = &mode.layout.cells;
        let origins: Vec<Point> =
            (0..=cells.count()).filter(|&node| cells.is_origin(node)).map(|node| cells.nodes[node]).collect();
        let places = slopes(mode, 0).into_iter().map(|own| own.x);
        let high: Vec<Point> = places.filter(|&x| mode.derivative(0, 0, x).abs() > (-1.0_f64).exp()).collect();
        for around in origins.windows(3) {
            let (point, [before, after]) =
                (around[1].anchor(), [0, 2].map(|own| 0.5 * around[own].distance_from(around[1])));
            let offsets = high.iter().map(|x| x.distance_from(around[1])).filter(|own| (before..after).contains(own));
            let width = rounded(greatest(offsets.map(f64::abs)), 2);
            if width > 0.0 && width < THIN * after.min(-before) && !self.layers.iter().any(|own| own.point == point) {
                self.add_interior_layer(point, width);
            }
        }
    }

    fn add_interior_layer(&mut self, point: f64, width: f64) {
        // One solution does not tell how this width follows ε.
        let layer =
            |side| Layer { point, side, width, scale: width, strength: Strength::Strong, tail: None, eps_power: 0.0 };
        self.layers.retain(|own| own.point != point);
        self.layers.extend([Side::Left, Side::Right].map(layer));
    }

    fn add_interior_layers(&mut self, solution: &Piecewise, field: usize, size: f64) {
        let samples = slopes(solution, field);
        let steepness = |index: usize| samples[index].slope.abs();
        for peak in (1..samples.len() - 1)
            .filter(|&own| steepness(own) > steepness(own - 1) && steepness(own) >= steepness(own + 1))
        {
            let is_gentle = |own: &usize| samples[*own].slope * samples[peak].slope.signum() < 0.4 * steepness(peak);
            let (Some(first), Some(last)) = ((0..peak).rfind(is_gentle), (peak..samples.len()).find(is_gentle)) else {
                continue;
            };
            let width = rounded(0.5 * samples[last].x.distance_from(samples[first].x), 2);
            let x = samples[peak].x.rounded();
            if width > THIN_INSIDE * (self.window[1] - self.window[0])
                || steepness(peak) * width < STRONG_INSIDE * size
                || (first..last).any(|own| steepness(own) > steepness(peak))
            {
                continue;
            }
            let is_near = |own: &&SlopeSample| own.x.distance_from(samples[peak].x).abs() < SURROUNDINGS * width;
            let mean = samples.iter().filter(is_near).map(|own| own.slope.abs() * own.width.min(width)).sum::<f64>()
                / (2.0 * SURROUNDINGS * width);
            let is_known = self.layers.iter().any(|own| {
                own.strength != Strength::Absent && (own.point - x).abs() < SAME_PLACE * width.max(own.width)
            });
            if steepness(peak) > ISOLATED * mean && !is_known && self.layers.len() < 2 * MOST_INSIDE {
                let point = [0.0]
                    .into_iter()
                    .chain((1..16).map(|digits| rounded(x, digits)))
                    .find(|short| (short - x).abs() < 0.2 * width)
                    .unwrap_or(x);
                self.add_interior_layer(point, width);
            }
        }
    }

    /// As functions of `origin` + `ratio`·(x − `origin`).
    pub(super) fn stretch(&mut self, origin: f64, ratio: f64) {
        let image = |x: f64| origin + ratio * (x - origin) + 0.0;
        for layer in &mut self.layers {
            let side = if layer.side.sign() * ratio < 0.0 { Side::Left } else { Side::Right };
            *layer = Layer {
                point: image(layer.point),
                side,
                width: layer.width * ratio.abs(),
                scale: layer.scale * ratio.abs(),
                ..*layer
            };
        }
        self.window = self.window.map(image);
        layerlab_sort::sort(&mut self.window);
    }
}

/// A layer bends u far more within its width than further out.
fn strength(model: &Model, solution: &Piecewise, layer: &Layer, scales: &[f64], length: f64) -> Strength {
    let mut strength = Strength::Absent;
    for field in 0..model.typed_fields() {
        let order = model.fields[field].order.max(2);
        let (holder, of_holder) = model.holder(field, order);
        let bend = |widths: [f64; 3]| {
            greatest(
                widths.into_iter().map(|own| solution.derivative(holder, of_holder, layer.at(own * layer.width)).abs()),
            )
        };
        let [near, far] = [bend([0.5, 1.0, 1.5]), bend([4.0, 4.5, 5.0])];
        // The tail of another layer decays alike, but goes on to grow behind the point.
        let is_inside = (model.domain[0]..model.domain[1]).contains(&layer.at(-5.0 * layer.width).rounded());
        let is_a_tail = is_inside && bend([-4.0, -4.5, -5.0]) > 30.0 * near;
        let height =
            if near > 3.0 * far && !is_a_tail { near * layer.width.powi(order as i32) / scales[field] } else { 0.0 };
        if height > STRONG {
            return Strength::Strong;
        } else if height * (length / layer.width).powi(order as i32 - 1) > STRONG
            && height > f64::EPSILON * layer.width / length
        {
            strength = Strength::Weak;
        }
    }
    strength
}

/// The modes at a solution, for its own ε and for half of that.
struct FrozenModes<'a> {
    compiled: &'a CompiledSystem,
    halved: Option<CompiledSystem>,
    solution: &'a Piecewise,
}

impl FrozenModes<'_> {
    /// At an end of a cell, the fastest first, each with the power of ε that 1/|μ| follows.
    fn all(&self, cell: usize, end: usize) -> Vec<(C64, f64)> {
        let Piecewise { layout, values } = self.solution;
        let one = layout.with_cells(Cells { nodes: layout.cells.nodes[cell..cell + 2].to_vec(), origins: Vec::new() });
        let (own, at_rest) = (&values[cell * layout.width..][..layout.width], vec![0.0; layout.width]);
        let modes = |compiled: &CompiledSystem| {
            let (t, system) = (compiled.model.end_time.unwrap_or(0.0), Collocation::new(compiled, &one).ok()?);
            let jacobian = CollocationJacobian::new(&system, &system.moment(t, &|_| None), [own, &at_rest, &at_rest]);
            let mut modes =
                jacobian.modes_in_space(&system, end * (layout.k + 1), if t > 0.0 { t.recip() } else { 0.0 })?;
            layerlab_sort::sort_by_number(&mut modes, |&mu| -modulus(mu));
            Some(modes)
        };
        let halved = self.halved.as_ref().and_then(modes).unwrap_or_default();
        let with_power = |(index, mu): (usize, C64)| {
            (mu, halved.get(index).map_or(0.0, |&other| (modulus(other) / modulus(mu)).log2()))
        };
        modes(self.compiled).unwrap_or_default().into_iter().enumerate().map(with_power).collect()
    }

    /// Of the modes that decay into the cell, where they differ much; the thinnest first.
    fn widths(&self, cell: usize, end: usize) -> Vec<(f64, f64)> {
        let decaying = self.all(cell, end).into_iter().filter(|(mu, _)| [-1.0, 1.0][end] * mu.re > 0.1 * modulus(*mu));
        let mut widths: Vec<(f64, f64)> = decaying.map(|(mu, power)| (mu.re.abs().recip(), power)).collect();
        widths.dedup_by(|wider, thinner| {
            wider.0 <= SIMILAR_WIDTHS * thinner.0 && {
                thinner.0 = thinner.0.max(wider.0);
                true
            }
        });
        widths
    }
}
