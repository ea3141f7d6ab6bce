//! The records of a file in one layout: each with its place, its time and its ε.

use super::cells::{CellKind, TableCell};
use super::file::ValuesFile;
use super::layout::FileLayout;
use super::names::ColumnRole;
use super::references::References;
use super::rounding::Rounding;
use super::statements::{self, StatedValue};
use layerlab_setup::number_text;
use layerlab_solver::{Point, Problem};

/// An ε with so many digits stands for the problem's, or for a power of two, if that rounds to it.
const TELLING_DIGITS: u8 = 3;

/// Where the records have a coordinate from.
pub(super) enum CoordinateSource {
    Field(usize),
    Stated(Vec<StatedValue>),
    /// The same for all.
    Fixed(TableCell),
    None,
}

pub(super) struct Values<'a> {
    pub layout: FileLayout<'a>,
    pub place: usize,
    /// The fields of a layer point and of the offset from it.
    apart: Option<[usize; 2]>,
    pub time: CoordinateSource,
    pub eps: CoordinateSource,
    /// One for each field.
    pub roundings: Vec<Rounding>,
    pub time_rounding: Rounding,
    /// Where ε is from, if that is no column and not the problem.
    pub eps_origin: Option<String>,
}

impl CoordinateSource {
    pub fn find(
        layout: &FileLayout,
        role: ColumnRole,
        name: &str,
        is_name: &dyn Fn(&str) -> bool,
    ) -> Result<Self, String> {
        if let Some(field) = layout.field(role) {
            return Ok(Self::Field(field));
        }
        let all = statements::all(layout.table, name, is_name)?;
        Ok(if all.is_empty() { Self::None } else { Self::Stated(all) })
    }

    pub fn cell(&self, layout: &FileLayout, record: usize) -> Option<TableCell> {
        match self {
            Self::Field(field) => Some(layout.cell(record, *field)),
            Self::Stated(all) => {
                let [row, _] = layout.position(record, 0);
                Some(all[all.partition_point(|own| own.row <= row).max(1) - 1].value)
            }
            Self::Fixed(cell) => Some(*cell),
            Self::None => None,
        }
    }

    /// The lines that state it, for a note.
    pub fn lines(&self) -> Option<String> {
        let Self::Stated(all) = self else { return None };
        Some(if let [only] = all[..] { format!("line {}", only.line) } else { "the lines above its blocks".into() })
    }
}

/// Each field that is used must be a number. A comma beside a point is a thousands separator, or the point is.
fn check_cells(layout: &FileLayout) -> Result<(), String> {
    let used: Vec<usize> =
        (0..layout.roles.len()).filter(|&field| layout.roles[field] != ColumnRole::Skipped).collect();
    let (mut comma, mut point) = (None, None);
    for record in 0..layout.records() {
        for &field in &used {
            let line = || layout.line(record, field);
            match layout.cell(record, field).form.kind {
                CellKind::Whole => {}
                CellKind::Comma => _ = comma.get_or_insert_with(line),
                CellKind::Point => _ = point.get_or_insert_with(line),
                CellKind::Empty => {
                    return Err(format!("{} has no value in column {}", line(), layout.position(record, field)[1] + 1));
                }
                CellKind::Word => {
                    let [row, column] = layout.position(record, field);
                    let cell = layout
                        .table
                        .word(row, column)
                        .map_or(format!("cell {}", column + 1), |word| format!("`{word}`"));
                    return Err(format!("{cell} in {} is not a finite number", line()));
                }
            }
        }
    }
    match comma.zip(point) {
        Some((comma, point)) => Err(format!(
            "{comma} has a comma in a number and {point} a point, so either may separate thousands. Save it with one decimal sign, and no other"
        )),
        None => Ok(()),
    }
}

impl<'a> Values<'a> {
    pub fn new(layout: FileLayout<'a>, file: &ValuesFile, references: &References) -> Result<Self, String> {
        check_cells(&layout)?;
        let problem = &references.model.problem;
        let t = problem.variables()[1];
        let time = match problem.end_time {
            Some(_) => CoordinateSource::find(&layout, ColumnRole::Time, t, &|word| {
                word == t || word.eq_ignore_ascii_case("time")
            })
            .map_err(|cause| format!("{cause}. Write one, or add a column {t}"))?,
            None => CoordinateSource::None,
        };
        let roundings = (0..layout.roles.len()).map(|field| Rounding::new(&mut layout.cells(field))).collect();
        let time_rounding = Rounding::new(&mut (0..layout.records()).map_while(|record| time.cell(&layout, record)));
        let place = layout.field(ColumnRole::Place).ok_or("it has no column of places")?;
        let apart = layout.field(ColumnRole::LayerPoint).zip(layout.field(ColumnRole::Offset)).map(Into::into);
        let mut own = Self {
            layout,
            place,
            apart,
            time,
            eps: CoordinateSource::None,
            roundings,
            time_rounding,
            eps_origin: None,
        };
        if references.uses_eps {
            own.find_eps(file)?;
        } else if file.eps.is_some() {
            return Err("an ε is given for it, and no formula of the problem has one".into());
        }
        Ok(own)
    }

    /// What is given wins over a column, that over a comment, and that over the file's name.
    fn find_eps(&mut self, file: &ValuesFile) -> Result<(), String> {
        let stated = CoordinateSource::find(&self.layout, ColumnRole::Eps, "ε", &statements::is_eps);
        if let Some(given) = file.eps {
            self.eps = stated.unwrap_or(CoordinateSource::None);
            let own = |record: usize| self.eps.cell(&self.layout, record).map(|cell| cell.number);
            if !given.is_finite() {
                return Err("the ε that is given for it is not a finite number".into());
            } else if (0..self.layout.records()).any(|record| own(record) != own(0)) {
                return Err("it holds several ε, and one is given for it".into());
            }
            let other = own(0).filter(|&own| own != given).map(|own| format!(", and not its own {}", number_text(own)));
            self.eps_origin = Some(format!("as given{}", other.unwrap_or_default()));
            self.eps = CoordinateSource::Fixed(TableCell::of(given));
            return Ok(());
        }
        self.eps = stated.map_err(|cause| format!("{cause}. Write one, or give it with --eps"))?;
        self.eps_origin = self.eps.lines().map(|lines| format!("from {lines}"));
        if let (CoordinateSource::None, Some(named)) = (&self.eps, statements::eps_in_name(file.name())) {
            (self.eps, self.eps_origin) = (CoordinateSource::Fixed(named), Some("from its name".into()));
        }
        Ok(())
    }

    /// That of a record, or else the problem's `own`. 9.77e-04 is 2⁻¹⁰, whose rounding would hide small errors.
    pub fn eps(&self, record: usize, own: Option<f64>) -> Option<f64> {
        let Some(cell) = self.eps.cell(&self.layout, record) else { return own };
        let rounding = Rounding::new(&mut [cell].into_iter()).of(cell.number);
        let is_meant =
            |eps: &f64| cell.form.digits >= TELLING_DIGITS && (eps - cell.number).abs() <= rounding * (1.0 + 1e-9);
        // 0.001000 and 1.00e-03 are decades, whatever else rounds to them.
        let is_decade = cell.number == 10_f64.powi(cell.number.log10().round() as i32);
        let meant = own.into_iter().chain([cell.number.log2().round().exp2()]).find(is_meant);
        Some(meant.filter(|_| !is_decade).unwrap_or(cell.number))
    }

    pub fn number(&self, record: usize, field: usize) -> f64 {
        self.layout.cell(record, field).number
    }

    pub fn place(&self, record: usize, problem: &Problem) -> Point {
        match self.apart {
            Some([point, offset]) => Point::new(self.number(record, point), self.number(record, offset)),
            None => (self.number(record, self.place).clamp(problem.domain[0], problem.domain[1]) + 0.0).into(),
        }
    }

    /// How far the place may have been rounded. An end of the domain has not.
    pub fn place_rounding(&self, x: Point, problem: &Problem) -> f64 {
        match self.apart {
            Some([_, offset]) => self.roundings[offset].of(x.offset()),
            None if problem.domain.contains(&x.rounded()) => 0.0,
            None => self.roundings[self.place].of(x.rounded()),
        }
    }

    /// With no time of its own, a record is at the end.
    pub fn time(&self, record: usize, problem: &Problem) -> f64 {
        let end = problem.end_time.unwrap_or(0.0);
        self.time.cell(&self.layout, record).map_or(end, |cell| cell.number.clamp(0.0, end))
    }

    pub fn check_ranges(&self, record: usize, problem: &Problem) -> Result<(), String> {
        let outside = |name: &str, number: f64, field: usize, ends: [f64; 2]| {
            let [number, from, to] = [number, ends[0], ends[1]].map(number_text);
            let line = self.layout.line(record, field);
            Err(format!("{name} = {number} in {line} is outside [{from}, {to}]; are the columns in their order?"))
        };
        let (x, times) = (self.number(record, self.place), [0.0, problem.end_time.unwrap_or(0.0)]);
        match self.time.cell(&self.layout, record) {
            _ if !self.roundings[self.place].allows(x, problem.domain) => {
                outside(problem.variables()[0], x, self.place, problem.domain)
            }
            Some(t) if !self.time_rounding.allows(t.number, times) => {
                outside(problem.variables()[1], t.number, self.layout.field(ColumnRole::Time).unwrap_or(0), times)
            }
            _ => Ok(()),
        }
    }
}
