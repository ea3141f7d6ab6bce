//! `layerlab solve`: one solution, as values, a table, CSV or a figure.

use crate::io::{Input, print_notes, print_reading, remark};
use clap::ValueEnum;
use layerlab_plot::{Camera, ErrorField, Field, MeshView, Options, Paper, Scene, Slice};
use layerlab_setup::{Accuracy, Answer, Error, Model, held_text, number_text, split_list};
use layerlab_solver::{Discretisation, Point};
use layerlab_study::{Lab, Sheet, estimated_csv, mesh_csv, solution_csv, value_columns};

/// The error, as a share of the solution, below which the estimate need not be sharp: where it is shown or decides
/// the digits, and where it only decides on a warning.
const NEGLIGIBLE_IF_SHOWN: f64 = 1e-12;
const NEGLIGIBLE_IF_NOT: f64 = 1e-3;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A place to print u at, such as 0.5 or 1-2*eps,0.3. T defaults to the end time
    #[arg(long, value_name = "X[,T]", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Add the estimated absolute error of each value, as the column `error`; inf where it is not known
    #[arg(long)]
    estimate: bool,
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    /// What to export: the solution or the mesh as CSV, any of these as SVG
    #[arg(long, value_enum, conflicts_with = "at", ignore_case = true)]
    view: Option<View>,
    /// The unknown of a system that the surface and the heat map show. Default: the first
    #[arg(long, value_name = "NAME")]
    unknown: Option<String>,
    /// Draw x on a linear axis, not a stretched one
    #[arg(long)]
    linear: bool,
    /// Draw t on a logarithmic axis in the error map
    #[arg(long)]
    log_time: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    #[default]
    Table,
    Csv,
    Svg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum View {
    Surface,
    Heat,
    Slice,
    Mesh,
    Error,
    /// A stationary solution over x and log ε
    OverEps,
}

pub fn run(arguments: &Arguments) -> Result<String, Error> {
    let setup = arguments.input.read()?;
    let model = setup.resolve()?;
    let mut options = Options::default();
    options.is_stretched = !arguments.linear;
    options.has_log_time = arguments.log_time;
    if let Some(name) = &arguments.unknown {
        let all = model.problem.unknowns();
        let index = all.iter().position(|unknown| unknown == name);
        options.unknown = index.ok_or_else(|| Error::new(format!("--unknown must be one of {}", all.join(", "))))?;
    }
    if arguments.format == Format::Svg && !arguments.at.is_empty() {
        return Err(Error::new("--at gives numbers, so it does not go with --format svg"));
    }
    if arguments.view == Some(View::OverEps) {
        let field = Field::over_eps(&setup, &options)?;
        return match arguments.format {
            Format::Csv => Err(Error::new("the view over ε has no CSV; use --format svg or table")),
            Format::Table => Ok(field.table().to_string()),
            Format::Svg => {
                Ok(field.surface(Paper::figure(), Camera::default(), Some(model.problem.eps)).svg(&setup.to_toml()))
            }
        };
    }
    if let Some(view @ (View::Mesh | View::Error)) = arguments.view {
        let discretisation =
            if model.tolerance.is_some() { model.answer(0.0)?.discretisation } else { model.discretise()? };
        let output = without_values(&discretisation, view, arguments.format, &options, &setup.to_toml())?;
        print_remarks(&model, &discretisation);
        return Ok(output);
    }

    let places: Vec<Place> = arguments.at.iter().map(|text| Place::read(text, &model)).collect::<Result<_, _>>()?;
    let is_shown = arguments.estimate || arguments.format == Format::Table;
    let answer = model.answer(if is_shown { NEGLIGIBLE_IF_SHOWN } else { NEGLIGIBLE_IF_NOT })?;
    let output = match arguments.format {
        _ if !places.is_empty() => values(&answer, &places, arguments)?,
        Format::Svg => figure(&answer, arguments.view, &options)?.svg(&setup.to_toml()),
        Format::Csv if arguments.estimate => estimated_csv(&*answer.solution()?, &answer.estimate)?,
        Format::Csv => solution_csv(&*answer.solution()?)?,
        Format::Table => tables(&answer, options)?,
    };
    print_remarks(&model, &answer.discretisation);
    print_accuracy(&model, &Accuracy::of(&answer.estimate), arguments.estimate);
    Ok(output)
}

/// One for each unknown.
fn tables(answer: &Answer, mut options: Options) -> Result<String, Error> {
    let solution = answer.solution()?;
    let mut tables = Vec::new();
    for unknown in 0..answer.discretisation.problem().unknowns().len() {
        options.unknown = unknown;
        let mut field = Field::of(&solution, &options)?;
        field.set_estimate(&answer.estimate)?;
        tables.push(field.table().to_string());
    }
    Ok(tables.join("\n"))
}

fn print_remarks(model: &Model, discretisation: &Discretisation) {
    print_reading(model, discretisation);
    print_notes(&model.notes(discretisation));
}

fn print_accuracy(model: &Model, accuracy: &Accuracy, is_asked_for: bool) {
    if accuracy.is_alarming {
        let advice =
            if model.tolerance.is_none() { " With --set tolerance=1e-6 the mesh is chosen for you." } else { "" };
        remark(&format!("warning: {}{advice}", accuracy.detail));
    } else if is_asked_for {
        remark(&format!("estimate: {}. {}", accuracy.summary, accuracy.detail));
    }
}

/// The mesh or the error map.
fn without_values(
    discretisation: &Discretisation,
    view: View,
    format: Format,
    options: &Options,
    origin: &str,
) -> Result<String, Error> {
    let error_map = || ErrorField::of(&Lab::default(), discretisation, options);
    Ok(match (view, format) {
        (View::Mesh, Format::Csv) => mesh_csv(discretisation),
        (View::Mesh, Format::Table) => MeshView::of(discretisation, options).table().to_string(),
        (View::Mesh, Format::Svg) => MeshView::of(discretisation, options).draw(Paper::strip()).svg(origin),
        (_, Format::Csv) => return Err(Error::new("the error map has no CSV; use --format svg or table")),
        (_, Format::Table) => error_map()?.table().to_string(),
        (_, Format::Svg) => error_map()?.draw(Paper::figure()).svg(origin),
    })
}

fn figure(answer: &Answer, view: Option<View>, options: &Options) -> Result<Scene, Error> {
    let paper = Paper::figure();
    let solution = answer.solution()?;
    Ok(match view {
        Some(View::Heat) => Field::of(&solution, options)?.heat_map(paper, None),
        Some(View::Slice) => {
            let end = answer.discretisation.problem().end_time.unwrap_or(0.0);
            Slice::of(&solution, None, end, options)?.draw(paper, [f64::NAN; 2], None)
        }
        _ => Field::of(&solution, options)?.surface(paper, Camera::default(), None),
    })
}

/// What one `--at` asks for.
struct Place<'a> {
    text: &'a str,
    typed_x: &'a str,
    x: Point,
    /// `None` for a stationary problem.
    t: Option<f64>,
}

fn about(text: &str, error: impl std::fmt::Display) -> Error {
    Error::new(format!("--at={text}: {error}"))
}

impl<'a> Place<'a> {
    fn read(text: &'a str, model: &Model) -> Result<Self, Error> {
        let end_time = model.problem.end_time;
        let (typed_x, t) = match split_list(text)[..] {
            [x] | [x, ""] => (x, end_time),
            [x, t] if end_time.is_some() => (x, Some(model.number("t", t).map_err(|error| about(text, error))?)),
            [_, _] => return Err(about(text, "the problem is stationary, so give X alone, with a decimal point")),
            _ => return Err(about(text, "give X or X,T, with decimal points")),
        };
        Ok(Self { text, typed_x, x: model.point(typed_x).map_err(|error| about(text, error))?, t })
    }
}

fn values(answer: &Answer, places: &[Place], arguments: &Arguments) -> Result<String, Error> {
    let mut points = Vec::new();
    for place in places {
        let x = answer.discretisation.mesh().anchored(place.x).map_err(|error| about(place.text, error))?;
        points.push((x, place.t.unwrap_or(0.0)));
    }
    let is_csv = arguments.format == Format::Csv;
    let mut head = [vec!["x", "t"], value_columns(answer.discretisation.problem())].concat();
    head.extend(arguments.estimate.then_some("error"));
    let unknowns: Vec<Vec<(f64, f64)>> =
        answer.unknowns().iter().map(|own| own.values(&points)).collect::<Result<_, _>>()?;
    let mut lines = Vec::new();
    for (index, (place, (x, _))) in places.iter().zip(&points).enumerate() {
        let values = unknowns.iter().map(|values| values[index]);
        let error = values.clone().map(|(_, error)| error).fold(0.0, f64::max);
        let x = if is_csv { number_text(x.rounded()) } else { place.typed_x.into() };
        let mut line = vec![x, place.t.map_or(String::new(), number_text)];
        line.extend(values.map(|(u, error)| if is_csv { number_text(u) } else { held_text(u, error) }));
        line.push(match error {
            _ if is_csv => format!("{error:e}"),
            _ if error.is_finite() => format!("{error:.1e}"),
            _ => "not known".into(),
        });
        line.truncate(head.len());
        lines.push(line);
    }
    if is_csv {
        return Ok(lines.iter().fold(head.join(",") + "\n", |csv, line| csv + &line.join(",") + "\n"));
    }
    Ok(Sheet::new("The computed solution", &head, lines).to_string())
}
