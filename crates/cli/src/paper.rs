//! `layerlab paper`: the paper's tables and plots, beside the published values.

use crate::io::{TableFormat, remark};
use crate::output::Output;
use crate::parallel;
use layerlab_setup::SetupError;
use layerlab_study::paper::{ORIGIN, PaperJob, Results};

const SOURCES: [&str; 4] = ["table1", "table2", "table3", "figure2"];
/// Each job takes up to 100 MB.
const MOST_THREADS: usize = 4;

#[derive(clap::Args)]
pub struct PaperArguments {
    /// Compute only these parts
    #[arg(long, value_delimiter = ',', value_parser = SOURCES, default_values = SOURCES, hide_default_value = true)]
    only: Vec<String>,
    /// [default: table, or what the name of --output says]
    #[arg(long, value_enum, ignore_case = true, overrides_with = "format")]
    format: Option<TableFormat>,
}

pub fn run(arguments: &PaperArguments, output: &Output) -> Result<String, SetupError> {
    let format = output.format(arguments.format);
    let is_plot = format.is_plot();
    if is_plot && arguments.only != SOURCES && arguments.only != ["figure2"] {
        remark("note: Only figure2 has plots, so --only is not used.");
    }
    let sources: Vec<&str> =
        if is_plot { vec!["figure2"] } else { arguments.only.iter().map(String::as_str).collect() };
    let jobs = PaperJob::all(|entry| sources.contains(&entry.source));
    let values = parallel::run(&jobs, MOST_THREADS, |job, progress| job.run(progress))?;
    let mut results = Results::default();
    for (job, values) in jobs.iter().zip(values) {
        results.fill(job, &values);
    }

    let sheets: Vec<_> = sources.iter().flat_map(|source| results.tables(source)).collect();
    let text = format.write(results.csv(), &sheets, &results.charts(), ORIGIN);
    Ok(if format == TableFormat::Table { format!("{ORIGIN}\n\n{text}") } else { text })
}
