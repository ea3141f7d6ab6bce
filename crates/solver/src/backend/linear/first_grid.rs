//! The first grid, from the predicted layers. An unresolved layer can spoil the whole domain or leave no trace at
//! all, so it must not be left to a comparison to find one.

use super::grid::{Grid, Partition};
use super::options::FIRST_GRID;
use crate::backend::first_degrees;
use crate::estimate::{GROWTH, Jumps, rate_at_the_ends};
use crate::layers::{Analysis, Frozen, SLIGHT_SHIFT};
use crate::limits::text;
use crate::mesh::Flank;
use crate::model::{LinearEquation, Term, TermKind, folded};
use crate::numerics::{greatest, grid, rounded};
use crate::{Error, Formula};

pub(super) const MAX_CELLS: usize = 40_000;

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
            last =
                if last + FIRST_GRID.stretch * length < stop { last + length.min(0.5 * (stop - last)) } else { stop };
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
    let parts = if is_stationary && varies { FIRST_GRID.parts_for_data } else { FIRST_GRID.parts };
    let growth_beyond = if has_no_scales_between(analysis) { f64::INFINITY } else { FIRST_GRID.growth_beyond };
    let for_layer = |distance: f64| {
        let Some(layer) = flank.layer else { return f64::INFINITY };
        let widths = distance / layer.width;
        if widths > FIRST_GRID.widths {
            return distance * if layer.tail.is_some() { FIRST_GRID.growth_in_tail } else { growth_beyond };
        }
        let [of_unit, of_growth] = if layer.tail.is_some() && is_stationary {
            [FIRST_GRID.cell_at_a_turn, FIRST_GRID.growth_at_a_turn]
        } else {
            [1.0; 2]
        };
        let unit = of_unit * unit;
        let wanted = layer.width * unit * (widths / (k + 1) as f64).exp();
        wanted.min((of_growth * FIRST_GRID.growth_in_layer * distance).max(unit * layer.width.min(thinnest)))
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

fn steps(analysis: &Analysis, jumps: &Jumps, growth_rate: f64, tolerance: f64) -> Partition {
    let equation = analysis.equation();
    let Some(end) = equation.end_time else { return Partition(vec![0.0; 2]) };
    let for_growth = GROWTH.most_per_step / growth_rate.max(f64::MIN_POSITIVE);
    // A constant growth shows at once. One that varies may set in at any time.
    let for_growth = |t: f64| match equation.coefficients_vary() {
        true => for_growth.max(end / FIRST_GRID.most_steps_for_a_late_growth),
        false if t < FIRST_GRID.most_steps_for_growth * for_growth => for_growth,
        false => for_growth.max(end / FIRST_GRID.most_steps_for_growth),
    };
    let after_a_jump = jumps.settling * tolerance.sqrt();
    march(&jumps.features, end, |t| {
        let last = jumps.times.iter().rfind(|&&jump| jump <= t);
        let for_jump = last.map_or(f64::INFINITY, |jump| (FIRST_GRID.growth_in_tail * (t - jump)).max(after_a_jump));
        for_jump.min(for_growth(t)).min(end / FIRST_GRID.parts)
    })
}

pub(super) fn first_grid(analysis: &Analysis, jumps: &Jumps, growth_rate: f64, tolerance: f64) -> Result<Grid, Error> {
    let [k, q] = first_degrees(tolerance);
    let waves = Waves::of(analysis.equation());
    let mut count = 0;
    let mut crowded = None;
    let grid = Grid::new(&analysis.layers, [k, q], steps(analysis, jumps, growth_rate, tolerance), |flank| {
        if crowded.is_some() {
            return Partition(vec![0.0, flank.length]);
        }
        let breaks = cells(analysis, &waves, &flank, k, FIRST_GRID.aim * tolerance);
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
pub(super) fn growth_rate(analysis: &Analysis, jumps: &Jumps) -> f64 {
    let equation = analysis.equation();
    let Some(end) = equation.end_time else { return 0.0 };
    let at = |kind: TermKind, x: f64, t: f64| equation.coefficient(kind).value(x.into(), t);
    let by_the_ends = |t: f64| {
        rate_at_the_ends(equation, t, &|_, end| {
            let [d, c, mass_rate] = [TermKind::Diffusion, TermKind::Convection, TermKind::Rate]
                .map(|kind| at(kind, equation.domain[end], t));
            Frozen { d, c, a: 0.0, mass_rate }
        })
    };
    let mass = at(TermKind::Rate, equation.domain[0].midpoint(equation.domain[1]), 0.0);
    // The survey's samples may miss a spike.
    let times = || grid([0.0, end], 8).chain(jumps.features.iter().copied());
    let reaction = equation.coefficient(TermKind::Reaction);
    let places = || grid(equation.domain, 8).chain(analysis.layers.points.all.iter().copied());
    let at_features = times().flat_map(|t| places().map(move |x| (x, t))).map(|(x, t)| reaction.value(x.into(), t));
    let least_reaction = at_features.filter(|a| a.is_finite()).fold(analysis.survey.min_margin, f64::min);
    (greatest(times().map(by_the_ends)) - least_reaction / mass).max(0.0)
}
