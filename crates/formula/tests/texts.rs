//! Whole texts of any order and with any condition, against the keys that they mean.

use layerlab_formula::{Equation, ProblemText, Scope, TextEntry};

/// Each line is a text, `=>`, and what is expected of it. `⏎` is a line break.
fn rows() -> impl Iterator<Item = (String, &'static str)> {
    let rows = include_str!("texts.txt").lines().filter(|line| !line.is_empty() && !line.starts_with("# "));
    rows.map(|line| line.rsplit_once(" => ").unwrap()).map(|(text, expected)| (text.replace('⏎', "\n"), expected))
}

fn lines(read: &ProblemText) -> Vec<String> {
    let line = |entry: &TextEntry| match &*entry.name {
        "equation" | "conditions" => entry.text.clone(),
        "domain" => format!("domain = [{}]", entry.text),
        name => format!("{name} = {}", entry.text),
    };
    let unknowns = read.unknowns.iter().map(|entry| format!("unknown {}", line(entry)));
    read.keys.iter().chain(&read.parameters).map(line).chain(unknowns).collect()
}

#[test]
fn each_text_means_its_keys_and_they_read_back() {
    let mut faults = Vec::new();
    for (text, expected) in rows() {
        let found = match ProblemText::read(&text, &[]) {
            Ok(read) => {
                let again = ProblemText::read(&lines(&read).join("\n"), &[]).map(|own| lines(&own));
                if again != Ok(lines(&read)) {
                    faults.push(format!("{text}\n  reads back as {again:?}"));
                }
                let open = read.open.iter().map(|entry| format!("open {}", entry.name));
                lines(&read).into_iter().chain(open).collect::<Vec<_>>().join(" | ").replace(['[', ']'], "")
            }
            Err(error) => format!("! {}", error.message),
        };
        if expected.strip_prefix("! ").map_or(found != expected, |cause| !found.contains(cause)) {
            faults.push(format!("{text}\n  {found}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Takes the residual of each relation that needs no parameter, and typesets it.
fn expand(read: &ProblemText) {
    let Ok(system) = Equation::parse_system(&read.keys[0].text, &Scope::default()) else { return };
    let conditions = read.keys.get(1).and_then(|key| system[0].parse_conditions(&key.text, &Scope::default()).ok());
    for relation in system.iter().chain(conditions.iter().flatten()) {
        drop((relation.residual(), relation.mathml()));
    }
}

#[test]
fn no_splice_of_texts_panics_or_points_outside() {
    let texts: Vec<Vec<char>> = rows().map(|(text, _)| text.chars().collect()).collect();
    let mut rng = fastrand::Rng::with_seed(26);
    for _ in 0..10_000 {
        let mut text = texts[rng.usize(..texts.len())].clone();
        for _ in 0..rng.usize(1..4) {
            let other = &texts[rng.usize(..texts.len())];
            let [at, from] = [text.len(), other.len()].map(|length| rng.usize(..=length));
            let end = text.len().min(at + rng.usize(..6));
            text.splice(at..end, other[from..].iter().copied().take(rng.usize(..16)));
        }
        let typed: String = text.iter().collect();
        let outcome = std::panic::catch_unwind(|| ProblemText::read(&typed, &[]).inspect(expand))
            .unwrap_or_else(|_| panic!("{typed}"));
        assert!(
            outcome.err().is_none_or(|error| error.span.start <= error.span.end && error.span.end <= text.len()),
            "{typed}"
        );
    }
}
