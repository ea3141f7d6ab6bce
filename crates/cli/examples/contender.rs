//! Layerlab's side of the benchmark against other solvers. See bench/contenders.js.
//!
//! It answers each line of its input with a line of JSON. A request has these fields, between tabs: the milliseconds
//! for which to repeat the solve, a problem file with `\n` for its line breaks, and any number of places.
//! Each solve runs from the text of its equation to the solution with its estimate, on one thread.

use layerlab_setup::{Error, Setup};
use std::time::Instant;

/// As in the program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn reply(file: &str, duration: f64, places: &[&str]) -> Result<String, Error> {
    // It holds only texts.
    let setup = Setup::from_toml(file)?;
    let (start, mut solves) = (Instant::now(), 0.0);
    loop {
        let model = setup.resolve()?;
        let answer = std::hint::black_box(model.answer(0.0)?);
        let elapsed = 1e3 * start.elapsed().as_secs_f64();
        solves += 1.0;
        if elapsed >= duration {
            let points: Vec<_> = places.iter().map(|x| Ok((model.point(x)?, 0.0))).collect::<Result<_, Error>>()?;
            let values: Vec<f64> = answer.values(&points)?.into_iter().map(|(u, _)| u).collect();
            return Ok(format!(r#"{{"milliseconds": {:?}, "values": {values:?}}}"#, elapsed / solves));
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let line = line?;
        let [duration, file, places @ ..] = &line.split('\t').collect::<Vec<_>>()[..] else {
            return Err("a request needs a duration and a problem file".into());
        };
        println!("{}", reply(&file.replace("\\n", "\n"), duration.parse()?, places).unwrap_or("null".into()));
    }
    Ok(())
}
