//! `layerlab solve`.

use crate::io::{Input, print_notes};
use clap::ValueEnum;
use layerlab_plot::{Camera, ErrorField, Field, MeshView, Options, Paper, Scene, Slice};
use layerlab_setup::{Error, Model, number_text, rounded_text, split_list};
use layerlab_solver::{Discretisation, Stepper};
use layerlab_study::{Lab, Sheet, check_trust, mesh_csv, solution_csv};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A place to print u at, such as 0.5 or 1-2*eps,0.3. T defaults to the end time
    #[arg(long, value_name = "X[,T]", allow_hyphen_values = true)]
    at: Vec<String>,
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    /// What to export: the solution or the mesh as CSV, any of these as SVG
    #[arg(long, value_enum, conflicts_with = "at", ignore_case = true)]
    view: Option<View>,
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
}

pub fn run(arguments: &Arguments) -> Result<String, Error> {
    let setup = arguments.input.read()?;
    let model = setup.resolve()?;
    let discretisation = model.discretise()?;
    let mut options = Options::default();
    (options.is_stretched, options.has_log_time) = (!arguments.linear, arguments.log_time);
    let output = match (arguments.format, arguments.view) {
        (Format::Svg, _) if !arguments.at.is_empty() => {
            return Err(Error::new("--at gives numbers, so it does not go with --format svg"));
        }
        (Format::Svg, view) => figure(&discretisation, view.unwrap_or(View::Surface), &options)?.svg(&setup.to_toml()),
        (format, _) if !arguments.at.is_empty() => values(&model, &discretisation, &arguments.at, format)?,
        (Format::Csv, Some(View::Mesh)) => mesh_csv(&discretisation),
        (Format::Table, Some(View::Mesh)) => MeshView::of(&discretisation, &options).table().to_string(),
        (Format::Table, Some(View::Error)) => {
            ErrorField::of(&Lab::default(), &discretisation, &options)?.table().to_string()
        }
        (Format::Csv, Some(View::Error)) => {
            return Err(Error::new("the error map has no CSV; use --format svg or table"));
        }
        (Format::Csv, _) => solution_csv(&discretisation.solve()?)?,
        (Format::Table, _) => Field::of(&discretisation.solve()?, &options)?.table().to_string(),
    };
    if !matches!(arguments.view, Some(View::Mesh | View::Error)) {
        check_trust(&discretisation)?;
    }
    print_notes(&model.notes(&discretisation));
    Ok(output)
}

fn figure(discretisation: &Discretisation, view: View, options: &Options) -> Result<Scene, Error> {
    let paper = Paper::figure();
    Ok(match view {
        View::Surface => Field::of(&discretisation.solve()?, options)?.surface(paper, Camera::default(), None),
        View::Heat => Field::of(&discretisation.solve()?, options)?.heat_map(paper, None),
        View::Slice => {
            let end = discretisation.problem().end_time.unwrap_or(0.0);
            Slice::of(&discretisation.solve()?, None, end, options)?.draw(paper, [f64::NAN; 2], None)
        }
        View::Mesh => MeshView::of(discretisation, options).draw(Paper::strip()),
        View::Error => ErrorField::of(&Lab::default(), discretisation, options)?.draw(paper),
    })
}

fn values(model: &Model, discretisation: &Discretisation, places: &[String], format: Format) -> Result<String, Error> {
    let end_time = model.problem.end_time;
    let read = |place: &String| {
        let (x, t) = match (&split_list(place)[..], end_time) {
            (&[x] | &[x, ""], _) => (x, end_time),
            (&[x, t], Some(_)) => (x, Some(model.number("t", t)?)),
            (&[_, _], None) => {
                return Err(Error::new("the problem is stationary, so give X alone, with a decimal point"));
            }
            _ => return Err(Error::new("give X or X,T, with decimal points")),
        };
        Ok((x.to_owned(), discretisation.mesh().anchored(model.point(x)?)?, t))
    };
    let places: Vec<_> = places
        .iter()
        .map(|place| read(place).map_err(|error| Error::new(format!("--at={place}: {error}"))))
        .collect::<Result<_, _>>()?;
    let points: Vec<_> = places.iter().map(|&(_, x, t)| (x, t.unwrap_or(0.0))).collect();
    let rows = places.iter().zip(Stepper::new(discretisation)?.values(&points)?);
    let time = |t: Option<f64>| t.map_or(String::new(), number_text);
    if format == Format::Csv {
        let lines: String = rows
            .map(|((_, x, t), u)| format!("{},{},{}\n", number_text(x.rounded()), time(*t), number_text(u)))
            .collect();
        return Ok(format!("x,t,u\n{lines}"));
    }
    let lines = rows.map(|((x, _, t), u)| vec![x.clone(), time(*t), rounded_text(u, 10)]);
    Ok(Sheet::new("The computed solution", &["x", "t", "u"], lines.collect()).to_string())
}
