//! From one grid to the next: which cells and steps to divide, how, and when to raise a degree instead.

use super::comparison::{Tail, Tails};
use super::grid::{Grid, Partition};
use crate::backend::HIGHEST_DEGREES;

/// Of the greatest tail, a part is divided from the first share on at the least, and from the second at the most.
/// An error that has spread from one cell must not have all others divided at once.
const DIVIDED: [f64; 2] = [1e-4, 0.25];
/// Where two more degrees leave over this share of the tail, u is not smooth on the scale of the part.
const ROUGH: f64 = 0.08;
const MOST_PIECES: f64 = 4.0;
/// Towards a singular point each piece is this share of the one before, and is taken to gain the second factor.
const CLOSING_IN: f64 = 0.4;
const GAIN_PER_PIECE: f64 = 3.0;
const MOST_PIECES_TOWARDS_A_POINT: f64 = 10.0;
/// What one degree more is taken to gain.
const GAIN_PER_DEGREE: f64 = 6.0;

/// Divides the parts whose tails are over `threshold`. `points` are where u may be singular. Says if any was divided.
fn divide(breaks: &mut Partition, tails: &[Tail], threshold: f64, degree: usize, points: &[f64]) -> bool {
    let mut added = Vec::new();
    for (part, tail) in tails.iter().enumerate().filter(|(_, tail)| tail.last > threshold) {
        let [from, to] = breaks.part(part);
        let excess = (tail.last / threshold).min(f64::MAX);
        let is_rough = tail.last > ROUGH * tail.before;
        if let Some(&point) = points.iter().find(|&&point| is_rough && (point == from || point == to)) {
            let far = if point == from { to } else { from };
            let pieces = excess.log(GAIN_PER_PIECE).ceil().min(MOST_PIECES_TOWARDS_A_POINT) as i32;
            added.extend((1..=pieces).map(|piece| point + (far - point) * CLOSING_IN.powi(piece)));
            continue;
        }
        let pieces = excess.powf(((degree + 1) as f64).recip()).ceil().clamp(2.0, MOST_PIECES);
        // Far from its length, a part looks like a power or an exponential of the distance.
        let place = |share: f64| if from > 0.0 { from * (to / from).powf(share) } else { to * share };
        added.extend((1..pieces as usize).map(|piece| place(piece as f64 / pieces)));
    }
    let before = breaks.parts();
    for new in added {
        breaks.insert(new);
    }
    breaks.parts() > before
}

/// Whether one degree more is the cheaper way: most parts are over the threshold, and smooth.
fn wants_a_degree(tails: &[Tail], threshold: f64) -> bool {
    2 * tails.iter().filter(|tail| tail.last > threshold && tail.last < ROUGH * tail.before).count() > tails.len()
}

/// Aims to bring the gap down to `share` of what it is. `moments` are the times at which u may be singular.
/// Says whether the grid could be changed.
pub(super) fn refine(grid: &mut Grid, tails: &Tails, share: f64, moments: &[f64]) -> bool {
    let Tails { in_space, in_time } = tails;
    let greatest = in_space.iter().chain(in_time).map(|tail| tail.last).fold(0.0, f64::max);
    let threshold = greatest * share.clamp(DIVIDED[0], DIVIDED[1]);

    let mut thresholds = [threshold; 2];
    let mut is_changed = false;
    for (axis, (degree, tails)) in [(&mut grid.k, in_space), (&mut grid.q, in_time)].into_iter().enumerate() {
        if *degree < HIGHEST_DEGREES[axis] && wants_a_degree(tails, threshold) {
            *degree += 1;
            thresholds[axis] *= GAIN_PER_DEGREE;
            is_changed = true;
        }
    }
    let mut tails: Vec<Vec<Tail>> = grid.flanks.iter().map(|flank| vec![Tail::default(); flank.parts()]).collect();
    for ((flank, part), &tail) in grid.cells().zip(in_space) {
        tails[flank][part].raise_to(tail);
    }
    for (flank, tails) in grid.flanks.iter_mut().zip(&tails) {
        is_changed |= divide(flank, tails, thresholds[0], grid.k, &[0.0]);
    }
    is_changed | divide(&mut grid.times, in_time, thresholds[1], grid.q, moments)
}
