//! The values of a file, each with its place and with what the file's rounding leaves open of that.

use super::cells::{self, Line};
use super::columns::{self, Columns};
use layerlab_setup::number_text;
use layerlab_solver::{Point, Problem};

/// A column with no more digits than this is taken as typed, and not as rounded.
const TYPED_DIGITS: usize = 3;
/// And so is one of multiples of this, as the nodes of a uniform mesh may be.
const BINARY_GRID: f64 = 1.0 / 1_048_576.0;
/// Sums of cells or steps may pass an end by this share of the whole.
const OVERSHOOT: f64 = 1e-10;
const LONGEST_QUOTE: usize = 30;

pub(super) struct Sample {
    pub x: Point,
    pub t: f64,
    pub unknown: usize,
    pub value: f64,
    /// How far x and the value may have been rounded.
    pub rounding: [f64; 2],
}

pub(super) struct Samples {
    /// In the order of time. Those at t = 0 are data, and are left out.
    pub all: Vec<Sample>,
    pub has_times: bool,
}

/// A column's numbers, each with how far it may have been rounded.
fn read(lines: &[Line], column: usize) -> Result<Vec<[f64; 2]>, String> {
    let cell = |line: &Line| line.cells.get(column).cloned().unwrap_or_default();
    let mut numbers = Vec::new();
    for line in lines {
        let text = cell(line);
        let quoted: String = text.chars().take(LONGEST_QUOTE).collect();
        numbers.push(cells::number(&text).ok_or_else(|| match text.is_empty() {
            true => format!("line {} has no value in column {}", line.number, column + 1),
            false => format!("`{quoted}` in line {} is not a finite number", line.number),
        })?);
    }
    let digits: Vec<_> = lines.iter().map(|line| cells::digits(&cell(line))).collect();
    let significant = digits.iter().map(|own| own.0).max().unwrap_or(0);
    let decimals = digits[0].1.filter(|&first| digits.iter().all(|own| own.1 == Some(first)));
    let is_exact = significant <= TYPED_DIGITS || numbers.iter().all(|own| (own / BINARY_GRID).fract() == 0.0);
    let rounding = |number: f64| {
        let last = decimals.map_or(number.abs().log10().floor() + 1.0 - significant as f64, |count| -(count as f64));
        if is_exact { 0.0 } else { (0.5 * 10_f64.powf(last)).max(0.25 * f64::EPSILON * number.abs()) }
    };
    Ok(numbers.into_iter().map(|number| [number, rounding(number)]).collect())
}

/// A comma beside a point is a thousands separator, or the point is.
fn check_decimal_signs(lines: &[Line], columns: &Columns) -> Result<(), String> {
    let used = || [columns.x].into_iter().chain(columns.t).chain(columns.values.iter().map(|own| own.0));
    let with = |sign: char| {
        lines.iter().find(|line| used().filter_map(|own| line.cells.get(own)).any(|cell| cell.contains(sign)))
    };
    match with(',').zip(with('.')) {
        Some((comma, point)) => Err(format!(
            "line {} has a comma in a number and line {} a point, so either may separate thousands. Save it with one decimal sign, and no other",
            comma.number, point.number
        )),
        None => Ok(()),
    }
}

fn within(name: &str, line: &Line, [number, rounding]: [f64; 2], [from, to]: [f64; 2]) -> Result<f64, String> {
    let inside = number.clamp(from, to);
    if (number - inside).abs() <= rounding.max(OVERSHOOT * (to - from)) {
        return Ok(inside);
    }
    let [number, from, to] = [number, from, to].map(number_text);
    Err(format!("{name} = {number} in line {} is outside [{from}, {to}]; are the columns in their order?", line.number))
}

impl Samples {
    pub fn read(text: &str, problem: &Problem) -> Result<Self, String> {
        let mut lines = cells::lines(text);
        let columns = columns::find(&mut lines, problem)?;
        check_decimal_signs(&lines, &columns)?;
        let mut places = Vec::new();
        for (line, x) in lines.iter().zip(read(&lines, columns.x)?) {
            let inside = within("x", line, x, problem.domain)?;
            places.push((Point::from(inside), if problem.domain.contains(&inside) { 0.0 } else { x[1] }));
        }
        if let Some([points, offsets]) = columns.apart {
            let pairs = read(&lines, points)?.into_iter().zip(read(&lines, offsets)?);
            places = pairs.map(|(point, offset)| (Point::new(point[0], offset[0]), offset[1])).collect();
        }
        let end = problem.end_time.unwrap_or(0.0);
        let times = match columns.t {
            Some(_) if problem.end_time.is_none() => {
                return Err("it has a column t, and the problem is stationary".into());
            }
            Some(column) => {
                let both = lines.iter().zip(read(&lines, column)?);
                both.map(|(line, t)| within("t", line, t, [0.0, end])).collect::<Result<_, _>>()?
            }
            None => vec![end; lines.len()],
        };
        let mut all = Vec::new();
        for &(column, unknown) in &columns.values {
            for ((&(x, of_x), &t), [value, of_value]) in places.iter().zip(&times).zip(read(&lines, column)?) {
                if t > 0.0 || problem.end_time.is_none() {
                    all.push(Sample { x, t, unknown, value, rounding: [of_x, of_value] });
                }
            }
        }
        layerlab_sort::sort_by_number(&mut all, |sample| sample.t);
        if all.is_empty() {
            return Err("it has no value after t = 0".into());
        }
        Ok(Self { all, has_times: columns.t.is_some() })
    }

    pub fn by_time(&self) -> impl DoubleEndedIterator<Item = &[Sample]> {
        self.all.chunk_by(|a, b| a.t == b.t)
    }

    /// One less than the places at the last time.
    pub fn cells(&self) -> usize {
        let last = self.by_time().next_back().unwrap_or_default();
        last.iter().filter(|sample| sample.unknown == last[0].unknown).count().saturating_sub(1)
    }
}
