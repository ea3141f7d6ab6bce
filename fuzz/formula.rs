//! Any text is refused or read, and what is read can be used.
#![no_main]

use layerlab_formula::{Formula, Scope};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Formula::parse(text, &Scope::default().with("eps", 0.01).with("c", 2.0)) {
        Ok(formula) => {
            formula.derivative_x().derivative_t().value(0.75.into(), 0.25);
            std::hint::black_box((formula.mathml(), formula.to_string(), formula.separated(), formula.switches()));
        }
        Err(error) => assert!(error.span.start <= error.span.end),
    }
});
