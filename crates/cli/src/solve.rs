//! `layerlab solve`: one solution, as values, a table, CSV or a figure.

use crate::io::{Input, print_notes, print_reading};
use clap::ValueEnum;
use layerlab_plot::{Camera, ErrorField, Field, MeshView, Options, Paper, Scene, Slice};
use layerlab_setup::{Error, Model, number_text, rounded_text, split_list};
use layerlab_solver::{Discretisation, Point, Stepper};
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
    options.is_stretched = !arguments.linear;
    options.has_log_time = arguments.log_time;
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
    print_reading(&model, &discretisation);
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

/// What one `--at` asks for.
struct Place<'a> {
    typed_x: &'a str,
    x: Point,
    /// `None` for a stationary problem.
    t: Option<f64>,
}

impl<'a> Place<'a> {
    fn read(text: &'a str, model: &Model, discretisation: &Discretisation) -> Result<Self, Error> {
        let end_time = model.problem.end_time;
        let (typed_x, t) = match split_list(text)[..] {
            [x] | [x, ""] => (x, end_time),
            [x, t] if end_time.is_some() => (x, Some(model.number("t", t)?)),
            [_, _] => return Err(Error::new("the problem is stationary, so give X alone, with a decimal point")),
            _ => return Err(Error::new("give X or X,T, with decimal points")),
        };
        let x = discretisation.mesh().anchored(model.point(typed_x)?)?;
        Ok(Self { typed_x, x, t })
    }

    fn time_text(&self) -> String {
        self.t.map_or(String::new(), number_text)
    }
}

fn values(model: &Model, discretisation: &Discretisation, texts: &[String], format: Format) -> Result<String, Error> {
    let mut places = Vec::new();
    for text in texts {
        let place = Place::read(text, model, discretisation);
        places.push(place.map_err(|error| Error::new(format!("--at={text}: {error}")))?);
    }
    let points: Vec<_> = places.iter().map(|place| (place.x, place.t.unwrap_or(0.0))).collect();
    let rows = places.iter().zip(Stepper::new(discretisation)?.values(&points)?);
    if format == Format::Csv {
        let mut csv = String::from("x,t,u\n");
        for (place, u) in rows {
            csv += &format!("{},{},{}\n", number_text(place.x.rounded()), place.time_text(), number_text(u));
        }
        return Ok(csv);
    }
    let lines = rows.map(|(place, u)| vec![place.typed_x.into(), place.time_text(), rounded_text(u, 10)]);
    Ok(Sheet::new("The computed solution", &["x", "t", "u"], lines.collect()).to_string())
}
