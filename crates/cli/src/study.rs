//! `layerlab study`: errors and rates as the mesh is refined.

use crate::io::{Input, TableFormat, print_notes, print_reading, remark, word};
use crate::output::{CommandOutput, Output, word_of};
use crate::parallel;
use layerlab_setup::Progression::{Arithmetic, Geometric};
use layerlab_setup::{Key, Note, SetupError, Topic, count_list, number_list};
use layerlab_solver::{MeshKind, Norm, SchemeKind, Weight};
use layerlab_study::{Abscissa, Against, Lab, Measure, Plan, Refine, Study};

#[derive(clap::Args)]
pub struct StudyArguments {
    #[command(flatten)]
    pub input: Input,
    /// The values of N, such as 16,32,64 or 16..1024 [default: five doublings]
    #[arg(long, value_parser = |text: &str| count_list(text, "N", Geometric).map(List))]
    cells: Vec<List<usize>>,
    /// The values of M [default: in proportion to N]. Without --cells, only time is refined
    #[arg(long, value_parser = |text: &str| count_list(text, "M", Geometric).map(List))]
    steps: Vec<List<usize>>,
    /// The values of ε, such as 1e-2,1e-4 or "2^0,2^-2..2^-30". With several, the table ends with the ε-uniform row
    #[arg(long, allow_hyphen_values = true, value_parser = |text: &str| number_list(text, "ε", Geometric).map(List))]
    eps: Vec<List<f64>>,
    /// The degrees in space, such as 1,2 or 2,4..16. q follows k unless the file sets it
    #[arg(long, value_parser = |text: &str| count_list(text, "k", Arithmetic).map(List))]
    k: Vec<List<usize>>,
    #[arg(long, value_delimiter = ',', value_parser = word(SchemeKind::ALL, SchemeKind::word))]
    scheme: Vec<SchemeKind>,
    /// The kinds of error; both stand side by side [default: true]
    #[arg(long, value_delimiter = ',', value_parser = word(Measure::ALL, Measure::word))]
    errors: Vec<Measure>,
    #[arg(long, value_delimiter = ',', value_parser = word(MeshKind::ALL, MeshKind::word))]
    mesh: Vec<MeshKind>,
    #[arg(long, value_delimiter = ',', value_parser = word(Weight::ALL, Weight::word))]
    weight: Vec<Weight>,
    /// What to refine; the other stays as the file has it [default: both, or degree on the spectral mesh]
    #[arg(long, value_parser = word(Refine::ALL, Refine::word))]
    refine: Option<Refine>,
    /// What the rates refer to [default: n, or tau where N is fixed]
    #[arg(long, value_parser = word(Against::ALL, Against::word))]
    against: Option<Against>,
    /// The norms of tables and plots; CSV has all but nodal in any case [default: all for a table with one ε, else triple or, with collocation, max]
    #[arg(long, value_delimiter = ',', value_parser = word(Norm::OFFERED, Norm::word))]
    norm: Vec<Norm>,
    /// What a plot has on its x axis [default: size]
    #[arg(long, value_parser = word(Abscissa::ALL, Abscissa::word))]
    plot_against: Option<Abscissa>,
    /// [default: table, or what the name of --output says]
    #[arg(long, value_enum, ignore_case = true, overrides_with = "format")]
    format: Option<TableFormat>,
}

/// What one flag gave.
#[derive(Clone)]
struct List<T>(Vec<T>);

fn joined<T: Clone>(lists: &[List<T>]) -> Vec<T> {
    lists.iter().flat_map(|list| list.0.clone()).collect()
}

impl StudyArguments {
    fn plan(&self, format: TableFormat) -> Plan {
        let mut plan = Plan::default();
        plan.cells = joined(&self.cells);
        plan.steps = joined(&self.steps);
        plan.eps = joined(&self.eps);
        plan.k = joined(&self.k);
        plan.meshes = self.mesh.clone();
        plan.weights = self.weight.clone();
        plan.schemes = self.scheme.clone();
        plan.errors = self.errors.clone();
        plan.nodal = self.norm.contains(&Norm::Nodal);
        plan.norms = self.norms(format).to_vec();
        plan.against = self.against;
        plan.refine = self.refine;
        plan
    }

    /// Those of the tables or the plots.
    fn norms(&self, format: TableFormat) -> &[Norm] {
        match format {
            TableFormat::Csv => &[],
            _ if !self.norm.is_empty() => &self.norm,
            TableFormat::Table | TableFormat::Latex if joined(&self.eps).len() < 2 => {
                &[Norm::L2, Norm::Max, Norm::Triple, Norm::SupL2, Norm::TripleQ]
            }
            _ => &[Norm::Triple],
        }
    }
}

pub fn run(arguments: &StudyArguments, output: &Output) -> Result<CommandOutput, SetupError> {
    let format = output.format(arguments.format);
    let plan = arguments.plan(format);
    let setup = arguments.input.read_without(if plan.eps.is_empty() { &[] } else { &[Key::Eps] })?;
    let mut study = Study::new(&setup, &plan)?;
    study.check_norms(&arguments.norm)?;
    let lab = Lab::default();
    let jobs = study.jobs().to_vec();
    let outcomes = parallel::run(&jobs, usize::MAX, |job, progress| Ok(lab.run(job, progress)))?;
    for (job, outcome) in jobs.iter().zip(outcomes) {
        study.take(job, outcome);
    }
    print_remarks(&study, arguments, format)?;

    let mut record = study.record().clone();
    if let Some(abscissa) = arguments.plot_against.filter(|_| format.is_plot()) {
        record = record.with("plot-against", abscissa.word());
    }
    let origin = record.written_as(&word_of(&format));
    let abscissa = arguments.plot_against.unwrap_or_default();
    let charts: Vec<_> = plan.norms.iter().map(|&norm| study.chart(norm, abscissa)).collect();
    Ok(CommandOutput {
        text: format.write(study.csv(), &study.tables(&plan.norms), &charts, &origin),
        failures: study.failures().map(|(_, error)| error).collect(),
    })
}

fn print_remarks(study: &Study, arguments: &StudyArguments, format: TableFormat) -> Result<(), SetupError> {
    print_reading(&study.record().setup().resolve()?, study.reading());
    let is_unasked = |note: &Note| note.topic == Topic::Cap && arguments.input.assumes_cap();
    print_notes(&study.notes().iter().filter(|note| !is_unasked(note)).cloned().collect::<Vec<_>>());
    if arguments.plot_against.is_some() && !format.is_plot() {
        remark("note: Only the formats pgfplots and svg are plots, so --plot-against is not used.");
    }
    if format == TableFormat::Csv && arguments.norm.iter().any(|&norm| norm != Norm::Nodal) {
        remark("note: CSV has every norm, so --norm only adds the nodal one.");
    }
    Ok(())
}
