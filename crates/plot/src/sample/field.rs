//! Values on a grid over space and time.

use super::listed::{self, Listed, listed_places};
use super::{Options, name_of, within_cells};
use crate::axis::XAxis;
use crate::numbers::{Numbers, extent, padded, share, shares};
use crate::ticks::{self, Tick};
use layerlab_setup::{SetupError, rounded_text};
use layerlab_solver::{Discretisation, Estimate, Point, Probe, Share, Solution};
use layerlab_study::{Lab, Sheet, scientific};
use serde::{Deserialize, Serialize};

pub(super) const COLUMNS: usize = 160;
const ROWS: usize = 48;
/// Up to this many steps, each is sampled from end to end, so that the jumps of dG show.
const STEPS_SHOWN: usize = 48;
/// The decades of a logarithmic t axis, and of the error map's colours.
const TIME_DECADES: f64 = 6.0;
const ERROR_DECADES: f64 = 6.0;
/// U jumps where a step begins, so a sample stays this share inside its step, or inside the time interval.
const JUST_INSIDE: f64 = 1e-9;
/// Keeps the logarithm of an error's floor finite.
const LOWEST_FLOOR: f64 = 1e-300;

/// What changes from row to row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum RowVariable {
    Nothing,
    /// Up to this end.
    Time(f64),
    LogTime(f64),
    /// log₁₀ ε of the first and the last row, and of the columns of the table.
    Eps {
        exponents: [f64; 2],
        listed: Vec<f64>,
    },
}

impl RowVariable {
    pub fn ticks(&self, count: f64) -> Vec<Tick> {
        match *self {
            Self::Nothing => Vec::new(),
            Self::Time(end) => ticks::linear([0.0, end], count),
            Self::LogTime(end) => ticks::logarithmic([end.log10() - TIME_DECADES, end.log10()], count),
            Self::Eps { exponents: [first, last], .. } => {
                let turned = |tick: Tick| Tick { position: 1.0 - tick.position, ..tick };
                ticks::logarithmic([last, first], count.max(3.0)).into_iter().map(turned).collect()
            }
        }
    }

    /// Where a time or an ε lies among the rows, if it does.
    pub fn share_of(&self, value: f64) -> Option<f64> {
        match *self {
            Self::Time(end) => Some(value / end),
            Self::Eps { exponents, .. } => {
                Some(share(exponents, value.log10())).filter(|own| (0.0..=1.0).contains(own))
            }
            Self::Nothing | Self::LogTime(_) => None,
        }
    }
}

/// U over space and time, or over space and ε.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SampledField {
    pub(crate) axis: XAxis,
    pub(crate) unknown: String,
    /// That of the unknown.
    pub(super) index: usize,
    pub(crate) depth: RowVariable,
    /// The positions along both axes, from 0 to 1. A row stands twice where U jumps.
    pub(crate) columns: Numbers,
    pub(crate) rows: Numbers,
    /// Row after row.
    pub(crate) values: Numbers,
    pub(crate) range: [f64; 2],
    /// For the table: each listed place, with its values at five times.
    pub(super) listed: Vec<Listed>,
}

/// log₁₀|u − U| over space and time, and the share of the error in each layer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorField {
    pub(crate) field: SampledField,
    pub(crate) shares: Vec<Share>,
    /// A problem that is solved by collocation has none.
    pub(crate) has_triple_norm: bool,
}

fn probes(discretisation: &Discretisation, places: &[Point]) -> Result<Vec<Probe>, SetupError> {
    Ok(places.iter().map(|&x| discretisation.probe(x)).collect::<Result<_, _>>()?)
}

fn row_times(discretisation: &Discretisation) -> Vec<f64> {
    let steps = discretisation.steps();
    let times = discretisation.times();
    if discretisation.problem().end_time.is_none() {
        return vec![0.0; 2];
    }
    if steps > STEPS_SHOWN {
        return shares(2 * ROWS).map(|share| share * times[steps]).collect();
    }
    let step = |pair: &[f64]| {
        let start = pair[0];
        let length = pair[1] - start;
        let count = ((ROWS as f64 * length / times[steps]).round() as usize).max(2);
        shares(count).map(move |share| start + length * share.clamp(JUST_INSIDE, 1.0 - JUST_INSIDE))
    };
    times.windows(2).flat_map(step).collect()
}

impl SampledField {
    /// Samples a solution on a grid that is dense in the layers and shows the jumps between steps.
    pub fn of(solution: &Solution, options: &Options) -> Result<Self, SetupError> {
        let solution = &*options.chosen(solution);
        let discretisation = solution.discretisation();
        let axis = XAxis::new(discretisation, options.is_stretched);
        let end_time = discretisation.problem().end_time;
        let places = axis.places(COLUMNS, within_cells(discretisation.mesh(), discretisation.k(), axis.count(COLUMNS)));
        let grid = probes(discretisation, &places)?;
        let times = row_times(discretisation);
        let mut values = Vec::with_capacity(grid.len() * times.len());
        for &t in &times {
            let profile = solution.at(t)?;
            values.extend(grid.iter().map(|probe| profile.read(probe)));
        }
        let profiles: Vec<_> =
            shares(4).map(|share| solution.at(share * end_time.unwrap_or(0.0))).collect::<Result<_, _>>()?;
        let mut listed = Vec::new();
        for x in listed_places(&axis) {
            let values = profiles.iter().map(|profile| profile.value(x)).collect::<Result<_, _>>()?;
            listed.push(Listed { place: axis.name(x), x, values, errors: Vec::new() });
        }
        Ok(Self {
            columns: places.iter().map(|&x| axis.position(x)).collect(),
            rows: end_time.map_or(Numbers(vec![0.0, 1.0]), |end| times.iter().map(|t| t / end).collect()),
            range: padded(extent(&values), 0.0),
            values: Numbers(values),
            listed,
            unknown: name_of(solution),
            index: solution.index(),
            depth: end_time.map_or(RowVariable::Nothing, RowVariable::Time),
            axis,
        })
    }

    /// Lets the table show only the digits that hold.
    pub fn set_estimate(&mut self, estimate: &Estimate) -> Result<(), SetupError> {
        let estimate = estimate.unknown(self.index);
        let end = match self.depth {
            RowVariable::Time(end) | RowVariable::LogTime(end) => end,
            RowVariable::Nothing => 0.0,
            // Its rows have estimates of their own.
            RowVariable::Eps { .. } => return Ok(()),
        };
        let times = shares(4).map(|share| estimate.at(share * end));
        let uncertainties: Vec<_> = times.collect::<Result<_, _>>()?;
        for Listed { x, values, errors, .. } in &mut self.listed {
            *errors = uncertainties.iter().zip(values).map(|(at, u)| at.of(*u, *x)).collect::<Result<_, _>>()?;
        }
        Ok(())
    }

    /// The least and the greatest value of U on the grid.
    pub fn extent(&self) -> [f64; 2] {
        extent(self.values.iter())
    }

    pub(crate) fn depth_name(&self) -> &str {
        match self.depth {
            RowVariable::Nothing => "",
            RowVariable::Time(_) | RowVariable::LogTime(_) => &self.axis.variables[1],
            RowVariable::Eps { .. } => "ε",
        }
    }

    /// U at the layer points, beside them and between them.
    pub fn table(&self) -> Sheet {
        let [x, t] = &self.axis.variables;
        let times: Vec<String> = match &self.depth {
            RowVariable::Time(end) | RowVariable::LogTime(end) => {
                shares(4).map(|share| format!("{t} = {}", rounded_text(share * end, 6))).collect()
            }
            RowVariable::Eps { listed, .. } => {
                listed.iter().map(|&exponent| format!("ε = {}", rounded_text(10_f64.powf(exponent), 4))).collect()
            }
            RowVariable::Nothing => vec![self.unknown.clone()],
        };
        let head: Vec<&str> = [x].into_iter().chain(&times).map(String::as_str).collect();
        listed::table(&format!("The computed solution {}", self.unknown), &head, &self.listed, 7)
    }
}

impl ErrorField {
    /// Solves, and samples the error against the exact solution or one of `lab`'s references.
    pub fn of(lab: &Lab, discretisation: &Discretisation, options: &Options) -> Result<Self, SetupError> {
        let axis = XAxis::new(discretisation, options.is_stretched);
        let end_time = discretisation.problem().end_time;
        let places = axis.places(if end_time.is_some() { 4 * COLUMNS } else { 12 * COLUMNS }, []);
        let rows: Numbers = shares(if end_time.is_some() { 5 * ROWS } else { 1 }).collect();
        let time = |&row: &f64| {
            let share =
                if options.has_log_time { 10_f64.powf(TIME_DECADES * (row - 1.0)) } else { row.max(JUST_INSIDE) };
            end_time.unwrap_or(0.0) * share
        };
        let map = lab.error_map(discretisation, &places, &rows.iter().map(time).collect::<Vec<_>>())?;
        let floor = map.floor.max(LOWEST_FLOOR).log10();
        let values: Numbers = map.values.iter().map(|value| value.log10().max(floor - 1.0)).collect();
        let top = extent(values.iter())[1].max(floor + 1.0);
        let columns = places.iter().map(|&x| axis.position(x)).collect();
        let range = [(top - ERROR_DECADES).max(floor), top];
        let field = SampledField {
            unknown: discretisation.problem().unknown().into(),
            index: 0,
            axis,
            depth: end_time.map_or(
                RowVariable::Nothing,
                if options.has_log_time { RowVariable::LogTime } else { RowVariable::Time },
            ),
            columns,
            rows,
            values,
            range,
            listed: Vec::new(),
        };
        Ok(Self { field, shares: map.shares, has_triple_norm: discretisation.problem().outline().is_none() })
    }

    pub(crate) fn name(&self, share: &Share) -> String {
        let axis = &self.field.axis;
        let place = |point: f64| format!("{} = {}", axis.variables[0], axis.name(point.into()));
        share.layer_point.map_or("smooth part".into(), place)
    }

    /// The share of the squared error in each layer and in the smooth part.
    pub fn table(&self) -> Sheet {
        let percent = |share: f64| format!("{:.1}%", 100.0 * share);
        let columns = if self.has_triple_norm { 3 } else { 2 };
        let line = |share: &Share| [self.name(share), percent(share.l2), percent(share.triple)][..columns].to_vec();
        let caption = format!(
            "Shares of the squared error. The largest value in the map is {}.",
            scientific(10_f64.powf(self.field.extent()[1]))
        );
        Sheet::new(&caption, &["where", "L² norm", "triple norm"][..columns], self.shares.iter().map(line).collect())
    }
}
