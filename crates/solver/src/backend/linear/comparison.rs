//! A solution beside one of higher degrees on the same grid. Their gap is the error. What the higher degrees hold
//! tells which cells and steps it comes from, even where the gap itself has spread.

use super::coupled::NOTHING;
use super::stepper::LinearStepper;
use crate::estimate::{GROWTH, Gaps, Jumps};
use crate::fem::element;
use crate::fem::element::{Local, ZEROS};
use crate::limits::MAX_K;
use crate::numerics::{add_multiple, greatest, grid, legendre};
use crate::{Error, Solution};
use std::sync::OnceLock;

/// The peak of a basis function is sought at so many places.
const PEAK_SAMPLES: usize = 64;

/// The sizes of the parts of u, in one cell or step, that have the two highest degrees and the two before.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tail {
    pub last: f64,
    pub before: f64,
}

impl Tail {
    pub fn raise_to(&mut self, other: Self) {
        if other.last > self.last {
            *self = other;
        }
    }
}

/// Of the second solve, in each cell and in each step.
#[derive(Default)]
pub(super) struct Tails {
    pub in_space: Vec<Tail>,
    pub in_time: Vec<Tail>,
}

pub(super) struct Comparison {
    pub gaps: Gaps,
    /// max |u|.
    pub size: f64,
    pub tails: Tails,
}

/// max |φ| of each basis function.
fn peaks(k: usize) -> &'static Local {
    static KNOWN: [OnceLock<Local>; MAX_K + 1] = [const { OnceLock::new() }; _];
    KNOWN[k].get_or_init(|| {
        let mut peaks = ZEROS;
        for s in grid([0.0, 1.0], PEAK_SAMPLES) {
            for (peak, value) in peaks[..=k].iter_mut().zip(element::values(k, s)) {
                *peak = value.abs().max(*peak);
            }
        }
        peaks
    })
}

/// A bound on a polynomial in a cell, from its slots.
fn bound(own: &[f64], peaks: &Local) -> f64 {
    let k = own.len() - 1;
    (1..k).fold(own[0].abs().max(own[k].abs()), |sum, j| sum + own[j].abs() * peaks[j])
}

/// max |U| at the nodes and in the middles of the cells, at t = 0 and the ends of the steps.
fn sizes_in_time(solution: &Solution) -> Result<Vec<f64>, Error> {
    let k = solution.discretisation().k();
    let middle = element::values(k, 0.5);
    let in_cell = |own: &[f64]| own[0].abs().max(own[k].abs()).max(element::combine(own, &middle).abs());
    let at = |&t: &f64| Ok(greatest(solution.at(t)?.coefficients().windows(k + 1).step_by(k).map(in_cell)));
    solution.discretisation().times().iter().map(at).collect()
}

pub(super) fn size_of(solution: &Solution) -> Result<f64, Error> {
    Ok(greatest(sizes_in_time(solution)?.into_iter()))
}

/// For each step: what the later ones may make of its error. That grows no faster than at the `rate`, and is taken to
/// grow no more than U.
fn magnifications(sizes: &[f64], times: &[f64], rate: f64) -> Vec<f64> {
    let mut later = 0.0_f64;
    let mut all = vec![1.0; sizes.len() - 1];
    for step in (0..all.len()).rev().filter(|_| rate > 0.0) {
        later = later.max(sizes[step + 1]);
        let by_rate = (rate * (times[all.len()] - times[step + 1])).exp();
        all[step] = (later / sizes[step].max(sizes[step + 1]).max(NOTHING)).min(by_rate).max(1.0);
    }
    all
}

impl Comparison {
    /// Marches `check` to the end. Where a small change may grow at a `rate` > 0, that is perturbed in each step.
    pub fn new(solution: &Solution, check: &mut LinearStepper, jumps: &Jumps, rate: f64) -> Result<Self, Error> {
        let low = solution.discretisation();
        let high = check.discretisation().clone();
        let cells = low.mesh().cells();
        let [k, top] = [low.k(), high.k()];
        let peaks = peaks(top);
        let rule = &high.dg().rule;
        let sizes = sizes_in_time(solution)?;
        let size = greatest(sizes.iter().copied());
        let magnifications = magnifications(&sizes, low.times(), rate);
        let tails = Tails { in_space: vec![Tail::default(); cells], in_time: vec![Tail::default(); low.steps()] };
        let mut own = Self { gaps: Gaps::new(size), size, tails };
        let mut u = vec![0.0; low.space().numbering.size()];
        let mut v = vec![0.0; high.space().numbering.size()];
        for step in 0..low.steps() {
            if rate > 0.0 {
                // What has decayed to nothing may come back.
                check.stages.perturb(
                    GROWTH.rounding(rate * low.time_steps().lengths[step]),
                    if size > 0.0 { NOTHING } else { 0.0 },
                );
            }
            let mut jump = check.stages.state().to_vec();
            check.advance_to(step)?;
            // Both solves pass over a change that is far faster than the step, and only their jump shows it.
            check.stages.interpolate(high.dg(), (step, 0.0), &mut v);
            add_multiple(&mut jump, -1.0, &v);
            let weight_of_gaps = jumps.weight(low.times()[step + 1]);
            let weight = weight_of_gaps * magnifications[step];
            let mut gaps = vec![0.0_f64; cells];
            // The Legendre coefficients in time of the four highest degrees.
            let mut modes = vec![vec![0.0; v.len()]; high.q().min(4)];
            // The error of dG is largest just after a step's start.
            for (&s, &share) in rule.points.iter().zip(&rule.weights).chain([(&0.0, &0.0)]) {
                solution.interpolate((step, s), &mut u);
                check.stages.interpolate(high.dg(), (step, s), &mut v);
                for (degree, mode) in (0..=high.q()).rev().zip(&mut modes) {
                    let polynomial = legendre(2.0 * s - 1.0).nth(degree).unwrap_or_default();
                    add_multiple(mode, (2 * degree + 1) as f64 * share * polynomial, &v);
                }
                for cell in 0..cells {
                    let mut difference = ZEROS;
                    difference[..=top].copy_from_slice(&v[cell * top..][..=top]);
                    let pair =
                        |j: usize| weight * (difference[j].abs() * peaks[j] + difference[j + 1].abs() * peaks[j + 1]);
                    own.tails.in_space[cell].raise_to(Tail { last: pair(top - 2), before: pair(top - 4) });
                    add_multiple(&mut difference, -1.0, &u[cell * k..][..k]);
                    difference[top] -= u[(cell + 1) * k];
                    gaps[cell] = gaps[cell].max(bound(&difference[..=top], peaks));
                }
            }
            for (cell, gap) in gaps.iter_mut().enumerate() {
                if let [first, second, third, fourth] = &modes[..] {
                    let part = |mode: &[f64]| bound(&mode[cell * top..][..=top], peaks);
                    let last = (part(first) + part(second)).max(part(&jump));
                    own.tails.in_time[step]
                        .raise_to(Tail { last: weight * last, before: weight * (part(third) + part(fourth)) });
                    *gap = gap.max(part(&jump));
                }
            }
            own.gaps.push(&gaps, weight_of_gaps);
        }
        Ok(own)
    }
}
