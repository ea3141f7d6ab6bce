//! Solves u_t − ε²u_xx + a·u + b·u(x − δ) = f by the method of Brdar, Franz, Ludwig and Roos, *A balanced norm error
//! estimation for the time-dependent reaction-diffusion problem with shift in space*: continuous elements of degree k
//! on a layer-adapted mesh, with a weight β in every integral, and dG(q) in time.
//!
//! ```
//! use layerlab_solver::{Discretisation, Formula, Method, Point, Problem};
//!
//! // −ε²u″ + u = 1 on (0, 2): beside x = 2 the solution is 1 − exp(−(2 − x)/ε).
//! let eps = 1e-20;
//! let mut problem = Problem::new(eps, Formula::constant(1.0));
//! problem.f = Formula::constant(1.0);
//! let mut method = Method::default();
//! method.k = 5;
//! let solution = Discretisation::new(&problem, &method)?.solve()?;
//! let u = solution.value(Point::new(2.0, -eps), 0.0)?;
//! assert!((u - (1.0 - (-1.0_f64).exp())).abs() < 1e-7);
//! # Ok::<(), layerlab_solver::Error>(())
//! ```

#![deny(missing_docs)]

/// Calls `kernel::<N>` with the number of basis functions on a cell, N = k + 1, as a constant.
macro_rules! for_degree {
    ($k:expr, $kernel:ident $(<$scalar:ty>)? ($($arguments:tt)*)) => {
        for_degree!(@ $k, $kernel [$($scalar)?] ($($arguments)*), 2 3 4 5 6 7 8 9 10 11)
    };
    (@ call $size:literal, $kernel:ident [$($scalar:ty)?] $arguments:tt) => {
        $kernel::<$size, $($scalar)?> $arguments
    };
    (@ $k:expr, $kernel:ident $scalar:tt $arguments:tt, $($size:literal)*) => {
        match $k + 1 {
            $($size => for_degree!(@ call $size, $kernel $scalar $arguments),)*
            _ => unreachable!("the degree is checked when a discretisation is made"),
        }
    };
}

// In the order of the data's way. Each module uses only those above it.
mod numerics;

mod error;
mod limits;

mod work;

mod model;

mod layers;

mod mesh;

mod fem;

mod schemes;

mod linear;

mod method;

mod estimate;

mod backend;

mod solve;

mod adapt;

mod nonlinear;
mod norms;

pub use adapt::Adapted;
pub use backend::collocation::{Counting, Spectrum};
pub use error::Error;
pub use estimate::{Estimate, Quantity, Uncertainty};
pub use fem::Weight;
pub use layerlab_formula::{Formula, Key, Point};
pub use layers::{Layer, Side, Strength};
pub use mesh::{Cap, Mesh, MeshKind};
pub use method::Method;
pub use model::{ConditionKind, Data, End, Outline, Problem, Statement, Survey};
pub use norms::{Errors, Norm, Norms, Share, TimeRule, measure, measure_exactly};
pub use schemes::SchemeKind;
pub use solve::{Discretisation, Probe, Profile, Solution, Stepper, Steps};
pub use work::Work;
