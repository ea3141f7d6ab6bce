//! `solve --at`: the solution at single places.

use layerlab_setup::{Answer, ResolvedSetup, SetupError, held_text, number_text, split_list};
use layerlab_solver::Point;
use layerlab_study::{Sheet, csv_head};

/// What one `--at` asks for.
pub struct AtArgument<'a> {
    text: &'a str,
    typed_x: &'a str,
    x: Point,
    /// `None` for a stationary problem.
    t: Option<f64>,
}

fn about(text: &str, error: impl std::fmt::Display) -> SetupError {
    SetupError::new(format!("--at={text}: {error}"))
}

impl<'a> AtArgument<'a> {
    pub fn read(text: &'a str, model: &ResolvedSetup) -> Result<Self, SetupError> {
        let end_time = model.problem.end_time;
        let (typed_x, t) = match split_list(text)[..] {
            [x] | [x, ""] => (x, end_time),
            [x, t] if end_time.is_some() => (x, Some(model.number("t", t).map_err(|error| about(text, error))?)),
            [_, _] => return Err(about(text, "the problem is stationary, so give X alone, with a decimal point")),
            _ => return Err(about(text, "give X or X,T, with decimal points")),
        };
        Ok(Self { text, typed_x, x: model.point(typed_x).map_err(|error| about(text, error))?, t })
    }
}

/// A line for each place. CSV has all digits, and a table those that hold.
pub fn values(answer: &Answer, places: &[AtArgument], is_csv: bool, with_error: bool) -> Result<Sheet, SetupError> {
    let mut points = Vec::new();
    for place in places {
        let x = answer.discretisation.place(place.x).map_err(|error| about(place.text, error))?;
        points.push((x, place.t.unwrap_or(0.0)));
    }
    let head = csv_head(&["x", "t"], answer.discretisation.problem(), if with_error { &["error"] } else { &[] });
    let unknowns: Vec<Vec<(f64, f64)>> =
        answer.unknowns().iter().map(|own| own.values(&points)).collect::<Result<_, _>>()?;
    let mut lines = Vec::new();
    for (index, (place, (x, _))) in places.iter().zip(&points).enumerate() {
        let values = unknowns.iter().map(|values| values[index]);
        let error = values.clone().map(|(_, error)| error).fold(0.0, f64::max);
        let x = if is_csv { number_text(x.rounded()) } else { place.typed_x.into() };
        let mut line = vec![x, place.t.map_or(String::new(), number_text)];
        line.extend(values.map(|(u, error)| if is_csv { number_text(u) } else { held_text(u, error) }));
        line.push(match error {
            _ if is_csv => format!("{error:e}"),
            _ if error.is_finite() => format!("{error:.1e}"),
            _ => "not known".into(),
        });
        line.truncate(head.len());
        lines.push(line);
    }
    Ok(Sheet::new("The computed solution", &head.iter().map(String::as_str).collect::<Vec<_>>(), lines))
}
