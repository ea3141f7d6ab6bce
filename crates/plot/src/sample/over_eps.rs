//! A stationary solution over x and log ε, at true scale: the layers as they form.

use super::field::{COLUMNS, RowVariable};
use super::listed::Listed;
use super::{Options, SampledField, name_of, within_cells};
use crate::axis::{XAxis, round_window};
use crate::numbers::{Numbers, extent, padded, shares};
use layerlab_setup::{Key, Setup, SetupError, number_text};
use layerlab_solver::{Adapted, Point, Solution};

/// Less than a pixel of the figure.
const TOLERANCE: f64 = 1e-3;
const ROWS_PER_DECADE: i32 = 6;
const MOST_DECADES: i32 = 6;
/// A narrower mode is slow to count, and has more swings than the figure has columns for.
const MOST_DECADES_OF_A_MODE: i32 = 3;
/// Once all layers are thinner than this share of the domain, a smaller ε looks the same.
const FORMED: f64 = 2e-3;
/// Or once all that happens on an infinite domain has drawn back into this share of its first width.
const SHRUNK: f64 = 0.05;
/// A failure may be slow, so only so many are waited for.
const MOST_FAILURES: usize = 8;
/// A march whose rows have no surface between them for so long only swings faster, and gets slower, as ε falls.
const MOST_UNJOINED: usize = 12;
/// Neighbours have no surface between them if their sizes differ by more than this factor, or their shapes by more than
/// this share in the mean: a resonance or another solution lies there. A smooth u can grow like 1/ε².
const LARGEST_GROWTH: f64 = 2.5;
const LARGEST_CHANGE: f64 = 0.2;
const FEWEST_ROWS: usize = 6;

/// The solution at ε = 10^(level / [`ROWS_PER_DECADE`]).
struct EpsRow {
    level: i32,
    adapted: Adapted,
    solution: Solution,
    /// As it was given. An infinite one is cut elsewhere for each ε.
    domain: [f64; 2],
}

/// What covers the windows of all these rows.
fn common_window<'a>(rows: impl IntoIterator<Item = &'a EpsRow>) -> [f64; 2] {
    extent(&rows.into_iter().flat_map(EpsRow::window).collect::<Vec<_>>())
}

fn exponent(level: i32) -> f64 {
    f64::from(level) / f64::from(ROWS_PER_DECADE)
}

impl EpsRow {
    fn new(setup: &Setup, level: i32, last: Option<&Self>, options: &Options) -> Option<Self> {
        let eps = number_text(10_f64.powf(exponent(level)));
        let problem = setup.replacing(&[(Key::Eps, &eps)]).resolve().ok()?.problem;
        let last = last.map(|row| row.adapted.solution());
        let adapted = problem.solve_from(last, TOLERANCE, &mut |_| {}, &mut |_| {}).ok()?;
        let solution = options.chosen(adapted.solution()).into_owned();
        let found = solution.discretisation().problem().domain;
        let domain = [0, 1].map(|end| if problem.domain[end].is_finite() { found[end] } else { problem.domain[end] });
        adapted.obstacle().is_none().then_some(Self { level, adapted, solution, domain })
    }

    fn window(&self) -> [f64; 2] {
        round_window(self.solution.discretisation())
    }

    fn axis(&self) -> XAxis {
        XAxis::new(self.solution.discretisation(), false)
    }

    fn read(&self, places: &[Point]) -> Result<Vec<f64>, SetupError> {
        let profile = self.solution.at(0.0)?;
        Ok(places.iter().map(|&x| profile.value(x)).collect::<Result<_, _>>()?)
    }

    fn joins(&self, next: &Self) -> bool {
        let [left, right] = common_window([self, next]);
        let places: Vec<Point> = shares(COLUMNS).map(|share| (left * (1.0 - share) + right * share).into()).collect();
        let (Ok(own), Ok(other)) = (self.read(&places), next.read(&places)) else { return false };
        let [size, other_size] =
            [&own, &other].map(|row| row.iter().fold(f64::MIN_POSITIVE, |size, u| u.abs().max(size)));
        let change: f64 = own.iter().zip(&other).map(|(a, b)| (a / size - b / other_size).abs()).sum();
        self.level == next.level + 1
            && self.domain == next.domain
            && (size / other_size).max(other_size / size) <= LARGEST_GROWTH
            && change <= LARGEST_CHANGE * places.len() as f64
    }

    fn ends_the_figure(&self, first: &Self) -> bool {
        let [own, widest] = [self, first].map(EpsRow::window).map(|[left, right]| right - left);
        let has_formed = self.axis().relative_widths().reduce(f64::max).is_some_and(|width| width < FORMED);
        self.level % ROWS_PER_DECADE == 0 && (has_formed || own < SHRUNK * widest)
    }
}

/// With falling ε. A guess picks its solution at one ε, so that one is followed from there in both directions.
fn rows(setup: &Setup, options: &Options) -> Result<Vec<EpsRow>, SetupError> {
    let problem = setup.resolve()?.problem;
    let top = ROWS_PER_DECADE * (problem.eps.log10().ceil() as i32).max(0);
    let (is_mode, is_marched) =
        problem.outline().map_or((false, false), |own| (own.is_eigenproblem, own.start.is_some()));
    let bottom = top - ROWS_PER_DECADE * if is_mode { MOST_DECADES_OF_A_MODE } else { MOST_DECADES };
    let has_guess = setup.has(Key::Guess);
    let mut setup = setup.clone();
    let mut start = top;
    if has_guess {
        let anchor = setup.text(Key::GuessEps).or(setup.text(Key::Eps)).unwrap_or("").to_owned();
        setup = setup.replacing(&[(Key::GuessEps, &anchor), (Key::Eps, &anchor)]);
        let level = f64::from(ROWS_PER_DECADE) * setup.resolve()?.problem.eps.log10();
        start = (level.round() as i32).clamp(bottom, top);
    }

    let mut rows: Vec<EpsRow> = Vec::new();
    let mut failures = 0;
    for level in (bottom..=start).rev() {
        match EpsRow::new(&setup, level, rows.last().filter(|_| has_guess), options) {
            Some(row) => rows.push(row),
            None => failures += 1,
        }
        let swings = is_marched
            && rows.len() > MOST_UNJOINED
            && rows.windows(2).rev().take(MOST_UNJOINED).all(|pair| !pair[0].joins(&pair[1]));
        let is_lost = swings || failures > if has_guess { 0 } else { MOST_FAILURES };
        if is_lost || (rows.len() > FEWEST_ROWS && rows.last().is_some_and(|row| row.ends_the_figure(&rows[0]))) {
            break;
        }
    }
    for level in start + 1..=top {
        let Some(row) = EpsRow::new(&setup, level, rows.first(), options) else { break };
        rows.insert(0, row);
    }
    Ok(rows)
}

impl SampledField {
    /// The largest and the smallest ε of a field from [`Self::over_eps`].
    pub fn eps_range(&self) -> Option<[f64; 2]> {
        match self.depth {
            RowVariable::Eps { exponents, .. } => Some(exponents.map(|exponent| 10_f64.powf(exponent))),
            _ => None,
        }
    }

    /// Solves a stationary problem for ε from 1 downwards, until its layers have formed. It takes no notice of the
    /// setup's method: each ε is solved to a tolerance. [`Self::surface`] and [`Self::heat_map`] then mark an ε in
    /// place of a time.
    ///
    /// It fails where the solutions do not form a surface over most of a decade.
    pub fn over_eps(setup: &Setup, options: &Options) -> Result<Self, SetupError> {
        if setup.resolve()?.problem.end_time.is_some() || !setup.uses_eps() {
            return Err(SetupError::new("only a stationary problem with an ε can be drawn over ε"));
        }
        let rows = rows(setup, options)?;
        let longest = rows.chunk_by(EpsRow::joins).max_by_key(|run| run.len()).filter(|run| run.len() >= FEWEST_ROWS);
        let Some(run @ [widest, .., thinnest]) = longest else {
            return Err(SetupError::new("the solution does not change smoothly over a range of ε"));
        };
        let axis = XAxis::over(common_window(run), thinnest.solution.discretisation(), false);
        // A mode or a front that is no layer shows only in the cells.
        let finest = thinnest.solution.discretisation();
        let most = if finest.problem().is_collocated() { 2 * COLUMNS } else { 0 };
        let places = axis.places(COLUMNS, within_cells(finest.mesh(), finest.k(), most));
        let mut values = Vec::new();
        for row in run {
            values.extend(row.read(&places)?);
        }

        let listed_rows: Vec<&EpsRow> =
            shares(4).map(|share| &run[(share * (run.len() - 1) as f64).round() as usize]).collect();
        let mut listed = Vec::new();
        for position in shares(10) {
            let x = axis.point(position);
            let mut line = Listed { place: axis.name(x.rounded().into()), x, values: Vec::new(), errors: Vec::new() };
            for row in &listed_rows {
                line.values.extend(row.read(&[x])?);
                line.errors.push(row.adapted.estimate().largest());
            }
            listed.push(line);
        }
        Ok(Self {
            unknown: name_of(&thinnest.solution),
            index: thinnest.solution.index(),
            depth: RowVariable::Eps {
                exponents: [widest.level, thinnest.level].map(exponent),
                listed: listed_rows.iter().map(|row| exponent(row.level)).collect(),
            },
            columns: places.iter().map(|&x| axis.position(x)).collect(),
            rows: shares(run.len() - 1).collect(),
            range: padded(extent(&values), 0.0),
            values: Numbers(values),
            listed,
            axis,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn field(problem: &str) -> Result<SampledField, SetupError> {
        SampledField::over_eps(&Setup::from_toml(&format!("[problem]\n{problem}")).unwrap(), &Options::default())
    }

    #[test]
    fn every_row_is_the_true_solution_whatever_the_method() {
        let field = field("equation = \"eps*u'' = u'\"\nright = 1\neps = 1e-9\n[method]\nmesh = \"uniform\"").unwrap();
        assert_eq!(field.depth.share_of(1e-3), Some(1.0));
        for (row, values) in field.values.chunks(field.columns.len()).enumerate() {
            let eps = 10_f64.powf(-3.0 * field.rows[row]);
            for (x, u) in field.columns.iter().zip(values) {
                let exact = (((x - 1.0) / eps).exp() - (-1.0 / eps).exp()) / (1.0 - (-1.0 / eps).exp());
                assert!((u - exact).abs() < TOLERANCE, "{u} at x = {x}, ε = {eps}");
            }
        }
    }

    #[test]
    fn a_guess_keeps_its_solution() {
        let upper = field("equation = \"u'' + eps*exp(u) = 0\"\neps = 1\nguess = \"4*sin(pi*x)\"").unwrap();
        assert!((upper.extent()[1] - 20.698).abs() < 0.03, "{:?}", upper.extent());
    }

    #[test]
    fn no_surface_is_drawn_across_resonances() {
        match field("equation = \"eps^2*u'' + u = 1\"\ndomain = [0, 9]\neps = 0.5") {
            Ok(field) => panic!("{:?}", field.depth),
            Err(error) => assert!(error.message.contains("smoothly"), "{error}"),
        }
    }
}
