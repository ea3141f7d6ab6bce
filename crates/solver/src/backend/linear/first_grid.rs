//! The first grid, from the predicted layers. An unresolved layer can spoil the whole domain or leave no trace at
//! all, so it must not be left to a comparison to find one.

use super::grid::{Grid, Partition};
use crate::backend::first_degrees;
use crate::estimate::{GROWTH, Jumps};
use crate::layers::Analysis;
use crate::limits::text;
use crate::mesh::Flank;
use crate::model::{LinearEquation, Term, TermKind, folded};
use crate::numerics::rounded;
use crate::{Error, Formula};

pub(super) const MAX_CELLS: usize = 40_000;
/// The first grid aims at this share of the tolerance.
const AIM: f64 = 0.02;
/// A layer is followed until it is under round-off. A coarse cell would spread its rest, alike for both solves.
const WIDTHS: f64 = 40.0;
/// A cell is at most so many times its distance from the layer point: in a layer, in a tail, and beyond. The last
/// lets the samples see every scale in between.
const GROWTH_IN_LAYER: f64 = 1.0;
const GROWTH_IN_TAIL: f64 = 1.5;
const GROWTH_BEYOND: f64 = 7.0;
/// The least numbers of cells and of steps.
const PARTS: f64 = 4.0;
/// Stationary data that vary get more cells, which cost far less than a second round would.
const PARTS_FOR_DATA: f64 = 8.0;
/// So does a layer with a tail, which is no exponential: the share of the usual cell, and of the usual growth.
const FOR_A_TURN: [f64; 2] = [0.55, 0.6];
/// A last part may be this much longer than wanted, so that no sliver is left.
const STRETCH: f64 = 1.3;
/// A double overflows before so many such steps are taken.
const MOST_STEPS_FOR_GROWTH: f64 = 400.0;
const MOST_STEPS_FOR_A_LATE_GROWTH: f64 = 10_000.0;
/// A shift below this share of the domain counts as none for the wavelength.
const SLIGHT_SHIFT: f64 = 0.015;

/// From 0 to `end`, in parts of the length that `length_at` gives for their start, and with a break at each stop.
fn march(stops: &[f64], end: f64, length_at: impl Fn(f64) -> f64) -> Partition {
    let mut stops: Vec<f64> = stops.iter().copied().filter(|&stop| stop > 0.0 && stop < end).collect();
    stops.push(end);
    layerlab_sort::sort(&mut stops);
    let mut breaks = vec![0.0];
    let mut last = 0.0;
    for stop in stops {
        while last < stop && breaks.len() <= MAX_CELLS {
            let length = length_at(last);
            last = if last + STRETCH * length < stop { last + length.min(0.5 * (stop - last)) } else { stop };
            breaks.push(last);
        }
    }
    Partition(breaks)
}

/// The cell on which degree `k` is off by `error` from exp(−x).
fn cell_for(k: usize, error: f64) -> f64 {
    let factorial: f64 = (1..=k + 1).map(|n| n as f64).product();
    4.0 * (0.5 * error * factorial).powf(((k + 1) as f64).recip())
}

/// d, c and a, for the length of a stationary oscillation. Two meshes that both miss one can agree.
struct Waves([Formula; 3]);

impl Waves {
    fn of(equation: &LinearEquation) -> Self {
        let is_near = |term: &&Term| term.shift.abs() < SLIGHT_SHIFT * equation.length();
        Self([TermKind::Diffusion, TermKind::Convection, TermKind::Reaction].map(|kind| {
            let terms = equation.terms().iter().filter(is_near).filter(|term| term.kind == kind);
            folded(terms.fold(Formula::constant(0.0), |sum, term| &sum + &term.coefficient))
        }))
    }

    /// Radians in a unit of length.
    fn number(&self, flank: &Flank, distance: f64) -> f64 {
        let [d, c, a] = self.0.each_ref().map(|coefficient| coefficient.value(flank.at(distance), 0.0));
        (-a / d - (0.5 * c / d).powi(2)).max(0.0).sqrt()
    }
}

/// Whether u is exponentials of known widths, and a part that is as smooth as the source.
fn has_no_scales_between(analysis: &Analysis) -> bool {
    let (equation, survey) = (analysis.equation(), &analysis.survey);
    let (source, terms) = (equation.source(), equation.terms());
    equation.end_time.is_none()
        && survey.min_a >= 0.0
        && terms.iter().all(|term| !term.is_shifted() && !term.coefficient.uses_x())
        && source.bends().is_empty()
        && source.switches().is_empty()
}

fn cells(analysis: &Analysis, waves: &Waves, flank: &Flank, k: usize, error: f64) -> Partition {
    let (equation, survey) = (analysis.equation(), &analysis.survey);
    let unit = cell_for(k, error);
    // The paper's layers are all as wide as the widest, and as they would be after an endless time.
    let fastest_rate = survey.max_a + equation.end_time.map_or(0.0, f64::recip);
    let thinnest = if analysis.is_papers_class { (survey.min_diffusion / fastest_rate).sqrt() } else { f64::INFINITY };
    let is_stationary = equation.end_time.is_none();
    let varies = equation.data().iter().any(|datum| datum.formula.uses_x());
    let parts = if is_stationary && varies { PARTS_FOR_DATA } else { PARTS };
    let growth_beyond = if has_no_scales_between(analysis) { f64::INFINITY } else { GROWTH_BEYOND };
    let for_layer = |distance: f64| {
        let Some(layer) = flank.layer else { return f64::INFINITY };
        let widths = distance / layer.width;
        if widths > WIDTHS {
            return distance * if layer.tail.is_some() { GROWTH_IN_TAIL } else { growth_beyond };
        }
        let [of_unit, of_growth] = if layer.tail.is_some() && is_stationary { FOR_A_TURN } else { [1.0; 2] };
        let unit = of_unit * unit;
        let wanted = layer.width * unit * (widths / (k + 1) as f64).exp();
        wanted.min((of_growth * GROWTH_IN_LAYER * distance).max(unit * layer.width.min(thinnest)))
    };
    let kinks: Vec<f64> = analysis.layers.kinks.iter().map(|offset| flank.sign() * offset).collect();
    march(&kinks, flank.length, |distance| {
        let mut length = for_layer(distance).min(equation.length() / parts).min(flank.length);
        if is_stationary {
            let radians = |length: f64| length * waves.number(flank, (distance + 0.5 * length).min(flank.length));
            while radians(length) > unit {
                length *= 0.8;
            }
        }
        length
    })
}

fn steps(analysis: &Analysis, jumps: &Jumps, tolerance: f64) -> Partition {
    let equation = analysis.equation();
    let Some(end) = equation.end_time else { return Partition(vec![0.0; 2]) };
    let for_growth = GROWTH.most_per_step / growth_rate(analysis).max(f64::MIN_POSITIVE);
    // A constant growth shows at once. One that varies may set in at any time.
    let for_growth = |t: f64| match equation.coefficients_vary() {
        true => for_growth.max(end / MOST_STEPS_FOR_A_LATE_GROWTH),
        false if t < MOST_STEPS_FOR_GROWTH * for_growth => for_growth,
        false => for_growth.max(end / MOST_STEPS_FOR_GROWTH),
    };
    let after_a_jump = jumps.settling * tolerance.sqrt();
    march(&jumps.features, end, |t| {
        let last = jumps.times.iter().rfind(|&&jump| jump <= t);
        let for_jump = last.map_or(f64::INFINITY, |jump| (GROWTH_IN_TAIL * (t - jump)).max(after_a_jump));
        for_jump.min(for_growth(t)).min(end / PARTS)
    })
}

pub(super) fn first_grid(analysis: &Analysis, jumps: &Jumps, tolerance: f64) -> Result<Grid, Error> {
    let [k, q] = first_degrees(tolerance);
    let waves = Waves::of(analysis.equation());
    let mut count = 0;
    let mut crowded = None;
    let grid = Grid::new(&analysis.layers, [k, q], steps(analysis, jumps, tolerance), |flank| {
        if crowded.is_some() {
            return Partition(vec![0.0, flank.length]);
        }
        let breaks = cells(analysis, &waves, &flank, k, AIM * tolerance);
        count += breaks.parts();
        if count >= MAX_CELLS {
            crowded = Some(std::f64::consts::TAU / waves.number(&flank, breaks.end()));
        }
        breaks
    });
    let cause = match crowded {
        None => return Ok(grid),
        Some(wavelength) if wavelength.is_finite() => {
            format!("oscillations of length {}", text(rounded(wavelength, 2)))
        }
        Some(_) => "so many layers".into(),
    };
    Err(Error::TooLarge(format!("{cause} need more than {MAX_CELLS} cells, which is the limit")))
}

/// A bound on the rate at which a small change of u may grow.
pub(super) fn growth_rate(analysis: &Analysis) -> f64 {
    let equation = analysis.equation();
    let mass = equation.coefficient(TermKind::Rate).value(equation.domain[0].midpoint(equation.domain[1]).into(), 0.0);
    (-analysis.survey.min_margin).max(0.0) / mass
}
