//! From one grid to the next: which cells and steps to divide, how, and when to raise a degree instead.

use super::comparison::{Tail, Tails};
use super::grid::{Grid, Partition};
use super::options::GRID;
use crate::backend::HIGHEST_DEGREES;
use crate::estimate::ESTIMATE;

/// Divides the parts whose tails are over `threshold`. `points` are where u may be singular. Says if any was divided.
fn divide(breaks: &mut Partition, tails: &[Tail], threshold: f64, degree: usize, points: &[f64]) -> bool {
    let mut added = Vec::new();
    for (part, tail) in tails.iter().enumerate().filter(|(_, tail)| tail.last > threshold) {
        let [from, to] = breaks.part(part);
        let excess = (tail.last / threshold).min(f64::MAX);
        let is_rough = tail.last > ESTIMATE.rough * tail.before;
        if let Some(&point) = points.iter().find(|&&point| is_rough && (point == from || point == to)) {
            let far = if point == from { to } else { from };
            let pieces = excess.log(GRID.gain_per_piece).ceil().min(GRID.most_pieces_towards_a_point) as i32;
            added.extend((1..=pieces).map(|piece| point + (far - point) * GRID.closing_in.powi(piece)));
            continue;
        }
        let pieces = excess.powf(((degree + 1) as f64).recip()).ceil().clamp(2.0, GRID.most_pieces);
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
    2 * tails.iter().filter(|tail| tail.last > threshold && tail.last < ESTIMATE.rough * tail.before).count()
        > tails.len()
}

/// Aims to bring the gap down to `share` of what it is. `moments` are the times at which u may be singular.
/// Says whether the grid could be changed.
pub(super) fn refine(grid: &mut Grid, tails: &Tails, share: f64, moments: &[f64]) -> bool {
    let Tails { in_space, in_time } = tails;
    let greatest = in_space.iter().chain(in_time).map(|tail| tail.last).fold(0.0, f64::max);
    let threshold = greatest * share.clamp(GRID.least_divided, GRID.most_divided);

    let mut thresholds = [threshold; 2];
    let mut is_changed = false;
    for (axis, (degree, tails)) in [(&mut grid.k, in_space), (&mut grid.q, in_time)].into_iter().enumerate() {
        if *degree < HIGHEST_DEGREES[axis] && wants_a_degree(tails, threshold) {
            *degree += 1;
            thresholds[axis] *= GRID.gain_per_degree;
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
