//! Counts the eigenvalues of (A + λB)·u = 0, and starts a mode.
//!
//! A dense eigensolver takes B·(A + σB)⁻¹ on coarse cells. Those are divided until they follow the frozen modes at the
//! next eigenvalue above the one that is sought: each wave, each turning point and each layer. Every well of the data is
//! an origin, so that none is passed over, however narrow.

use super::cells::Cells;
use super::compiled::CompiledSystem;
use super::grading::ModeGrading;
use super::options::AIM;
use super::piecewise::{BlockLayout, Piecewise};
use super::steady::Steady;
use crate::backend::{Budget, Columns, Failure};
use crate::error::unfixed;
use crate::limits::text;
use crate::model::{Line, Model};
use crate::nonlinear::Equations;
use crate::numerics::{C64, greatest, grid, largest, modulus, quasi_random, rounded, series_at};
use crate::{Error, Key};
use nalgebra::{DMatrix, Schur};

/// k of the coarse cells. It is even, since an odd one gives a fourth derivative eigenvalues of the wrong sign.
const POINTS: usize = 6;
/// Of the dense matrix.
const MOST_ROWS: usize = 720;
const MOST_ROUNDS: usize = 60;
/// Beside this eigenvalue A is lost in rounding, so a residual gives B.
const HUGE: f64 = 1e100;
/// At this one, the frozen modes show in which direction the eigenvalues have no end.
const FAR_OUT: f64 = 1e20;
/// An eigenvalue of the dense matrix below this share of the largest is round-off, or belongs to λ = ∞.
const NOISE: f64 = 1e-10;
/// Eigenvalues closer than this share of the spread of all that were counted are taken for one multiple eigenvalue.
const SAME: f64 = 1e-7;
/// So many above the one that is sought are told.
const NEIGHBOURS: usize = 2;

/// How the eigenvalues of a problem are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counting {
    /// From the least.
    Upwards,
    /// From the greatest, since there is no least.
    Downwards,
    /// From the least positive one, since there is neither a least nor a greatest.
    FromZero,
}

/// The eigenvalues around the one that was solved for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spectrum {
    /// The number of the mode, from 1.
    pub mode: usize,
    /// The real ones in the order of their numbers, up to two beyond the mode. About four digits of each hold.
    pub eigenvalues: Vec<f64>,
    /// What the numbers mean.
    pub counting: Counting,
    /// Whether another eigenvalue cannot be told from that of the mode. The mode is then one of many.
    pub is_multiple: bool,
    /// The distance of those that cannot.
    pub(crate) spread: f64,
}

pub(super) fn eigenvalue(layout: &BlockLayout, values: &[f64]) -> f64 {
    values[layout.first(0, layout.fields)]
}

pub(super) fn set_eigenvalue(layout: &BlockLayout, values: &mut [f64], eigenvalue: f64) {
    (0..layout.cells.count()).for_each(|cell| values[layout.first(cell, layout.fields)] = eigenvalue);
}

/// To max |u| = 1, with a positive first extremum.
pub(super) fn normalise_mode(layout: &BlockLayout, values: &mut Vec<f64>) {
    let own = Piecewise { layout: layout.clone(), values: std::mem::take(values) };
    let samples = 2 * layout.k;
    let series: Vec<Vec<f64>> = (0..layout.cells.count()).map(|cell| own.series(cell, 0, 0)).collect();
    let all: Columns =
        series.iter().map(|series| grid([0.0, 1.0], samples).map(|s| series_at(series, s)).collect()).collect();
    let rough = greatest(all.iter().map(|own| largest(own)));
    let mut height = rough;
    for (series, sampled) in series.iter().zip(&all) {
        for index in (0..=samples).filter(|&index| sampled[index].abs() > 0.9 * rough) {
            let [mut from, mut to] =
                [index.max(1) - 1, (index + 1).min(samples)].map(|index| index as f64 / samples as f64);
            if [from, to].iter().any(|&s| series_at(series, s).abs() > sampled[index].abs()) {
                continue;
            }
            while to - from > 1e-9 {
                let [left, right] = [1.0, 2.0].map(|thirds| from + (to - from) * thirds / 3.0);
                if series_at(series, left).abs() > series_at(series, right).abs() { to = right } else { from = left }
            }
            height = height.max(series_at(series, from).abs());
        }
    }
    let sign = all.iter().flatten().find(|own| own.abs() > AIM.rough * height).map_or(1.0, |first| first.signum());
    *values = own.values.iter().map(|value| value * sign / height).collect();
    set_eigenvalue(layout, values, eigenvalue(layout, &own.values));
}

impl Steady<'_> {
    /// B·`values`.
    pub fn weight_times(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        set_eigenvalue(&self.system.layout, &mut values, HUGE);
        let mut rows: Vec<f64> = self.residual(&values).iter().map(|row| row / HUGE).collect();
        self.system.conditions.last().iter().for_each(|pin| rows[pin.row] = 0.0);
        rows
    }

    fn at_eigenvalue(&self, eigenvalue: f64) -> Vec<f64> {
        let mut values = vec![0.0; self.system.layout.size()];
        set_eigenvalue(&self.system.layout, &mut values, eigenvalue);
        values
    }

    fn counting(&self) -> Counting {
        let has_waves = |eigenvalue: f64| {
            let jacobian = self.differentiate(&self.at_eigenvalue(eigenvalue));
            let sites =
                (0..self.system.layout.cells.count()).map(|cell| self.system.points_of(cell).start + POINTS / 2);
            let mut modes = sites.flat_map(|site| jacobian.modes_in_space(&self.system, site, 0.0)).flatten();
            modes.any(|mu| mu.re.abs() < 1e-2 * mu.im.abs() && mu.im.abs() * self.system.compiled.model.length() > 1e3)
        };
        match [has_waves(-FAR_OUT), has_waves(FAR_OUT)] {
            [true, true] => Counting::FromZero,
            [true, false] => Counting::Downwards,
            [false, _] => Counting::Upwards,
        }
    }

    /// All that are finite, by the `shift` σ.
    fn dense_eigenvalues(&mut self, shift: f64) -> Result<Vec<C64>, Error> {
        let state = self.at_eigenvalue(shift);
        self.factor(&state, &state);
        let layout = &self.system.layout;
        let generic = self.weight_times(&(1..=layout.size()).map(quasi_random).collect::<Vec<_>>());
        let rows: Vec<usize> = (0..layout.size()).filter(|&row| generic[row].abs() > HUGE.sqrt().recip()).collect();
        if rows.len() > MOST_ROWS || self.is_spent() {
            return Err(Error::TooLarge(format!(
                "counting its eigenvalues takes more than {MOST_ROWS} points; a lower mode or a larger ε takes fewer"
            )));
        }
        // With these weights a self-adjoint problem gives a matrix that is nearly symmetric.
        let weights: Vec<f64> = rows.iter().map(|&row| layout.cells.width(row / layout.width).sqrt()).collect();
        let mut matrix = DMatrix::zeros(rows.len(), rows.len());
        for (j, &row) in rows.iter().enumerate() {
            let mut unit = vec![0.0; layout.size()];
            unit[row] = weights[j].recip();
            let image = self.weight_times(&self.solve(unit));
            rows.iter().enumerate().for_each(|(i, &row)| matrix[(i, j)] = weights[i] * image[row]);
        }
        self.budget.spend(25.0 * (rows.len() as f64).powi(3));
        let is_usable = !rows.is_empty() && largest(matrix.as_slice()).is_normal();
        let schur = is_usable
            .then(|| Schur::try_new(matrix, 4.0 * f64::EPSILON, 100 * rows.len()))
            .flatten()
            .ok_or_else(unfixed)?;
        let thetas = schur.complex_eigenvalues();
        let noise = NOISE * greatest(thetas.iter().map(|&theta| modulus(theta)));
        Ok(thetas.iter().filter(|&&theta| modulus(theta) > noise).map(|theta| shift - theta.inv()).collect())
    }
}

impl Counting {
    /// The first so many of `all`, in their order.
    fn first(self, count: usize, mut all: Vec<C64>) -> Vec<C64> {
        let sign = if self == Self::Downwards { -1.0 } else { 1.0 };
        layerlab_sort::sort_by_number(&mut all, |own| sign * own.re);
        all.into_iter().filter(|own| self != Self::FromZero || own.re > 0.0).take(count).collect()
    }
}

/// The extrema of the data become origins.
pub(super) fn with_wells(mut model: Model) -> Model {
    for datum in model.data().to_vec() {
        let extrema = Line::in_space(model.domain, 0.0).extrema_and_roots(&datum.formula).0;
        let is_inner = |x: &f64| model.domain.iter().all(|end| (end - x).abs() > 1e-9 * model.length());
        let inner: Vec<f64> = extrema.into_iter().filter(is_inner).collect();
        model.layer_points.extend(inner);
    }
    model
}

/// The eigenvalues up to those beyond the `mode`, on cells that hold them; with the shift that suits them.
fn count(
    compiled: &CompiledSystem,
    mode: usize,
    budget: &Budget,
) -> Result<(BlockLayout, Vec<C64>, Counting, f64), Error> {
    let mut layout = compiled.first_layout(POINTS);
    let (mut shift, mut counting) = (-(-1.0_f64).exp(), None);
    for round in 0..MOST_ROUNDS {
        let mut steady = Steady::on(compiled, &layout, budget).map_err(Failure::of_a_linear_problem)?;
        let counting = *counting.get_or_insert_with(|| steady.counting());
        // The shift may be an eigenvalue, and the QR iteration may stall on a symmetric pair.
        let all = steady.dense_eigenvalues(shift).or_else(|_| steady.dense_eigenvalues(1.001 * shift))?;
        let counted = counting.first(mode + NEIGHBOURS, all);
        let (cells, mut nodes, mut is_idle) = (&layout.cells, Vec::new(), vec![true; layout.cells.count()]);
        if let [first, .., last] = counted[..] {
            shift = first.re - 0.618 * (last.re - first.re) - 0.618 * last.im.abs();
        }
        for eigenvalue in [counted.last(), counted.first()].into_iter().flatten() {
            let jacobian = steady.differentiate(&steady.at_eigenvalue(eigenvalue.re));
            ModeGrading { system: &steady.system, jacobian: &jacobian }.for_modes(&mut nodes, &mut is_idle);
        }
        if counted.len() < mode + NEIGHBOURS && layout.size() < MOST_ROWS / 2 && round < 3 {
            nodes.extend((0..cells.count()).flat_map(|cell| cells.halves(cell, 1)));
        }
        if cells.with_nodes(nodes.clone()).count() == cells.count() {
            return Ok((layout, counted, counting, shift));
        }
        let is_needed = |&node: &usize| {
            node == 0 || node == cells.count() || !is_idle[node - 1] || !is_idle[node] || cells.is_origin(node)
        };
        nodes.extend((0..cells.count()).filter(is_needed).map(|node| cells.nodes[node]));
        layout = layout.with_cells(Cells::of(&compiled.skeleton).with_nodes(nodes));
    }
    Err(too_sensitive())
}

pub(super) fn too_sensitive() -> Error {
    Error::Unsolvable(
        "its eigenvalues change from mesh to mesh: they are too sensitive to count, as under strong convection".into(),
    )
}

/// The `mode`, roughly. `compiled` receives its separation.
pub(super) fn find_mode(
    compiled: &mut CompiledSystem,
    mode: usize,
    budget: &Budget,
) -> Result<(Piecewise, Spectrum), Error> {
    let (layout, counted, counting, shift) = count(compiled, mode, budget)?;
    let spread = greatest(counted.iter().map(|own| modulus(own - counted[0])));
    let is_real = |own: &&C64| own.im.abs() <= SAME.sqrt() * spread;
    let eigenvalues: Vec<f64> = counted.iter().take_while(is_real).map(|own| own.re).collect();
    let Some(&own) = eigenvalues.get(mode - 1) else {
        // Round-off and coarse cells make complex eigenvalues of real ones that are sensitive.
        let is_confirmed = |z: &C64| {
            let finer =
                Steady::on(compiled, &BlockLayout::new(&compiled.model, (*layout.cells).clone(), POINTS + 2), budget)
                    .ok();
            let again = finer.and_then(|mut steady| steady.dense_eigenvalues(shift).ok()).unwrap_or_default();
            again.iter().any(|other| modulus(other - z) < 1e-3 * z.im.abs())
        };
        return Err(match counted.get(eigenvalues.len()) {
            Some(z) if !is_confirmed(z) => too_sensitive(),
            Some(z) => {
                let (re, im) = (text(rounded(z.re, 3)), text(rounded(z.im.abs(), 3)));
                Error::invalid(
                    Key::Mode,
                    format!("= {mode} meets a complex eigenvalue, about {re} ± {im}i; those are not solved yet"),
                )
            }
            None => Error::invalid(
                Key::Mode,
                format!("= {mode} is beyond the {} eigenvalues that were found", eigenvalues.len()),
            ),
        });
    };
    let distances = || counted.iter().map(|other| modulus(other - own));
    let separation = distances().filter(|&distance| distance > SAME * spread).fold(f64::INFINITY, f64::min);
    compiled.separation = if separation.is_finite() { separation } else { own.abs().max(f64::MIN_POSITIVE.sqrt()) };
    let cluster: Vec<f64> = distances().filter(|&distance| distance <= SAME * spread).collect();
    let mut steady = Steady::on(compiled, &layout, budget).map_err(Failure::of_a_linear_problem)?;
    let state = steady.at_eigenvalue(own - 1e-5 * compiled.separation);
    steady.factor(&state, &state);
    let mut values = steady.solve(steady.weight_times(&(1..=layout.size()).map(quasi_random).collect::<Vec<_>>()));
    for _ in 0..2 {
        normalise_mode(&layout, &mut values);
        values = steady.solve(steady.weight_times(&values));
    }
    normalise_mode(&layout, &mut values);
    set_eigenvalue(&layout, &mut values, own);
    let spectrum = Spectrum { mode, eigenvalues, counting, is_multiple: cluster.len() > 1, spread: largest(&cluster) };
    Ok((Piecewise { layout, values }, spectrum))
}
