//! `layerlab paper`: the paper's tables and plots, beside the published values.

use crate::io::Format;
use crate::parallel;
use layerlab_setup::Error;
use layerlab_study::paper::{Job, ORIGIN, Results};

const SOURCES: [&str; 4] = ["table1", "table2", "table3", "figure2"];
/// Each job takes up to 100 MB.
const MOST_THREADS: usize = 4;

#[derive(clap::Args)]
pub struct Arguments {
    /// Compute only these parts
    #[arg(long, value_delimiter = ',', value_parser = SOURCES, default_values = SOURCES, hide_default_value = true)]
    only: Vec<String>,
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<String, Error> {
    let is_plot = matches!(arguments.format, Format::Pgfplots | Format::Svg);
    let sources: Vec<&str> =
        if is_plot { vec!["figure2"] } else { arguments.only.iter().map(String::as_str).collect() };
    let jobs = Job::all(|entry| sources.contains(&entry.source));
    let values = parallel::run(&jobs, MOST_THREADS, |job, progress| job.run(progress))?;
    let mut results = Results::default();
    for (job, values) in jobs.iter().zip(values) {
        results.fill(job, &values);
    }

    let sheets: Vec<_> = sources.iter().flat_map(|source| results.tables(source)).collect();
    let text = arguments.format.write(results.csv(), &sheets, &results.charts(), ORIGIN);
    Ok(if arguments.format == Format::Table { format!("{ORIGIN}\n\n{text}") } else { text })
}
