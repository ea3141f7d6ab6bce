//! The digits that formulas lose, as (ε − sin ε)/ε³ does, or x² − 2·10⁸x + 10¹⁶ near x = 10⁸. Such an error may be the
//! same in every solve, and then no comparison shows it.
//!
//! A running error analysis of each residual, at the solution, gives an error e(x, t). What is beyond the usual rounding
//! of its terms acts as a source, against the equation's [`Resistance`].

use super::options::ESTIMATE;
use super::round::Evidence;
use super::unseen::Resistance;
use crate::layers::Frozen;
use crate::model::{Argument, BoundaryCondition, Datum, Field, Model, Residual, Role, TermKind, Trace};
use crate::numerics::greatest;
use crate::{Formula, Mesh, Point, Profile};

/// The times at which formulas are tried, as shares of the end time: for a first look, and for a close one.
const FEW_TIMES: [f64; 2] = [0.31, 1.0];
const MANY_TIMES: [f64; 7] = [0.003, 0.03, 0.13, 0.31, 0.53, 0.79, 1.0];
/// The same for the cells; they are spread evenly.
const FEW_CELLS: usize = 4;
const MANY_CELLS: usize = 256;

/// The cause, as messages give it.
pub(crate) const CANCELLATION: &str = "a formula loses digits by cancellation; write it so that no large terms cancel";

/// The solution at one time.
struct Snapshot<'a> {
    evidence: &'a [Evidence],
    profiles: Vec<Profile>,
    t: f64,
}

/// The share of each field by which it may move. There is `evidence` for each.
pub(super) fn cancellation(evidence: &[Evidence]) -> f64 {
    let Evidence { check, amplification, growth, .. } = &evidence[0];
    let model = check.model();
    let is_plain = check.analysis().linear.is_some();
    let data_cancel = data_may_cancel(evidence);
    if is_plain && !data_cancel {
        return 0.0;
    }
    let slopes = |residual: &Residual| -> Vec<Formula> {
        model.arguments.iter().map(|argument| residual.formula.derivative_by(&argument.name)).collect()
    };
    let slopes: Vec<Vec<Formula>> = model.residuals.iter().map(slopes).collect();
    if !data_cancel && snapshots(evidence, &FEW_TIMES).all(|own| own.of_residuals(&slopes, FEW_CELLS) == 0.0) {
        return 0.0;
    }
    let at_once =
        snapshots(evidence, &MANY_TIMES).map(|own| own.of_residuals(&slopes, MANY_CELLS) + own.of_conditions());
    match at_once.fold(0.0, f64::max) + of_initial_values(evidence) {
        0.0 => 0.0,
        share => share * amplification.unwrap_or(1.0) * growth.exp(),
    }
}

/// Most problems lose nothing, which a few samples show.
fn data_may_cancel(evidence: &[Evidence]) -> bool {
    let check = &evidence[0].check;
    let model = check.model();
    let constants_cancel = |formula: &Formula| formula.error_of_constants() > ESTIMATE.harmless_rounding;
    let places: Vec<Point> = middles(check.mesh(), FEW_CELLS).map(|(x, _)| x).collect();
    let datum_cancels = |datum: &Datum| {
        let Datum { formula, range, role, .. } = datum;
        if *role == Role::Exact || formula.size() == 1 {
            return false;
        }
        // A value that u takes only counts beside u.
        let is_value = matches!(role, Role::ConditionData(index) if model.conditions[*index].is_dirichlet());
        let least = if is_value { evidence.iter().map(|own| own.size).fold(f64::INFINITY, f64::min) } else { 0.0 };
        let cancels_at = |t: f64| {
            let read_at = |&x: &Point| if *range == model.domain { x } else { range[0].midpoint(range[1]).into() };
            let places = places.iter().map(read_at).take(if formula.uses_x() { FEW_CELLS } else { 1 });
            let size = greatest(places.clone().map(|x| formula.value(x, t).abs())).max(least);
            places.into_iter().any(|x| formula.rounding_error(x, t) > ESTIMATE.harmless_rounding * size)
        };
        let end = model.end_time.filter(|_| formula.uses_t() && *role != Role::Initial);
        !is_value && constants_cancel(formula)
            || end.map_or_else(|| cancels_at(0.0), |end| FEW_TIMES.iter().any(|share| cancels_at(share * end)))
    };
    model.data().iter().any(datum_cancels)
        || check.analysis().linear.is_none() && model.residuals.iter().any(|own| constants_cancel(&own.formula))
}

/// Those of at most `count` cells, each with the width of its cell.
fn middles(mesh: &Mesh, count: usize) -> impl Iterator<Item = (Point, f64)> {
    let stride = mesh.cells().div_ceil(count);
    let cells = (stride / 2..mesh.cells()).step_by(stride);
    cells.map(|cell| (mesh.nodes()[cell].moved(0.5 * mesh.width(cell)), mesh.width(cell)))
}

fn snapshots<'a>(evidence: &'a [Evidence], shares: &[f64]) -> impl Iterator<Item = Snapshot<'a>> {
    let end = evidence[0].check.model().end_time;
    shares.iter().take(if end.is_some() { shares.len() } else { 1 }).filter_map(move |share| {
        let t = share * end.unwrap_or(0.0);
        Some(Snapshot {
            evidence,
            profiles: evidence.iter().map(|own| own.solution.at(t).ok()).collect::<Option<_>>()?,
            t,
        })
    })
}

/// What `error` has beyond the usual rounding of a `size`.
pub(crate) fn beyond_the_usual(error: f64, size: f64) -> f64 {
    if error.is_finite() { (error - ESTIMATE.harmless_rounding * size).max(0.0) } else { 0.0 }
}

fn of_initial_values(evidence: &[Evidence]) -> f64 {
    let check = &evidence[0].check;
    let of_field = |(field, Evidence { size, .. }): (&Field, &Evidence)| {
        let errors = middles(check.mesh(), MANY_CELLS).map(|(x, _)| field.initial.rounding_error(x, 0.0));
        greatest(errors.map(|error| beyond_the_usual(error, *size) / size.max(f64::MIN_POSITIVE)))
    };
    greatest(check.model().fields.iter().zip(evidence).filter(|(field, _)| field.has_rate()).map(of_field))
}

impl Snapshot<'_> {
    fn model(&self) -> &Model {
        self.evidence[0].check.model()
    }

    fn size(&self, field: usize) -> f64 {
        self.evidence[field].size.max(f64::MIN_POSITIVE)
    }

    /// Roughly the value of each argument in the middle `x` of a cell of width `h`.
    fn arguments(&self, x: Point, h: f64) -> Vec<f64> {
        let value = |argument: &Argument| {
            let profile = &self.profiles[argument.unknown];
            let slope = |offset: f64| profile.slope(x.moved(offset)).unwrap_or(0.0);
            match argument.kind() {
                TermKind::Rate => self.size(argument.unknown) / self.model().end_time.unwrap_or(1.0),
                TermKind::Reaction => profile.value(x).unwrap_or(0.0),
                TermKind::Convection => slope(0.0),
                TermKind::Diffusion => (slope(0.25 * h) - slope(-0.25 * h)) / (0.5 * h),
            }
        };
        self.model().arguments.iter().map(value).collect()
    }

    /// `slopes` has the derivatives of each residual by each argument. It looks at up to so many `cells`.
    fn of_residuals(&self, slopes: &[Vec<Formula>], cells: usize) -> f64 {
        let (model, mesh) = (self.model(), self.evidence[0].check.mesh());
        let stride = mesh.cells().div_ceil(cells) as f64;
        // Where the reaction holds u, the largest source counts. What is carried off adds up.
        let [mut held, mut carried] = [0.0_f64; 2];
        for (x, h) in middles(mesh, cells) {
            let values = self.arguments(x, h);
            for (residual, slopes) in model.residuals.iter().zip(slopes) {
                // The round-off of a stationary solve holds that of the terms. In time, u may be far smaller than they.
                let size = if model.end_time.is_none() {
                    with_arguments(model, &residual.size, &values).value(x, self.t)
                } else {
                    0.0
                };
                let error = beyond_the_usual(error_of(model, residual, &values, x, self.t), size);
                if error == 0.0 {
                    continue;
                }
                let mut frozen = Frozen::default();
                // A source that the rate of u does not show at its mean.
                let mut terms = with_arguments(model, &residual.formula, &values).value(x, self.t).abs();
                for ((argument, slope), value) in model.arguments.iter().zip(slopes).zip(&values) {
                    let slope = with_arguments(model, slope, &values).value(x, self.t).abs();
                    terms += slope
                        * if argument.kind() == TermKind::Reaction { self.size(argument.unknown) } else { value.abs() };
                    if argument.unknown == residual.principal && argument.is_local() {
                        *frozen.of_kind(argument.kind()) += slope;
                    }
                }
                // In time the sign of the reaction is not known here, so the error adds up until the end.
                if let Some(end) = model.end_time.filter(|_| frozen.mass_rate > 0.0) {
                    frozen = Frozen { a: 0.0, mass_rate: frozen.mass_rate / end, ..frozen };
                }
                let error = beyond_the_usual(error, terms) / self.size(residual.principal);
                let Resistance { reaction, transport } = Resistance::of(frozen, model.length());
                if reaction * h >= transport {
                    held = held.max(error / reaction);
                } else if error > 0.0 {
                    carried += stride * error * h / transport;
                }
            }
        }
        held + carried
    }

    fn of_conditions(&self) -> f64 {
        let model = self.model();
        let of_condition = |condition: &BoundaryCondition| {
            let x = Point::from(condition.x);
            let size = greatest(condition.traces.iter().map(|trace| self.size(trace.field)));
            let scale = size * condition.scale(model.length(), self.t);
            let relative = |trace: &Trace| {
                beyond_the_usual(trace.factor.rounding_error(x, self.t) / trace.factor.value(x, self.t).abs(), 1.0)
            };
            let usual = scale + condition.data.value(x, self.t).abs();
            beyond_the_usual(condition.data.rounding_error(x, self.t), usual) / usual
                + greatest(condition.traces.iter().map(relative))
        };
        greatest(model.conditions.iter().map(of_condition))
    }
}

fn with_arguments(model: &Model, formula: &Formula, values: &[f64]) -> Formula {
    let both = model.arguments.iter().zip(values);
    both.fold(formula.clone(), |own, (argument, &value)| own.with_constant(&argument.name, value))
}

/// The rounding error of a residual, for these `values` of the arguments.
fn error_of(model: &Model, residual: &Residual, values: &[f64], x: Point, t: f64) -> f64 {
    let inputs: Vec<&str> = model.arguments.iter().map(|argument| &*argument.name).collect();
    with_arguments(model, &residual.formula, values).rounding_error_with_inputs(&inputs, x, t)
}

/// Whether a residual is off by over `share` of what its arguments do to it, for these `values` of them and fields of
/// these `sizes`.
pub(crate) fn residuals_cancel(model: &Model, values: &[f64], sizes: &[f64], (x, t): (Point, f64), share: f64) -> bool {
    model.residuals.iter().any(|residual| {
        let effect = |(argument, value): (&Argument, &f64)| {
            let slope = with_arguments(model, &residual.formula.derivative_by(&argument.name), values).value(x, t);
            slope.abs() * if argument.x_order == 0 { sizes[argument.unknown] } else { value.abs() }
        };
        let error = error_of(model, residual, values, x, t);
        error.is_finite() && error > share * model.arguments.iter().zip(values).map(effect).sum::<f64>()
    })
}
