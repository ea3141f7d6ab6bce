//! A study as CSV at full precision. It holds numbers and fixed words only.

use crate::{Row, Study};
use layerlab_setup::number_text;

/// A column that is there only where the rows differ in it.
struct WordColumn {
    name: &'static str,
    of: fn(&Row) -> &'static str,
}

const WORDS: [WordColumn; 4] = [
    WordColumn { name: "mesh", of: |row| row.mesh.word() },
    WordColumn { name: "weight", of: |row| row.weight.word() },
    WordColumn { name: "scheme", of: |row| row.scheme.word() },
    WordColumn { name: "errors", of: |row| row.measure.word() },
];

fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

impl Study {
    /// The rows that are done, and with empty errors those that have failed. The columns `mesh`, `weight`, `scheme` and
    /// `errors` follow the fixed ones where the rows differ in them, and `marked` where an error is marked; it lists the norms.
    /// A norm that a row [does not have](Row::has_norm) is empty too.
    pub fn csv(&self) -> String {
        csv(&[self])
    }

    /// As [`Self::csv`], followed by the rows of `pinned`. The last column, `setup`, is `present` or `pinned`.
    pub fn csv_beside(&self, pinned: &Self) -> String {
        csv(&[self, pinned])
    }
}

fn csv(studies: &[&Study]) -> String {
    let norms = studies[0].norms();
    let marked = |row: &Row| -> Vec<&str> {
        norms.iter().filter(|&&norm| row.has_norm(norm) && row.mark(norm).is_some()).map(|norm| norm.word()).collect()
    };
    let planned = || studies.iter().flat_map(|study| &study.rows);
    let varies = |word: &&WordColumn| planned().any(|row| (word.of)(row) != (word.of)(&studies[0].rows[0]));
    let words: Vec<&WordColumn> = WORDS.iter().filter(varies).collect();
    let has_marks = studies.iter().flat_map(|study| study.rows()).any(|(_, row)| !marked(row).is_empty());

    let mut head = vec!["eps,k,q,cells,steps".to_owned()];
    head.extend(norms.iter().map(|norm| format!("{0},{0}_rate", norm.word())));
    head.extend(words.iter().map(|word| word.name.into()));
    head.extend(has_marks.then(|| "marked".into()));
    head.extend((studies.len() > 1).then(|| "setup".into()));
    let mut out = head.join(",") + "\n";
    for (study, name) in studies.iter().zip(["present", "pinned"]) {
        for (index, row) in study.finished() {
            let done = study.row(index);
            let mut cells = vec![
                number_text(row.eps),
                row.k.to_string(),
                optional(row.q),
                row.cells.to_string(),
                optional(row.steps),
            ];
            for &norm in norms {
                cells
                    .push(optional(done.filter(|row| row.has_norm(norm)).map(|row| format!("{:e}", row.errors[norm]))));
                cells.push(optional(study.rate(index, norm)));
            }
            cells.extend(words.iter().map(|word| (word.of)(row).into()));
            cells.extend(has_marks.then(|| optional(done.map(|row| marked(row).join(" ")))));
            cells.extend((studies.len() > 1).then(|| name.into()));
            out += &(cells.join(",") + "\n");
        }
    }
    out
}
