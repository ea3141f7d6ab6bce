//! `layerlab solve`: one solution, as values, a table, CSV or a figure.

use crate::at::{self, AtArgument};
use crate::io::{Input, print_notes, print_reading, remark};
use crate::output::{CommandOutput, Output, word_of};
use crate::value;
use clap::ValueEnum;
use layerlab_plot::{Camera, ErrorField, MeshView, Options, Paper, SampledField, Scene, Slice};
use layerlab_setup::{AccuracyReport, Answer, Key, ResolvedSetup, Setup, SetupError, held_text, number_text};
use layerlab_solver::Discretisation;
use layerlab_study::{Lab, Record, Sheet, estimated_csv, latex_tables, mesh_csv, mesh_csv_at, slice_csv, solution_csv};

/// The error, as a share of the solution, below which the estimate need not be sharp: where it is shown or decides
/// the digits, and where it only decides on a warning.
const NEGLIGIBLE_IF_SHOWN: f64 = 1e-12;
const NEGLIGIBLE_IF_NOT: f64 = 1e-3;

#[derive(clap::Args)]
pub struct SolveArguments {
    #[command(flatten)]
    pub input: Input,
    /// A place to print u at, such as 0.5 or "1-2*eps,0.3". T defaults to the end time
    #[arg(long, value_name = "X[,T]", allow_hyphen_values = true)]
    at: Vec<String>,
    /// A formula of values, derivatives, integrals and unknown constants to print with its error, such as "u'(0)"
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, conflicts_with_all = ["at", "view"])]
    value: Vec<String>,
    /// Add the estimated absolute error of each value, as the column `error`; inf where it is not known
    #[arg(long)]
    estimate: bool,
    /// [default: table, or what the name of --output says]
    #[arg(long, value_enum, ignore_case = true, overrides_with = "format")]
    format: Option<SolveFormat>,
    /// What to show, in any format; the error map and the view over ε have no CSV
    #[arg(long, value_enum, conflicts_with = "at", ignore_case = true)]
    view: Option<SolveView>,
    /// The time of --view slice or mesh [default: the end time; for a mesh that moves, the nodes of all steps]
    #[arg(long, value_name = "T", requires = "view")]
    time: Option<String>,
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
enum SolveFormat {
    #[default]
    Table,
    Csv,
    Latex,
    Svg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum SolveView {
    Surface,
    Heat,
    Slice,
    Mesh,
    Error,
    /// A stationary solution over x and log ε
    OverEps,
}

/// A command line that has been checked against its problem.
struct SolveRequest<'a> {
    arguments: &'a SolveArguments,
    format: SolveFormat,
    model: ResolvedSetup,
    options: Options,
    time: Option<f64>,
}

/// What a view gives in the format that was asked for.
enum Product {
    Csv(String),
    Tables(Vec<Sheet>),
    Figure(Box<Scene>),
}

impl Product {
    fn figure(scene: Scene) -> Self {
        Self::Figure(scene.into())
    }
}

pub fn run(arguments: &SolveArguments, output: &Output) -> Result<CommandOutput, SetupError> {
    let setup = arguments.input.read()?;
    let request = SolveRequest::new(arguments, output.format(arguments.format), &setup)?;
    let SolveRequest { model, format, .. } = &request;
    request.print_unused_flags();
    if arguments.view == Some(SolveView::OverEps) {
        return Ok(request.written(request.over_eps(&setup)?, setup).into());
    }
    if let (Some(view @ (SolveView::Mesh | SolveView::Error)), None) = (arguments.view, request.time) {
        let discretisation =
            if model.tolerance.is_some() { model.answer(0.0)?.discretisation } else { model.discretise()? };
        let product = request.without_values(&discretisation, view)?;
        request.print_remarks(&discretisation);
        return Ok(request.written(product, model.used_setup(&discretisation)).into());
    }

    let places: Vec<AtArgument> =
        arguments.at.iter().map(|text| AtArgument::read(text, model)).collect::<Result<_, _>>()?;
    let formulas = arguments.value.iter().map(|text| model.quantity(text)).collect::<Result<Vec<_>, _>>()?;
    let is_shown =
        arguments.estimate || !formulas.is_empty() || matches!(format, SolveFormat::Table | SolveFormat::Latex);
    let answer = model.answer(if is_shown { NEGLIGIBLE_IF_SHOWN } else { NEGLIGIBLE_IF_NOT })?;
    let (is_csv, mut failures) = (*format == SolveFormat::Csv, Vec::new());
    let product = match arguments.view {
        _ if !formulas.is_empty() => {
            let sheet;
            (sheet, failures) = value::values(&answer, &formulas, is_csv)?;
            request.listed(sheet)
        }
        _ if !places.is_empty() => request.listed(at::values(&answer, &places, is_csv, arguments.estimate)?),
        Some(SolveView::Slice | SolveView::Mesh) => request.at_one_time(&answer)?,
        _ => request.at_all_times(&answer)?,
    };
    request.print_remarks(&answer.discretisation);
    print_accuracy(model, &AccuracyReport::of(&answer.estimate), arguments.estimate);
    for (name, own) in answer.constants()?.into_iter().filter(|_| formulas.is_empty()) {
        remark(&format!("found: {name} = {}", held_text(own.value, own.error)));
    }
    Ok(CommandOutput { text: request.written(product, model.used_setup(&answer.discretisation)), failures })
}

impl<'a> SolveRequest<'a> {
    fn new(arguments: &'a SolveArguments, format: SolveFormat, setup: &Setup) -> Result<Self, SetupError> {
        let model = setup.resolve()?;
        let mut options = Options::default();
        options.is_stretched = !arguments.linear;
        options.has_log_time = arguments.log_time;
        if let Some(name) = &arguments.unknown {
            let all = model.problem.unknowns();
            let index = all.iter().position(|unknown| unknown == name);
            options.unknown =
                index.ok_or_else(|| SetupError::new(format!("--unknown must be one of {}", all.join(", "))))?;
        }
        let time = arguments.time.as_deref().map(|text| model.number("--time", text)).transpose()?;
        let refusal = match (arguments.view, format) {
            (_, SolveFormat::Svg) if !arguments.at.is_empty() => {
                "--at gives numbers, so it does not go with --format svg"
            }
            (_, SolveFormat::Svg) if !arguments.value.is_empty() => {
                "--value gives numbers, so it does not go with --format svg"
            }
            (Some(SolveView::OverEps), SolveFormat::Csv) => "the view over ε has no CSV; use --format svg or table",
            (Some(SolveView::Error), SolveFormat::Csv) => "the error map has no CSV; use --format svg or table",
            _ if time.is_some() && model.problem.end_time.is_none() => "the problem is stationary, so it has no --time",
            (Some(view), _) if time.is_some() && ![SolveView::Slice, SolveView::Mesh].contains(&view) => {
                "--time is for --view slice or mesh"
            }
            _ => return Ok(Self { arguments, format, model, options, time }),
        };
        Err(SetupError::new(refusal))
    }

    /// Each of the flags that only some views use and that is given, with whether this view does.
    fn view_flags(&self) -> impl Iterator<Item = (&'static str, bool)> {
        let SolveArguments { view, linear, log_time, unknown, estimate, value, .. } = self.arguments;
        let is = |views: &[SolveView]| view.is_some_and(|view| views.contains(&view));
        let is_figure = self.format == SolveFormat::Svg;
        let shows_one_unknown = is(&[SolveView::OverEps]) || (is_figure && !is(&[SolveView::Mesh, SolveView::Error]));
        let flags = [
            linear.then_some(("linear", is(&[SolveView::Error]) || (is_figure && !is(&[SolveView::OverEps])))),
            log_time.then_some(("log-time", is(&[SolveView::Error]) && self.model.problem.end_time.is_some())),
            unknown.as_ref().map(|_| ("unknown", shows_one_unknown)),
            estimate.then_some((
                "estimate",
                value.is_empty() && !is(&[SolveView::Mesh, SolveView::Error, SolveView::OverEps]),
            )),
        ];
        flags.into_iter().flatten()
    }

    fn print_unused_flags(&self) {
        for (flag, _) in self.view_flags().filter(|(_, is_used)| !is_used) {
            remark(&format!("note: --{flag} has no effect on this output."));
        }
    }

    fn print_remarks(&self, discretisation: &Discretisation) {
        print_reading(&self.model, &self.model.reading(discretisation));
        print_notes(&self.model.notes(discretisation));
        for key in self.model.idle_keys(discretisation) {
            if key == Key::Cap && !self.arguments.input.assumes_cap()
                || key == Key::AsPublished && !discretisation.is_adapted()
            {
                remark(&format!("note: The solution is the same without {key}, so it is not used."));
            }
        }
    }

    fn record(&self, used: Setup) -> Record {
        let mut record = Record::new("solve", used);
        if let Some(view) = &self.arguments.view {
            record = record.with("view", &word_of(view));
        }
        if let Some(time) = self.time {
            record = record.with("time", &number_text(time));
        }
        for text in &self.arguments.at {
            record = record.with("at", text);
        }
        for text in &self.arguments.value {
            record = record.with("value", text);
        }
        for (flag, _) in self.view_flags().filter(|(_, is_used)| *is_used) {
            record = record.with(flag, self.arguments.unknown.as_deref().filter(|_| flag == "unknown").unwrap_or(""));
        }
        record.with("format", &word_of(&self.format))
    }

    fn written(&self, product: Product, used: Setup) -> String {
        match product {
            Product::Csv(text) => text,
            Product::Figure(scene) => scene.svg(&self.record(used).to_string()),
            Product::Tables(sheets) if self.format == SolveFormat::Latex => {
                latex_tables(&sheets, &self.record(used).to_string())
            }
            Product::Tables(sheets) => sheets.iter().map(Sheet::to_string).collect::<Vec<_>>().join("\n"),
        }
    }

    fn over_eps(&self, setup: &Setup) -> Result<Product, SetupError> {
        let field = SampledField::over_eps(setup, &self.options)?;
        Ok(match self.format {
            SolveFormat::Svg => {
                Product::figure(field.surface(Paper::figure(), Camera::default(), Some(self.model.problem.eps)))
            }
            _ => Product::Tables(vec![field.table()]),
        })
    }

    /// The mesh or the error map.
    fn without_values(&self, discretisation: &Discretisation, view: SolveView) -> Result<Product, SetupError> {
        let error_map = || ErrorField::of(&Lab::default(), discretisation, &self.options);
        Ok(match (view, self.format) {
            (SolveView::Mesh, SolveFormat::Csv) => Product::Csv(mesh_csv(discretisation)),
            (SolveView::Mesh, _) => self.mesh(&MeshView::of(discretisation, &self.options)),
            (_, SolveFormat::Svg) => Product::figure(error_map()?.draw(Paper::figure())),
            _ => Product::Tables(vec![error_map()?.table()]),
        })
    }

    fn mesh(&self, view: &MeshView) -> Product {
        if self.format == SolveFormat::Svg {
            Product::figure(view.draw(Paper::strip()))
        } else {
            Product::Tables(vec![view.table()])
        }
    }

    fn listed(&self, sheet: Sheet) -> Product {
        match self.format {
            SolveFormat::Csv => {
                Product::Csv(sheet.head.iter().chain(&sheet.groups[0]).map(|line| line.join(",") + "\n").collect())
            }
            _ => Product::Tables(vec![sheet]),
        }
    }

    /// The slice, or the mesh under it.
    fn at_one_time(&self, answer: &Answer) -> Result<Product, SetupError> {
        let solution = answer.solution()?;
        let t = self.time.or(self.model.problem.end_time).unwrap_or(0.0);
        let mut slice = Slice::of(&solution, None, t, &self.options)?;
        slice.set_constants(&solution, &answer.estimate);
        if self.arguments.estimate || self.format != SolveFormat::Svg {
            slice.set_estimates(&answer.estimate, None);
        }
        Ok(match (self.arguments.view, self.format) {
            (Some(SolveView::Mesh), SolveFormat::Csv) => Product::Csv(mesh_csv_at(&solution, t)?),
            (Some(SolveView::Mesh), _) => {
                self.mesh(slice.mesh().unwrap_or(&MeshView::of(&answer.discretisation, &self.options)))
            }
            (_, SolveFormat::Csv) => {
                Product::Csv(slice_csv(&solution, t, self.arguments.estimate.then_some(&answer.estimate), None)?)
            }
            (_, SolveFormat::Svg) => Product::figure(slice.draw(Paper::figure(), [f64::NAN; 2], None)),
            _ => Product::Tables(vec![slice.table()]),
        })
    }

    fn at_all_times(&self, answer: &Answer) -> Result<Product, SetupError> {
        let solution = answer.solution()?;
        let field = || SampledField::of(&solution, &self.options);
        let table = |unknown: usize| {
            let mut options = self.options;
            options.unknown = unknown;
            let mut field = SampledField::of(&solution, &options)?;
            field.set_estimate(&answer.estimate)?;
            Ok(field.table())
        };
        Ok(match self.format {
            SolveFormat::Csv if self.arguments.estimate => Product::Csv(estimated_csv(&solution, &answer.estimate)?),
            SolveFormat::Csv => Product::Csv(solution_csv(&solution)?),
            SolveFormat::Svg if self.arguments.view == Some(SolveView::Heat) => {
                Product::figure(field()?.heat_map(Paper::figure(), None))
            }
            SolveFormat::Svg => Product::figure(field()?.surface(Paper::figure(), Camera::default(), None)),
            _ => {
                Product::Tables((0..self.model.problem.unknowns().len()).map(table).collect::<Result<_, SetupError>>()?)
            }
        })
    }
}

fn print_accuracy(model: &ResolvedSetup, accuracy: &AccuracyReport, is_asked_for: bool) {
    if accuracy.is_alarming {
        let advice =
            if model.tolerance.is_none() { " With --set tolerance=1e-6 the mesh is chosen for you." } else { "" };
        remark(&format!("warning: {}{advice}", accuracy.detail));
    } else if is_asked_for {
        remark(&format!("estimate: {}. {}", accuracy.summary, accuracy.detail));
    }
}
