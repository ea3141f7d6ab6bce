//! A [`Setup`] is what a user has asked for: a problem file, the controls of the page, or a link.
//!
//! It keeps every value as the text that was typed, so a mistake is stored and reported like anything else, and
//! nothing is lost. [`Setup::resolve`] reads the texts and gives the solver's problem and method.
//!
//! ```
//! use layerlab_setup::Setup;
//!
//! let mut setup = Setup::from_toml("[problem]\neps = 1e-8\na = 1\nf = 'x'\n[method]\nk = 5")?;
//! setup.set("domain", "0, 1")?;
//! let model = setup.resolve()?;
//! let u = model.discretise()?.solve()?.value(model.point("1 - eps")?, 0.0)?;
//! assert!((u - 0.632_120_5).abs() < 1e-6);
//! # Ok::<(), layerlab_setup::Error>(())
//! ```

#![deny(missing_docs)]

mod accuracy;
mod answer;
mod choose;
mod decode;
mod defaults;
mod effect;
mod error;
mod file;
mod keyed;
mod keys;
mod lesson;
mod link;
mod list;
mod model;
mod notes;
mod plain_text;
mod presets;
mod problem_text;
mod quantity;
mod reader;
mod reading;
mod setup;
mod text;
mod typed;
mod typeset;
mod version;

pub use accuracy::{AccuracyReport, held_text};
pub use answer::Answer;
pub use choose::choose;
pub use decode::decoded;
pub use error::{ErrorKind, SetupError};
pub use layerlab_formula::Key;
pub use layerlab_solver::Quantity;
pub use lesson::{Lesson, LessonStep};
pub use link::{Link, View};
pub use list::{Progression, count_list, number_list};
pub use model::ResolvedSetup;
pub use notes::{Note, Topic};
pub use presets::Preset;
pub use problem_text::{Assumption, Reading};
pub use quantity::QuantityFormula;
pub use setup::{Parameter, Setup};
pub use text::{number_text, rounded_text, split_list};
pub use typeset::symbol_text;

// The names of earlier releases.
pub use AccuracyReport as Accuracy;
pub use LessonStep as Step;
pub use ResolvedSetup as Model;
pub use SetupError as Error;

/// The size limit of a file, and of an unpacked link.
pub const MAX_BYTES: usize = 1_000_000;
