//! `layerlab study`: errors and rates as the mesh is refined.

use crate::io::{Format, Input, print_notes, print_reading, word};
use crate::parallel;
use layerlab_setup::Error;
use layerlab_solver::{MeshKind, Norm, Weight};
use layerlab_study::{Abscissa, Against, Lab, Plan, Refine, Study};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The values of N, such as 16,32,64 [default: five doublings]
    #[arg(long, value_delimiter = ',')]
    cells: Vec<usize>,
    /// The values of M [default: in proportion to N]. Without --cells, only time is refined
    #[arg(long, value_delimiter = ',')]
    steps: Vec<usize>,
    /// The values of ε. With several, the table ends with the ε-uniform row
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    eps: Vec<f64>,
    /// The degrees in space. q follows k unless the file sets it
    #[arg(long, value_delimiter = ',')]
    k: Vec<usize>,
    #[arg(long, value_delimiter = ',', value_parser = word(MeshKind::ALL, MeshKind::word))]
    mesh: Vec<MeshKind>,
    #[arg(long, value_delimiter = ',', value_parser = word(Weight::ALL, Weight::word))]
    weight: Vec<Weight>,
    /// What to refine; the other stays as the file has it [default: both]
    #[arg(long, value_parser = word(Refine::ALL, Refine::word))]
    refine: Option<Refine>,
    /// What the rates refer to [default: n, or tau where N is fixed]
    #[arg(long, value_parser = word(Against::ALL, Against::word))]
    against: Option<Against>,
    /// The norms of tables and plots; CSV has all [default: all for a table with one ε, else triple]
    #[arg(long, value_delimiter = ',', value_parser = word(Norm::ALL, Norm::word))]
    norm: Vec<Norm>,
    /// What a plot has on its x axis
    #[arg(long, value_parser = word(Abscissa::ALL, Abscissa::word), default_value = "size")]
    plot_against: Abscissa,
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
}

impl Arguments {
    fn plan(&self) -> Plan {
        let mut plan = Plan::default();
        plan.cells = self.cells.clone();
        plan.steps = self.steps.clone();
        plan.eps = self.eps.clone();
        plan.k = self.k.clone();
        plan.meshes = self.mesh.clone();
        plan.weights = self.weight.clone();
        plan.against = self.against;
        plan.refine = self.refine;
        plan
    }

    fn norms(&self) -> &[Norm] {
        match self.format {
            _ if !self.norm.is_empty() => &self.norm,
            Format::Table | Format::Latex if self.eps.len() < 2 => {
                &[Norm::L2, Norm::Max, Norm::Triple, Norm::SupL2, Norm::TripleQ]
            }
            _ => &[Norm::Triple],
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<String, Error> {
    let mut study = Study::new(&arguments.input.read()?, &arguments.plan())?;
    let lab = Lab::default();
    let jobs = study.jobs().to_vec();
    let rows = parallel::run(&jobs, usize::MAX, |job, progress| lab.run(job, progress))?;
    for (job, rows) in jobs.iter().zip(rows) {
        study.fill(job, rows);
    }

    // The file's own method may be beyond the limits, where the plan's are not.
    let model = study.setup().resolve()?;
    if let Ok(discretisation) = model.discretise() {
        print_reading(&model, &discretisation);
    }
    print_notes(study.notes());
    let charts: Vec<_> = arguments.norms().iter().map(|&norm| study.chart(norm, arguments.plot_against)).collect();
    Ok(arguments.format.write(study.csv(), &study.tables(arguments.norms()), &charts, study.origin()))
}
