//! Any equation with any conditions is refused or read; what is read can be printed, and is solved or refused.
#![no_main]

use layerlab_formula::{Equation, Scope};
use layerlab_setup::Setup;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (equation, conditions) = text.split_once('\n').unwrap_or((text, ""));
    let scope = Scope::default().with("eps", 0.01);
    match Equation::parse_system(equation, &scope) {
        Ok(all) => {
            for read in all {
                drop(std::hint::black_box((read.to_string(), read.mathml(), read.linear(), read.residual())));
            }
        }
        Err(error) => return assert!(error.span.start <= error.span.end),
    }
    let keys = [("equation", equation), ("conditions", conditions), ("eps", "0.01"), ("end_time", "1"), ("cells", "8")];
    let Ok(model) = Setup::default().with(&keys).and_then(|setup| setup.resolve()) else { return };
    // Newton's method may search for seconds, which would slow this search to a crawl.
    if !model.problem.is_plain() {
        return drop(std::hint::black_box((model.problem.ends(), model.equations_as_mathml())));
    }
    let Ok(discretisation) = model.discretise() else { return };
    std::hint::black_box((model.notes(&discretisation), model.reading(&discretisation), model.equations_as_mathml()));
    // Large meshes are within the limits, but would slow the search to a crawl.
    if discretisation.mesh().cells() < 100
        && let Ok(solution) = discretisation.solve()
    {
        let t = model.problem.end_time.unwrap_or(0.0);
        assert!(solution.value(discretisation.mesh().nodes()[1], t).unwrap().is_finite());
    }
});
