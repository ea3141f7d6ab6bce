//! The records of a file, grouped into runs of one ε and one mesh, and these into levels of one time.

use super::names::ColumnRole;
use super::references::References;
use super::rounding::OVERSHOOT;
use super::values::{CoordinateSource, Values};
use layerlab_setup::number_text;
use layerlab_solver::{Point, Problem};
use std::cmp::Ordering;

pub(super) const MAX_RUNS: usize = 512;
/// Each takes a profile of the reference.
const MAX_TIMES: usize = 20_000;
/// An end that is further from the places than so many of their largest gaps is no part of their mesh.
const END_GAP: f64 = 3.0;
/// Cells that are built around their centres reach the far end within this share of the last, and are not degenerate.
const CENTRED: f64 = 0.05;

/// The records at one time, in the order of their places.
pub(super) struct TimeSlice {
    pub t: f64,
    pub records: Vec<u32>,
    /// Its places are too regular to have been rounded.
    pub is_exact: bool,
    /// Each inner node comes twice, with the values from both its cells.
    pub is_discontinuous: bool,
}

pub(super) struct UserRun {
    pub eps: Option<f64>,
    /// In the order of time. Values at t = 0 are data, and are left out.
    pub levels: Vec<TimeSlice>,
    pub has_exact_times: bool,
    /// Of the mesh at the last time.
    pub cells: usize,
    /// How they were counted, unless the places are all the nodes.
    pub counting: Option<&'static str>,
}

/// Columns or comments for N and M part the runs only where the places repeat without them, since N may also count time.
pub(super) fn all(values: &Values, references: &mut References) -> Result<Vec<UserRun>, String> {
    grouped(values, &[], references).or_else(|cause| {
        let sizes = [(ColumnRole::Cells, "N"), (ColumnRole::Steps, "M")].map(|(role, name)| {
            CoordinateSource::find(&values.layout, role, name, &|word| word == name).unwrap_or(CoordinateSource::None)
        });
        if sizes.iter().all(|size| matches!(size, CoordinateSource::None)) {
            Err(cause)
        } else {
            grouped(values, &sizes, references)
        }
    })
}

fn grouped(values: &Values, sizes: &[CoordinateSource], references: &mut References) -> Result<Vec<UserRun>, String> {
    let mut groups: Vec<Vec<u32>> = Vec::new();
    for record in 0..values.layout.records() {
        let is_with = |group: &&mut Vec<u32>| {
            let number =
                |source: &CoordinateSource, record: usize| source.cell(&values.layout, record).map(|cell| cell.number);
            sizes.iter().chain([&values.eps]).all(|source| number(source, record) == number(source, group[0] as usize))
        };
        if let Some(group) = groups.iter_mut().rev().find(is_with) {
            group.push(record as u32);
        } else if groups.len() < MAX_RUNS {
            groups.push(vec![record as u32]);
        } else {
            return Err(format!("it has more than the limit of {MAX_RUNS} runs"));
        }
    }
    let run = |records: Vec<u32>| {
        let eps = values.eps(records[0] as usize, references.own_eps);
        UserRun::new(values, eps, records, &*references.problem(eps)?)
    };
    groups.into_iter().map(run).collect()
}

impl UserRun {
    fn new(values: &Values, eps: Option<f64>, mut records: Vec<u32>, problem: &Problem) -> Result<Self, String> {
        records.iter().try_for_each(|&record| values.check_ranges(record as usize, problem))?;
        let time = |record: &u32| values.time(*record as usize, problem);
        records.retain(|record| problem.end_time.is_none() || time(record) > 0.0);
        let times: Vec<f64> = records.iter().map(time).collect();
        let mut order: Vec<u32> = (0..records.len() as u32).collect();
        layerlab_sort::sort_by_number(&mut order, |&index| times[index as usize]);
        let mut run = Self { eps, levels: Vec::new(), has_exact_times: true, cells: 0, counting: None };
        for at_once in order.chunk_by(|&a, &b| times[a as usize] == times[b as usize]) {
            if run.levels.len() == MAX_TIMES {
                return Err(format!("it has more than the limit of {MAX_TIMES} different times"));
            }
            let own = at_once.iter().map(|&index| records[index as usize]).collect();
            run.add_level(values, times[at_once[0] as usize], own, problem)?;
        }
        if run.levels.is_empty() {
            return Err(format!("it has no value after {} = 0", problem.variables()[1]));
        }
        let times: Vec<f64> = [0.0].into_iter().chain(run.levels.iter().map(|level| level.t)).collect();
        run.has_exact_times = values.time_rounding.spares(&times) || values.time_rounding.spares(&times[1..]);
        Ok(run)
    }

    fn add_level(&mut self, values: &Values, t: f64, mut records: Vec<u32>, problem: &Problem) -> Result<(), String> {
        let place = |record: &u32| values.place(*record as usize, problem);
        let order = |a: &u32, b: &u32| compare(place(a), place(b));
        let is_monotone =
            [Ordering::Greater, Ordering::Less].iter().any(|&wrong| records.is_sorted_by(|a, b| order(a, b) != wrong));
        layerlab_sort::sort_by(&mut records, order);
        let nodes: Vec<&[u32]> = records.chunk_by(|a, b| order(a, b).is_eq()).collect();
        let is_discontinuous = is_monotone
            && matches!(&nodes[..], [[_], inner @ .., [_]] if inner.len() > 1 && inner.iter().all(|node| node.len() == 2));
        // Rounding joins only neighbours, and only in the layers.
        let repeated: Vec<&[u32]> = nodes.iter().copied().filter(|node| node.len() > 1).collect();
        let is_widespread = repeated.len() == nodes.len() || repeated.len() >= 3 && 3 * repeated.len() >= nodes.len();
        if let Some(node) = repeated.first().filter(|_| !is_discontinuous && (is_widespread || !is_monotone)) {
            let [first, again] = [node[0], node[1]].map(|record| values.layout.line(record as usize, values.place));
            let (name, x) = (problem.variables()[0], number_text(place(&node[0]).rounded()));
            return Err(format!(
                "{name} = {x} of {first} comes again in {again}. Give each run its own file, or a column N or eps; if the places or times were rounded, save 17 digits"
            ));
        }
        let places: Vec<f64> = nodes.iter().map(|node| place(&node[0]).rounded()).collect();
        // Where two pieces of a mesh were joined, a node may simply be listed twice.
        let agree = |a: u32, b: u32| {
            values.layout.values().all(|(_, own)| values.number(a as usize, own) == values.number(b as usize, own))
        };
        let is_one = |node: &[u32]| is_discontinuous || matches!(*node, [a, b] if agree(a, b));
        let joined: usize = repeated.iter().filter(|node| !is_one(node)).map(|node| node.len() - 1).sum();
        let is_exact = joined == 0 && values.roundings[values.place].spares(&places);
        let (cells, counting) = count_cells(&places, problem.domain);
        (self.cells, self.counting) = (cells + joined, counting);
        self.levels.push(TimeSlice { t, records, is_exact, is_discontinuous });
        Ok(())
    }
}

/// By the nearest double, and then by what that leaves.
pub(super) fn compare(a: Point, b: Point) -> Ordering {
    let rest = |x: Point| x.distance_from(x.rounded().into()) + 0.0;
    a.rounded().total_cmp(&b.rounded()).then_with(|| rest(a).total_cmp(&rest(b)))
}

/// The cells of the mesh that rising places belong to, and how they were counted.
fn count_cells(places: &[f64], domain: [f64; 2]) -> (usize, Option<&'static str>) {
    // A mesh on an infinite domain ends where its places do.
    let outermost = [places[0], places[places.len() - 1]];
    let [from, to] = [0, 1].map(|end| if domain[end].is_finite() { domain[end] } else { outermost[end] });
    let gaps: Vec<f64> = places.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let reach = END_GAP * gaps.iter().copied().reduce(f64::max).unwrap_or(to - from);
    let is_left_out = |gap: f64, next: Option<&f64>| {
        let is_at_end = gap <= OVERSHOOT * (to - from) && gap <= CENTRED * next.unwrap_or(&f64::INFINITY);
        !is_at_end && gap <= reach
    };
    let ends = [is_left_out(places[0] - from, gaps.first()), is_left_out(to - places[gaps.len()], gaps.last())];
    match ends {
        [false, false] => (gaps.len(), None),
        [true, true] if are_centres(places, [from, to]) => {
            (places.len(), Some("its places are the centres of N cells"))
        }
        [true, true] => (gaps.len() + 2, Some("N counts the cells at both ends, whose outer nodes it leaves out")),
        _ => (gaps.len() + 1, Some("N counts the cell at the end whose outer node it leaves out")),
    }
}

fn are_centres(places: &[f64], [from, to]: [f64; 2]) -> bool {
    let (mut edge, mut width) = (from, 0.0);
    for pair in places.windows(2) {
        edge = 2.0 * pair[0] - edge;
        width = 2.0 * (pair[1] - edge);
        // Around the inner nodes of a uniform piece, every second cell would be empty.
        if width <= CENTRED * CENTRED * OVERSHOOT * (to - from) {
            return false;
        }
    }
    places.len() > 1 && (edge + width - to).abs() <= CENTRED * width
}
