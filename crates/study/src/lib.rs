//! Convergence studies: errors against an exact solution or a checked reference, rates, tables and charts.
//!
//! ```
//! use layerlab_setup::Preset;
//! use layerlab_study::{Norm, Plan, Study};
//!
//! let mut plan = Plan::default();
//! plan.cells = vec![64, 128];
//! let mut study = Study::new(&Preset::named("manufactured")?.setup(), &plan)?;
//! study.run()?;
//! let rate = study.rate(1, Norm::Triple).expect("neither error is marked");
//! assert!((rate - 3.0).abs() < 0.1);
//! print!("{}", study.csv());
//! # Ok::<(), layerlab_setup::Error>(())
//! ```

#![deny(missing_docs)]

mod against;
mod caption;
mod case;
mod chart;
mod check;
mod collocated;
mod csv;
mod eps_table;
mod error_map;
mod job;
mod lab;
mod ladder;
mod latex;
mod layer_size;
mod layout;
mod measure;
pub mod paper;
mod papers_reference;
mod plan;
mod record;
mod remarks;
mod row;
mod sheet;
mod study;
mod study_csv;
mod tables;
mod trust;

pub use against::Against;
pub use chart::{Abscissa, Chart, Dot, Series, Stroke};
pub use check::{Check, CheckFailure, Checked, ValuesFile};
pub use csv::{csv_head, estimated_csv, mesh_csv, mesh_csv_at, slice_csv, solution_csv, value_columns};
pub use error_map::ErrorMap;
pub use job::Job;
pub use lab::Lab;
pub use latex::{latex_tables, pgfplots};
pub use layer_size::layer_sizes;
pub use layerlab_solver::Norm;
pub use measure::Measure;
pub use plan::{Plan, Refine};
pub use record::Record;
pub use row::{Mark, Row};
pub use sheet::{Sheet, scientific};
pub use study::Study;
pub use tables::norm_name;
pub use trust::check_trust;
