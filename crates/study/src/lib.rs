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

mod chart;
mod csv;
mod error_map;
mod lab;
mod ladder;
mod latex;
mod layer_size;
pub mod paper;
mod plan;
mod row;
mod sheet;
mod study;
mod tables;
mod trust;

pub use chart::{Abscissa, Chart, Dot, Series, Stroke};
pub use csv::{mesh_csv, solution_csv};
pub use error_map::ErrorMap;
pub use lab::Lab;
pub use latex::{latex_tables, pgfplots};
pub use layer_size::layer_sizes;
pub use layerlab_solver::Norm;
pub use plan::{Against, Plan, Refine};
pub use row::{Mark, Row};
pub use sheet::{Sheet, scientific};
pub use study::{Job, Study};
pub use tables::norm_name;
pub use trust::check_trust;
