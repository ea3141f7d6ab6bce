//! The ε × N table, with its ε-uniform errors, rates and constants.

use crate::sheet::{line, range_text};
use crate::tables::{error_text, rate_text};
use crate::{Against, Measure, Row, Sheet, Study, norm_name};
use layerlab_setup::rounded_text;
use layerlab_solver::{Norm, Norms};

/// One method in one norm.
struct EpsTable<'a> {
    study: &'a Study,
    /// The first row of each ε, with the first kind of error.
    starts: &'a [usize],
    norm: Norm,
}

impl Study {
    pub(crate) fn eps_tables(&self, norms: &[Norm]) -> Vec<Sheet> {
        let method = |start: usize| {
            let first = &self.rows[start];
            (first.scheme, first.mesh, first.weight, first.k)
        };
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for series in self.series().step_by(self.kinds) {
            match groups.iter_mut().find(|group| method(group[0]) == method(series.start)) {
                Some(group) => group.push(series.start),
                None => groups.push(vec![series.start]),
            }
        }
        groups
            .iter()
            .flat_map(|starts| norms.iter().map(|&norm| EpsTable { study: self, starts, norm }.sheet()))
            .collect()
    }
}

impl EpsTable<'_> {
    fn sheet(&self) -> Sheet {
        let Self { study, starts, norm } = *self;
        let first = &study.rows[starts[0]];
        let (name, size) = study.size();
        let mut head = vec![self.heading(name, size)];
        if first.steps.is_some() {
            head.push(self.heading("M", |row| row.steps.unwrap_or(0)));
        }
        let mut groups: Vec<_> = starts.iter().map(|&start| self.lines_of_one_eps(start)).collect();
        let mut bounds = Vec::new();
        let mut summary: Vec<_> = (0..study.kinds).flat_map(|kind| self.summary(kind, &mut bounds)).collect();
        if study.predicts(first, norm) {
            let rates = |level| self.column(level).filter_map(|index| study.predicted_rate(index, norm));
            let least = (0..study.levels).map(|level| rate_text(rates(level).min_by(f64::total_cmp)));
            summary.push(line(study.prediction_name(norm), least));
        }
        if study.uses_eps {
            groups.push(summary);
        } else {
            bounds = vec![NO_EPS.into()];
        }
        let caption = study.caption(&format!("Errors in the {} norm", norm_name(norm)), starts, &[norm]);
        let sheet = Sheet { caption, head, groups, has_summary: study.uses_eps, footnotes: Vec::new() };
        let rows = starts.iter().flat_map(|&start| start..start + study.kinds * study.levels);
        Sheet { footnotes: [study.footnotes(&sheet, rows), study.exceptions(starts), bounds].concat(), ..sheet }
    }

    /// The rows that lie so far after the first of each ε.
    fn column(&self, offset: usize) -> impl Iterator<Item = usize> + Clone {
        self.starts.iter().map(move |start| start + offset)
    }

    /// Whether the rows of a column differ in what the rates refer to.
    fn has_many_meshes(&self, level: usize) -> bool {
        let width = |index: usize| self.study.rows[index].width(self.study.against);
        self.column(level).any(|index| width(index) != width(self.starts[0] + level))
    }

    fn heading(&self, name: &str, of: fn(&Row) -> usize) -> Vec<String> {
        let range = |level: usize| range_text(self.column(level).map(|index| of(&self.study.rows[index])));
        line(name, (0..self.study.levels).map(range))
    }

    /// The errors, and under them their rates or the errors of the second kind.
    fn lines_of_one_eps(&self, start: usize) -> Vec<Vec<String>> {
        let Self { study, norm, .. } = *self;
        let errors = |name: &str, start: usize| {
            line(name, (start..start + study.levels).map(|index| study.error_cell(index, norm)))
        };
        let name = study.eps_label(study.rows[start].eps);
        if study.kinds > 1 {
            return vec![errors(&format!("{name}, true"), start), errors("two-mesh", start + study.levels)];
        }
        vec![
            errors(&name, start),
            line("", (start..start + study.levels).map(|index| rate_text(study.rate(index, norm)))),
        ]
    }

    /// The ε-uniform errors and rates of one kind. Where the field's tables have them, the constants follow, and
    /// `bounds` gains their explanation.
    fn summary(&self, kind: usize, bounds: &mut Vec<String>) -> Vec<Vec<String>> {
        let Self { study, norm, .. } = *self;
        let offset = kind * study.levels;
        let measure = study.rows[self.starts[0] + offset].measure;
        let worst = |level: usize| {
            let rows: Option<Vec<&Row>> = self.column(offset + level).map(|index| study.row(index)).collect();
            largest(rows?, norm)
        };
        let uniform: Vec<Option<Row>> = (0..study.levels).map(worst).collect();
        // Where ε changes the mesh, the largest errors of two columns belong together only within one series.
        let is_mixed = |level: usize| {
            let worst_eps = |level: usize| uniform[level].as_ref().map(|row| row.eps);
            worst_eps(level) != worst_eps(level - 1) && (self.has_many_meshes(level) || self.has_many_meshes(level - 1))
        };
        let rate = |level: usize| {
            let before = uniform[level.checked_sub(1)?].as_ref()?;
            if is_mixed(level) { None } else { uniform[level].as_ref()?.rate(before, study.against, norm) }
        };
        if (1..study.levels).any(is_mixed) && !bounds.iter().any(|known| known == MIXED) {
            bounds.push(MIXED.into());
        }
        let name = if study.kinds > 1 { format!("ε-uniform, {}", measure.word()) } else { "ε-uniform".into() };
        // The row that failed may have had the largest error.
        let cell = |level: usize| match self.column(offset + level).any(|index| study.cause(index).is_some()) {
            true => "†".into(),
            false => error_text(uniform[level].as_ref(), norm),
        };
        let mut lines =
            vec![line(&name, (0..study.levels).map(cell)), line("rate", (0..study.levels).map(rate).map(rate_text))];
        let rates: Option<Vec<f64>> = (1..study.levels).map(rate).collect();
        let order = rates.and_then(|rates| rates.into_iter().min_by(f64::total_cmp));
        let is_the_fields = (norm == Norm::Nodal || measure == Measure::TwoMesh) && study.against == Against::N;
        match order.filter(|_| is_the_fields) {
            Some(order) if order >= LEAST_ORDER => {
                let constants: Vec<f64> = uniform.iter().flatten().map(|row| constant(row, norm, order)).collect();
                lines.push(line("constant", constants.iter().map(|&constant| rounded_text(constant, 3))));
                bounds.push(bound(measure, order, constants.into_iter().fold(0.0, f64::max)));
            }
            Some(_) => bounds
                .push(format!("The {} errors do not fall with every N, so they give no constant.", measure.word())),
            None => {}
        }
        lines
    }
}

const NO_EPS: &str = "No formula has ε, so these rows are all of one problem, and say nothing of uniformity in ε.";
const MIXED: &str = "An ε-uniform rate is left out where its two errors are from different ε, with different meshes.";

/// A lesser rate is printed as none.
const LEAST_ORDER: f64 = 0.005;

/// C in C·N^(−`order`), after Farrell, Hegarty, Miller, O'Riordan and Shishkin. Two-mesh errors add up to the true one
/// as a geometric series.
fn constant(row: &Row, norm: Norm, order: f64) -> f64 {
    let share = if row.measure == Measure::TwoMesh { 1.0 - (-order).exp2() } else { 1.0 };
    row.errors[norm] * (row.cells as f64).powf(order) / share
}

fn bound(measure: Measure, order: f64, constant: f64) -> String {
    let how = match measure {
        Measure::True => "A constant is the error times Nᵖ",
        Measure::TwoMesh => "A constant is the two-mesh error times Nᵖ, over 1 − 1/2ᵖ",
    };
    format!("Least rate p = {order:.2}, largest constant C = {}. {how}.", rounded_text(constant, 3))
}

/// The row with the largest error. Its uncertainty grows by what the true error of any other row might exceed it.
fn largest(rows: Vec<&Row>, norm: Norm) -> Option<Row> {
    let worst = *rows.iter().max_by(|a, b| a.errors[norm].total_cmp(&b.errors[norm]))?;
    let ceiling = rows.iter().map(|row| row.errors[norm] + row.uncertainty[norm]).fold(0.0, f64::max);
    Some(Row { uncertainty: Norms::from_fn(|_| ceiling - worst.errors[norm]), ..worst.clone() })
}
