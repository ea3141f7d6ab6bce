//! Counts the eigenvalues of (A + λB)·u = 0, and starts a mode.
//!
//! A dense eigensolver takes B·(A + σB)⁻¹ on coarse cells. Those are divided until they follow the frozen modes at the
//! next eigenvalue above the one that is sought: each wave, each turning point and each layer. Every well of the data is
//! an origin, so that none is passed over, however narrow.

use super::compiled::CompiledSystem;
use super::grading::ModeGrading;
use super::mode::{HUGE, normalise_mode, set_eigenvalue};
use super::piecewise::{BlockLayout, Piecewise};
use super::steady::Steady;
use crate::backend::{Budget, Failure};
use crate::error::unfixed;
use crate::limits::text;
use crate::model::{Functional, Model, PointRead};
use crate::nonlinear::Equations;
use crate::numerics::{C64, greatest, largest, modulus, quasi_random, rounded};
use crate::{Error, Key, Point};
use nalgebra::{DMatrix, Schur};

/// k of the coarse cells. It is even, since an odd one gives a fourth derivative eigenvalues of the wrong sign.
const POINTS: usize = 6;
/// Of the dense matrix.
const MOST_ROWS: usize = 720;
const MOST_ROUNDS: usize = 60;
/// At this one, the frozen modes show in which direction the eigenvalues have no end.
const FAR_OUT: f64 = 1e20;
/// An eigenvalue of the dense matrix below this share of the largest is round-off, or belongs to λ = ∞.
const NOISE: f64 = 1e-10;
/// Eigenvalues closer than this share of the spread of the next few are taken for one multiple eigenvalue.
const SAME: f64 = 1e-7;
/// A mode of less than this share of the domain may be bound by a condition. Further shifts then look for its eigenvalue,
/// each so many times further out.
const THIN_MODE: f64 = 0.02;
const FAR_SHIFTS: usize = 3;
const FAR_STEP: f64 = 1e8;
/// So many above the one that is sought are told.
const NEIGHBOURS: usize = 2;
/// So many more set the scale by which two are the same.
const FURTHER: usize = 2;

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

impl Steady<'_> {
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
        // Far from all eigenvalues the matrix is a multiple of the identity but for round-off, on which QR stalls.
        let schur = [4.0 * f64::EPSILON, NOISE]
            .into_iter()
            .filter(|_| is_usable)
            .find_map(|tolerance| Schur::try_new(matrix.clone(), tolerance, 30 * rows.len()))
            .ok_or_else(unfixed)?;
        let thetas = schur.complex_eigenvalues();
        let noise = NOISE * greatest(thetas.iter().map(|&theta| modulus(theta)));
        Ok(thetas.iter().filter(|&&theta| modulus(theta) > noise).map(|theta| shift - theta.inv()).collect())
    }

    /// The same, with those that are too far from the `shift` to show beside the nearest. A condition may bind such a mode.
    fn all_eigenvalues(&mut self, shift: f64, counting: Counting, looks_far: bool) -> Result<Vec<C64>, Error> {
        // The shift may be an eigenvalue, and the QR iteration may stall on a symmetric pair.
        let mut all = self.dense_eigenvalues(shift).or_else(|_| self.dense_eigenvalues(1.001 * shift))?;
        let backwards = if counting == Counting::Downwards { 1.0 } else { -1.0 };
        let mut reach = all.iter().map(|own| modulus(own - shift)).fold(f64::INFINITY, f64::min);
        for _ in (0..FAR_SHIFTS).filter(|_| looks_far) {
            reach *= FAR_STEP;
            let is_beyond = |own: &C64| backwards * (own.re - shift) > reach;
            all.retain(|own| !is_beyond(own));
            let far = self.dense_eigenvalues(shift + backwards * reach * FAR_STEP.sqrt())?;
            all.extend(far.into_iter().filter(|own| is_beyond(own) && modulus(own - shift) < FAR_STEP * reach));
        }
        Ok(all)
    }

    /// Nodes for the thin modes that a condition may bind: where it weighs a derivative against a lower one by a short length.
    fn nodes_for_bound_modes(&self) -> Vec<Point> {
        let (model, mut nodes) = (&self.system.compiled.model, Vec::new());
        for condition in &model.mixed().conditions {
            let Functional { formula, reads, .. } = &condition.functional;
            let factor = |read: &PointRead| {
                let own =
                    formula.derivative_by(&read.argument.name).with_constant(&model.mixed().constants[0].name, 1.0);
                own.value(Point::default(), 0.0).abs()
            };
            for (high, low) in reads.iter().flat_map(|high| reads.iter().map(move |low| (high, low))) {
                let orders = high.argument.x_order.saturating_sub(low.argument.x_order);
                let length = (factor(high) / factor(low)).powf((orders as f64).recip());
                if orders > 0
                    && high.x.rounded() == low.x.rounded()
                    && length > 0.0
                    && length < THIN_MODE * model.length()
                {
                    let offsets =
                        [1.0, 3.0, 7.0, 15.0, 31.0].into_iter().flat_map(|widths| [-widths * length, widths * length]);
                    nodes.extend(offsets.map(|offset| Point::new(high.x.rounded(), offset)));
                }
            }
        }
        nodes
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

/// The extrema of the potentials become origins.
pub(super) fn with_wells(mut model: Model) -> Model {
    for datum in model.potentials() {
        let extrema = model.extrema(&datum, model.domain);
        let is_inner = |x: &f64| model.domain.iter().all(|end| (end - x).abs() > 1e-9 * model.length());
        let inner: Vec<f64> = extrema.into_iter().filter(is_inner).collect();
        model.layer_points.extend(inner);
    }
    model
}

/// Nodes that follow the narrow wells and barriers of the potentials, which may be far thinner than any mode.
fn nodes_for_narrow_wells(model: &Model) -> Vec<Point> {
    let (length, mut nodes) = (model.length(), Vec::new());
    for datum in model.potentials() {
        for (&point, side) in model.layer_points.iter().flat_map(|point| [(point, -1.0), (point, 1.0)]) {
            let rise = |distance: f64| {
                (datum.value(Point::new(point, side * distance), 0.0) - datum.value(point.into(), 0.0)).abs()
            };
            let halves = (1..40).map(|power| THIN_MODE * length * 0.5_f64.powi(power));
            if let Some(width) = halves.take_while(|&own| rise(own) > 0.5 * rise(THIN_MODE * length)).last() {
                nodes.extend([1.0, 3.0, 7.0].map(|widths| Point::new(point, side * widths * width)));
            }
        }
    }
    nodes
}

/// The eigenvalues up to those beyond the `mode`, on cells that hold them; with the shift that suits them.
fn count(
    compiled: &CompiledSystem,
    mode: usize,
    budget: &Budget,
) -> Result<(BlockLayout, Vec<C64>, Counting, f64), Error> {
    let mut layout = compiled.first_layout(POINTS);
    let of_bound_modes =
        Steady::on(compiled, &layout, budget).map_err(Failure::of_a_linear_problem)?.nodes_for_bound_modes();
    let skeleton = layout.cells.with_nodes([&of_bound_modes[..], &nodes_for_narrow_wells(&compiled.model)].concat());
    layout = layout.with_cells(skeleton.clone());
    let (mut shift, mut counting) = (-(-1.0_f64).exp(), None);
    for round in 0..MOST_ROUNDS {
        let mut steady = Steady::on(compiled, &layout, budget).map_err(Failure::of_a_linear_problem)?;
        let counting = *counting.get_or_insert_with(|| steady.counting());
        let all = counting
            .first(mode + NEIGHBOURS + FURTHER, steady.all_eigenvalues(shift, counting, !of_bound_modes.is_empty())?);
        let counted = &all[..all.len().min(mode + NEIGHBOURS)];
        let (cells, mut nodes, mut is_idle) = (&layout.cells, Vec::new(), vec![true; layout.cells.count()]);
        if let Some([own, .., last]) = all.get(mode - 1..) {
            shift = own.re - 0.0618 * (last.re - own.re) - 0.618 * last.im.abs();
        }
        for eigenvalue in [counted.last(), counted.first()].into_iter().flatten() {
            let jacobian = steady.differentiate(&steady.at_eigenvalue(eigenvalue.re));
            ModeGrading { system: &steady.system, jacobian: &jacobian }.for_modes(&mut nodes, &mut is_idle);
        }
        if counted.len() < mode + NEIGHBOURS && layout.size() < MOST_ROWS / 2 && round < 3 {
            nodes.extend((0..cells.count()).flat_map(|cell| cells.halves(cell, 1)));
        }
        if cells.with_nodes(nodes.clone()).count() == cells.count() {
            return Ok((layout, all, counting, shift));
        }
        let is_needed = |&node: &usize| {
            node == 0 || node == cells.count() || !is_idle[node - 1] || !is_idle[node] || cells.is_origin(node)
        };
        nodes.extend((0..cells.count()).filter(is_needed).map(|node| cells.nodes[node]));
        layout = layout.with_cells(skeleton.with_nodes(nodes));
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
    let spread = greatest(counted.iter().skip(mode).map(|own| modulus(own - counted[mode - 1])));
    let is_real = |own: &&C64| own.im.abs() <= SAME.sqrt() * spread.max(SAME * own.re.abs());
    let eigenvalues: Vec<f64> = counted.iter().take(mode + NEIGHBOURS).take_while(is_real).map(|own| own.re).collect();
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
