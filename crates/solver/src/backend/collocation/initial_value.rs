//! An initial value problem, cell after cell: collocation at Radau's points on the system of first order, which is
//! L-stable. Two solutions march side by side, each from its own values. The lower one also takes what round-off and
//! the samples may miss as a source, so their gap is all the error that has gathered.

use super::cells::Cells;
use super::compiled::CompiledSystem;
use super::grading::ModeGrading;
use super::jacobian::CollocationJacobian;
use super::options::{AIM, MARCH, MESH};
use super::pair::CollocationPair;
use super::piecewise::{BlockLayout, Piecewise};
use super::start::polynomials;
use super::steady::{Steady, at_rest};
use super::system::Collocation;
use crate::backend::{Budget, Failure, SMOOTHLY, scales};
use crate::error::unfixed;
use crate::estimate::{ESTIMATE, GROWTH, Signs, Unseen};
use crate::limits::text;
use crate::mesh::{FINEST_CELL, SMALLEST_CELL};
use crate::model::Model;
use crate::nonlinear::NewtonOptions;
use crate::numerics::{C64, Rule, add_multiple, greatest, largest, modulus, quasi_random, raise, rounded};
use crate::{Error, Key, Point};
use std::sync::Arc;

/// The source that stands for round-off is so many roundings of each term.
const ROUNDINGS: f64 = 2.0;
/// The shortest step is taken as it is, if the fields change by less than this share in it.
const GENTLE: f64 = 1e-8;
/// A solution of this size is about to overflow.
const HUGE_VALUE: f64 = 1e290;
/// So many of the shortest steps in a row get past any switch that does not push u back.
const MOST_CROSSINGS: usize = 8;
/// After so many that are hardly longer, the march has come to a halt.
const MOST_CRAWLING: usize = 500;

struct InitialValueMarch<'a> {
    compiled: &'a CompiledSystem,
    budget: &'a Budget,
    threshold: f64,
    /// The higher and the lower solution so far, with their points.
    solutions: [Piecewise; 2],
    rules: [Rule; 2],
    /// Of each field, as far as any trial has shown, and the share of that down to which it is followed as it decays.
    sizes: Vec<f64>,
    least_share: f64,
    /// The cells in a row that have crossed a switch by Euler's step.
    crossings: usize,
    /// What those and the other shortest steps may have added, as a share of u.
    remainder: f64,
    /// The logarithm of the factor by which a change may have grown.
    growth: f64,
    unseen: Unseen,
    /// That of the last trial.
    failure: Failure,
}

/// `compiled` is of first order, and starts at its left end. `sizes` are those of the fields, as far as they are known. Each is
/// followed down to the `least_share` of that.
pub(super) fn march_in_space(
    compiled: &CompiledSystem,
    k: usize,
    threshold: f64,
    (sizes, least_share): (&[f64], f64),
    budget: &Budget,
) -> Result<CollocationPair, Error> {
    let cells = Cells { nodes: vec![compiled.model.domain[0].into()], ..Cells::of(&compiled.skeleton) };
    let points = [k, k - ESTIMATE.raise];
    let mut march = InitialValueMarch {
        solutions: points.map(|k| Piecewise::zero(&BlockLayout::new(&compiled.model, cells.clone(), k))),
        rules: points.map(Rule::radau),
        sizes: (0..compiled.model.fields.len()).map(|field| sizes.get(field).copied().unwrap_or(0.0)).collect(),
        least_share,
        crossings: 0,
        remainder: 0.0,
        growth: 0.0,
        unseen: Unseen::default(),
        failure: Failure::Stalled,
        compiled,
        budget,
        threshold,
    };
    let mut length = compiled.model.length();
    for &stop in &cells.origins[1..] {
        while march.now() != stop.into() {
            length = march.advance(length, stop)?;
        }
    }
    let InitialValueMarch { solutions, growth, unseen, remainder, .. } = march;
    Ok(CollocationPair { growth, unseen, remainder, ..CollocationPair::stationary(&compiled.model, solutions) })
}

impl InitialValueMarch<'_> {
    fn cells(&self) -> &Cells {
        &self.solutions[0].layout.cells
    }

    fn now(&self) -> Point {
        self.cells().nodes[self.cells().count()]
    }

    /// Adds a cell of at most this `length`, and gives the length for the next.
    fn advance(&mut self, mut length: f64, stop: f64) -> Result<f64, Error> {
        let (model, now) = (&self.compiled.model, self.now());
        let shortest = (4.0 * FINEST_CELL * now.offset().abs()).max(SMALLEST_CELL * model.length());
        length = length.min(model.length() / MARCH.least_steps);
        for shift in model.shifts().into_iter().filter(|_| self.cells().count() > 0) {
            let read = |length: f64| [1e-9, 1.0].map(|share| self.compiled.shifted(now.moved(share * length), shift));
            while length > MESH.wider_than_read * self.cells().narrowest(read(length)) {
                length *= 0.5;
            }
        }
        loop {
            if self.budget.left() < 0.0 || self.cells().count() >= MARCH.most_steps {
                let (x, steps) = (self.place(), self.cells().count());
                return Err(Error::TooLarge(format!(
                    "the limit of work was met at {x}, after {steps} steps; fast oscillations and fast growth need many"
                )));
            }
            let crawled = self
                .cells()
                .count()
                .checked_sub(MOST_CRAWLING)
                .map(|first| now.distance_from(self.cells().nodes[first]));
            if crawled.is_some_and(|distance| distance < 100.0 * MOST_CRAWLING as f64 * shortest) {
                return Err(self.breakdown());
            }
            let left = Point::from(stop).distance_from(now);
            let step = if left <= 1.001 * length { left } else { length.min(0.5 * left) };
            // A node keeps its distance from the nearer origin.
            let next = if left - step < now.offset() + step || now.anchor() == stop {
                Point::new(stop, step - left)
            } else {
                now.moved(step)
            };
            let is_shortest = length < 8.0 * shortest;
            let (is_taken, factor) = self.try_cell(next, is_shortest);
            length = factor * next.distance_from(now);
            match () {
                () if is_taken => return Ok(length.max(shortest)),
                () if is_shortest => return Err(self.breakdown()),
                () => length = length.max(shortest),
            }
        }
    }

    /// Solves on the one cell of `start`, after the solution `which` so far.
    fn solve(&self, which: usize, start: &mut Piecewise, bias: Vec<f64>) -> Result<Steady<'_>, Failure> {
        let past = (self.cells().count() > 0).then_some(&self.solutions[which]);
        let mut steady = Steady::new(
            Collocation::at_points(self.compiled, &start.layout, &self.rules[which].points, past)?,
            self.budget,
        );
        steady.bias = bias;
        let model = &self.compiled.model;
        steady.least_sizes = self.sizes[..model.typed_fields()].iter().map(|size| self.least_share * size).collect();
        // The size that a derivative has in a layer says nothing of what matters after it.
        steady.least_sizes.resize(model.fields.len(), 0.0);
        for (field, slope) in model.fields.iter().enumerate().filter_map(|(field, own)| Some((field, own.slope?))) {
            steady.least_sizes[slope] = steady.least_sizes[field] / model.length();
        }
        let newton = if past.is_some() { NewtonOptions::NEAR } else { NewtonOptions::FAR };
        steady.converge(&mut start.values, AIM.for_newton * self.threshold, newton)?;
        Ok(steady)
    }

    /// Says whether the cell up to `next` was taken, and the factor in the length of the next trial.
    fn try_cell(&mut self, next: Point, is_shortest: bool) -> (bool, f64) {
        let (now, k) = (self.now(), self.rules[0].points.len());
        let layout = self.solutions[0]
            .layout
            .with_cells(Cells { nodes: vec![now, next], origins: self.cells().origins.clone() });
        let mut high = self.tangent(0, &layout);
        let steady = match self.solve(0, &mut high, Vec::new()) {
            Ok(steady) => steady,
            Err(failure) => return self.retreat(failure, &layout, is_shortest),
        };
        let jacobian = steady.differentiate(&high.values);
        let assessment = steady.assess(&jacobian, &high.values);
        let (h, rest) = (layout.cells.width(0), Point::from(self.compiled.model.domain[1]).distance_from(now));
        let modes = [1, k].into_iter().flat_map(|site| jacobian.modes_in_space(&steady.system, site, 0.0)).flatten();
        // Beside a singular start a mode is a power of the distance, which no step is short enough for.
        let is_singular = layout.cells.is_origin(0) && self.is_singular(&steady, &jacobian);
        let growing: Vec<C64> = modes.filter(|mu| mu.re * rest > GROWTH.least_exponent && !is_singular).collect();
        let by_growth = GROWTH.allowed_exponent(k - ESTIMATE.raise, self.threshold)
            / (h * greatest(growing.iter().map(|&mu| modulus(mu))));
        let by_error = MARCH.safety
            * (self.threshold / assessment.worst().0).powf(if assessment.are_rough[0] { 0.4 } else { 1.0 / k as f64 });
        // A layer at an origin may be too weak to show in u, and still be all of a derivative.
        let layers = ModeGrading { system: &steady.system, jacobian: &jacobian }.layers(0.0);
        let fastest = greatest(layers.iter().filter(|(_, end, _)| *end == 0).map(|&(_, _, mu)| modulus(mu)));
        let by_layers = MESH.layer_cells[0] * k as f64 / (h * fastest);
        if by_layers < 0.5 && !is_shortest {
            return (false, by_layers.max(f64::EPSILON));
        }
        let factor = by_error.min(by_growth).clamp(MARCH.least_factor, MARCH.largest_factor);
        let is_accurate = assessment.worst().0 <= self.threshold;
        let mut bias = jacobian.rounding(&steady.system, &high.values, 0.0, Signs::Alike);
        bias.iter_mut().for_each(|own| *own *= ROUNDINGS);
        add_multiple(&mut bias, ROUNDINGS, &jacobian.rounding(&steady.system, &high.values, 0.0, Signs::Mixed));
        add_multiple(&mut bias, 1.0, &assessment.missed);
        if is_accurate || self.cells().count() == 0 && largest(&self.sizes) == 0.0 {
            raise(&mut self.sizes, &high.sizes());
        }
        // The shortest step may cross a kink or a jump of the slope, but no pole.
        if !(is_accurate || is_shortest && self.change(&high) < GENTLE) || by_growth < 0.5 {
            self.failure = Failure::Stalled;
            return (false, factor.min(MARCH.safety));
        }
        let mut low = high.on(&self.solutions[1].layout.with_cells((*layout.cells).clone()));
        let fewer = low.layout.k;
        let of_equations =
            bias.chunks(k).take(layout.fields).flat_map(|rows| std::iter::repeat_n(largest(rows), fewer));
        let signs = (0..).map(|index| quasi_random(index + self.cells().count() * layout.width));
        let bias =
            of_equations.chain(bias[layout.fields * k..].iter().zip(signs).map(|(own, sign)| own * sign)).collect();
        if let Err(failure) = self.solve(1, &mut low, bias).map(drop) {
            return self.retreat(failure, &layout, is_shortest);
        }
        self.growth += h * greatest(growing.iter().map(|mu| mu.re));
        self.unseen =
            self.unseen.greater(Unseen { effect: assessment.unseen.effect.min(self.threshold), ..assessment.unseen });
        self.crossings = 0;
        self.remainder += if is_accurate { 0.0 } else { self.change(&high) };
        self.keep([high, low]);
        (true, factor)
    }

    fn keep(&mut self, cells: [Piecewise; 2]) {
        for (solution, cell) in self.solutions.iter_mut().zip(cells) {
            Arc::make_mut(&mut solution.layout.cells).nodes.push(cell.layout.cells.nodes[1]);
            solution.values.extend(cell.values);
        }
    }

    /// The solution `which` along its tangent, on the one cell of `layout`. At the start that is the guess, or else what
    /// fits the conditions.
    fn tangent(&self, which: usize, layout: &BlockLayout) -> Piecewise {
        let (model, now) = (&self.compiled.model, self.now());
        let mut own = Piecewise::zero(&self.solutions[which].layout.with_cells((*layout.cells).clone()));
        let before = if self.cells().count() > 0 { &self.solutions[which] } else { &polynomials(self.compiled) };
        for (field, slots) in own.layout.slots.iter().enumerate() {
            let guess = model.guess.as_ref().and_then(|(_, all)| all.get(field)).filter(|_| self.cells().count() == 0);
            for order in 0..=slots.order * usize::from(!model.is_linear) {
                let of_guess =
                    guess.map(|own| if order == 0 { own.clone() } else { own.derivative_x() }.value(now, 0.0));
                own.values[slots.start + order] =
                    of_guess.filter(|own| own.is_finite()).unwrap_or_else(|| before.derivative(field, order, now));
            }
        }
        own
    }

    fn is_singular(&self, steady: &Steady, jacobian: &CollocationJacobian) -> bool {
        jacobian.modes_in_space(&steady.system, 0, 0.0).is_none()
    }

    /// By how much the fields change on its one cell, as a share of their sizes.
    fn change(&self, cell: &Piecewise) -> f64 {
        let change = |(field, scale): (usize, f64)| cell.layout.cells.width(0) * cell.bound(0, field, 1) / scale;
        greatest(scales(&self.sizes).into_iter().enumerate().map(change))
    }

    /// An implicit step across a switch may have no solution, so the shortest one is explicit.
    fn retreat(&mut self, failure: Failure, layout: &BlockLayout, is_shortest: bool) -> (bool, f64) {
        self.failure = failure;
        if !(is_shortest
            && self.cells().count() > 0
            && self.crossings < MOST_CROSSINGS
            && self.compiled.model.jumps_in_an_unknown())
        {
            return (false, 0.25);
        }
        let cells = [0, 1].map(|which| self.tangent(which, layout));
        let is_taken = self.change(&cells[0]) < GENTLE;
        if is_taken {
            self.crossings += 1;
            self.remainder += ESTIMATE.safety_in_transport * self.change(&cells[0]);
            self.keep(cells);
        }
        (is_taken, if is_taken { 1.0 } else { 0.25 })
    }

    fn place(&self) -> String {
        let model = &self.compiled.model;
        let x = if model.mixed().is_mirrored { -self.now().rounded() } else { self.now().rounded() };
        format!("{} = {}", model.mixed().variable, text(rounded(x + 0.0, 4)))
    }

    /// For where no step is short enough.
    fn breakdown(&self) -> Error {
        if self.cells().count() == 0 {
            return match self.failure {
                Failure::Singular => unfixed(),
                Failure::Undefined(_) => Error::not_finite(Key::Equation, self.now(), None),
                failure => Error::NotFound(format!(
                    "no step from {} can be taken, however short: {}. Where the slope there is not unique, a `guess` picks one",
                    self.place(),
                    failure.words()
                )),
            };
        }
        let size = |solution: &Piecewise, x: Point| {
            greatest((0..self.compiled.model.typed_fields()).map(|field| solution.derivative(field, 0, x).abs()))
        };
        let earlier = self.now().moved(-0.01 * self.cells().length());
        let [high, low] = &self.solutions;
        Error::NotFound(match self.failure {
            _ if size(&high.less(low), earlier) > 0.3 * size(high, earlier) => {
                format!(
                    "the equation magnifies small errors so much that by {} they are as large as the solution",
                    self.place()
                )
            }
            _ if size(high, self.now()) > HUGE_VALUE => {
                format!("at about {} the solution outgrows double precision", self.place())
            }
            _ if size(high, self.now()) > MARCH.blow_up * size(high, earlier) => {
                format!("the solution blows up at about {}", self.place())
            }
            Failure::Undefined(_) => format!("at about {} the equation is not finite", self.place()),
            _ if self.compiled.model.jumps_in_an_unknown() => {
                format!("at about {} the equation jumps at a value of the solution; {SMOOTHLY}", self.place())
            }
            _ => format!("at about {} the solution changes faster than any step can follow", self.place()),
        })
    }
}

/// Refuses a singular start from which a power of the distance leaves that is so flat that no condition fixes its factor.
pub(super) fn check_singular_start(model: &Arc<Model>) -> Result<(), Error> {
    let Some(end) = model
        .start_of_a_march()
        .filter(|&end| (0..model.residuals.len()).any(|equation| model.is_singular_at(equation, end)))
    else {
        return Ok(());
    };
    let compiled = CompiledSystem::new(model.clone());
    let (x, distance) = (Point::from(model.domain[end]), [1.0, -1.0][end] * f64::EPSILON * model.length());
    let mut nodes = vec![x, x.moved(2.0 * distance)];
    nodes.rotate_left(end);
    let near = polynomials(&compiled).on(&BlockLayout::new(model, Cells { nodes, origins: Vec::new() }, 1));
    let Ok(system) = Collocation::new(&compiled, &near.layout) else { return Ok(()) };
    let powers = CollocationJacobian::new(&system, &system.moment(0.0, &|_| None), at_rest(&near.values))
        .indicial_roots(&system, 1, distance);
    match powers
        .iter()
        .map(|power| power.re)
        .find(|&power| power > (model.highest_order() - 1) as f64 + AIM.rough && power < 1e3)
    {
        Some(power) => {
            let (power, x) = (text(rounded(power, 3)), text(model.domain[end]));
            let cause = format!(
                "the conditions do not fix one solution: at the singular point {x}, any multiple of the distance to the power {power} can be added"
            );
            Err(Error::Unsolvable(cause))
        }
        None => Ok(()),
    }
}
