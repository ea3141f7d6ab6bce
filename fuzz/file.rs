//! Any bytes are refused or read, and what is read survives saving and can be checked.
#![no_main]

use layerlab_setup::{Lesson, Setup};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Lesson::from_bytes(bytes).ok();
    if let Ok(setup) = Setup::from_bytes(bytes) {
        assert_eq!(Setup::from_toml(&setup.to_toml()).as_ref(), Ok(&setup));
        // Large meshes are within the limits, but would slow the search to a crawl.
        if let Ok(model) = setup.resolve()
            && model.method.cells < 500
            && let Ok(discretisation) = model.discretise()
        {
            model.notes(&discretisation);
            model.reading(&discretisation);
        }
    }
});
