//! Figures. A solution is first *sampled*, which may happen in a worker; a sample then *draws* a [`Scene`], which any
//! plotters backend can show.
//!
//! ```
//! use layerlab_plot::{Field, Options, Paper};
//!
//! let solution = layerlab_setup::Preset::named("paper")?.setup().resolve()?.discretise()?.solve()?;
//! let options = Options::default();
//! let scene = Field::of(&solution, &options)?.heat_map(Paper::new(640.0, 400.0), None);
//! assert!(scene.svg("a heat map").starts_with("<svg"));
//! # Ok::<(), layerlab_setup::Error>(())
//! ```

#![deny(missing_docs)]

mod axis;
mod figure;
mod frame;
mod numbers;
mod png;
mod raster;
mod render;
mod sample;
mod scene;
mod svg;
mod theme;
mod ticks;

pub use figure::{Camera, chart, with_room_for_legend};
pub use png::png;
pub use sample::{ErrorField, MeshView, Options, SampledField, Slice, sketch};
pub use scene::{Image, Paper, Scene};

// A name of earlier releases.
pub use SampledField as Field;
