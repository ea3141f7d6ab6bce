//! Picks a choice by its word, in the same way for files, the program, the package and the page.

use crate::SetupError;
use crate::text::{folded, nearest, quoted};

/// The one of `all` whose `word` is `text`. Case, accents, spaces and dashes do not matter.
///
/// The error lists the words and names the nearest. It reads on from the name of what is being chosen, which
/// [`SetupError::about`] puts before it.
///
/// ```
/// use layerlab_setup::{Error, choose};
/// use layerlab_solver::MeshKind;
///
/// assert_eq!(choose("Durán", MeshKind::ALL, MeshKind::word), Ok(MeshKind::Duran));
///
/// let reason = choose("shiskin", MeshKind::ALL, MeshKind::word).unwrap_err();
/// let message = Error::about("mesh", reason).message;
/// assert!(message.starts_with("mesh must be one of") && message.ends_with("the nearest is `shishkin`"));
/// ```
pub fn choose<T: Copy>(text: &str, all: &[T], word: fn(T) -> &'static str) -> Result<T, SetupError> {
    let words: Vec<&str> = all.iter().map(|&choice| word(choice)).collect();
    Ok(all[position(text, &words)?])
}

/// Not generic, so that the page holds one copy of it for all kinds of choice.
fn position(text: &str, words: &[&str]) -> Result<usize, SetupError> {
    let typed = folded(text);
    words.iter().position(|word| folded(word) == typed).ok_or_else(|| {
        let nearest = nearest(text, words.iter().copied());
        SetupError::new(format!(
            "must be one of {}, not {}; the nearest is `{nearest}`",
            words.join(", "),
            quoted(text)
        ))
    })
}
