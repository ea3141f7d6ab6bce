//! Cells, steps and degrees in a form that can be refined.

use crate::layers::{Analysis, Layers, Points, Segment};
use crate::mesh::{Division, FINEST_CELL, Flank, Grading, Kinks, SMALLEST_CELL};
use crate::{Discretisation, Error, Method, Problem};

/// Rising numbers from 0 to an end: the times, or the distances of nodes from a layer point.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Partition(pub Vec<f64>);

impl Partition {
    pub fn parts(&self) -> usize {
        self.0.len() - 1
    }

    pub fn end(&self) -> f64 {
        self.0[self.parts()]
    }

    pub fn part(&self, index: usize) -> [f64; 2] {
        [self.0[index], self.0[index + 1]]
    }

    /// The middle one of the breaks strictly between two numbers.
    pub fn middle(&self, [from, to]: [f64; 2]) -> Option<f64> {
        let first = self.0.partition_point(|&own| own <= from);
        let beyond = self.0.partition_point(|&own| own < to);
        (first < beyond).then(|| self.0[first.midpoint(beyond - 1)])
    }

    /// Says whether there was room for it.
    pub fn insert(&mut self, new: f64) -> bool {
        let index = self.0.partition_point(|&own| own < new).clamp(1, self.parts());
        let [before, after] = self.part(index - 1);
        let has_room = (new - before).min(after - new) > (FINEST_CELL * new).max(SMALLEST_CELL * self.end());
        if has_room {
            self.0.insert(index, new);
        }
        has_room
    }

    pub fn halve(&mut self) {
        let halves = self.0.windows(2).flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])]);
        self.0 = halves.chain([self.end()]).collect();
        self.0.dedup();
    }
}

#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub k: usize,
    pub q: usize,
    /// Each segment is divided from both ends, up to its middle. With a period, the first one's flanks serve all.
    pub flanks: Vec<Partition>,
    /// A stationary problem has one step, from 0 to 0.
    pub times: Partition,
    points: Points,
}

impl Grid {
    pub fn new(layers: &Layers, [k, q]: [usize; 2], times: Partition, divide: impl FnMut(Flank) -> Partition) -> Self {
        let flanks = layers.segments[..layers.points.per_period].iter().flat_map(Flank::halves).map(divide).collect();
        Self { k, q, flanks, times, points: layers.points.clone() }
    }

    /// That of a discretisation, with a node added in the middle of each segment.
    pub fn of(discretisation: &Discretisation) -> Self {
        let nodes = discretisation.mesh().nodes();
        let divide = |flank: Flank| {
            let mut breaks = Partition(vec![0.0, flank.length]);
            for node in nodes.iter().filter(|node| node.anchor() == flank.point) {
                breaks.insert(flank.sign() * node.offset());
            }
            breaks
        };
        let times = Partition(discretisation.times().to_vec());
        Self::new(&discretisation.analysis().layers, [discretisation.k(), discretisation.q()], times, divide)
    }

    pub fn index_of(&self, flank: &Flank) -> usize {
        let segment = self.points.all.partition_point(|&point| point < flank.point) - flank.end;
        2 * (segment % self.points.per_period) + flank.end
    }

    /// For each cell of the mesh, from left to right: its flank, and its part of that.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2 * (self.points.all.len() - 1)).flat_map(|index| {
            let flank = index % self.flanks.len();
            let count = self.flanks[flank].parts();
            (0..count).map(move |cell| (flank, if index % 2 == 0 { cell } else { count - 1 - cell }))
        })
    }

    pub fn cell_count(&self) -> usize {
        (0..2 * (self.points.all.len() - 1)).map(|index| self.flanks[index % self.flanks.len()].parts()).sum()
    }

    /// For where nothing says which cells are at fault.
    pub fn halve_cells(&mut self) {
        for flank in &mut self.flanks {
            flank.halve();
        }
    }

    /// With both degrees higher by `raise`.
    pub fn discretise(&self, problem: &Problem, analysis: &Analysis, raise: usize) -> Result<Discretisation, Error> {
        let method = Method { k: self.k + raise, q: Some(self.q + raise), ..Method::default() };
        Discretisation::build(problem, method, analysis.clone(), &analysis.layers, self, self.times.0.clone())
    }
}

impl Grading for Grid {
    fn cells(&self, flank: &Flank) -> usize {
        self.flanks[self.index_of(flank)].parts()
    }

    fn divide(&self, flank: &Flank) -> Division {
        Division::new(self.flanks[self.index_of(flank)].0.clone())
    }

    fn flanks(&self, segment: &Segment) -> Vec<Flank> {
        Flank::halves(segment).to_vec()
    }

    fn kinks(&self) -> Kinks {
        Kinks::Ignore
    }

    fn is_adapted(&self) -> bool {
        true
    }
}
