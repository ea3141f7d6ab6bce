//! What the name of a column says about it.

use super::statements::is_eps;
use layerlab_solver::Problem;

const PLACES: &str = "x position nodes grid mesh place coordinate coord";
const TIMES: &str = "t time";
const VALUES: &str = "u y value solution sol numerical numeric computed approx approximation";
/// What may be joined to a name: `xi`, `uh`, `tvals`.
const AFFIXES: &str = " h i j k n m ij s num approx fem fd val vals values";
/// A column with one of these in its name holds no computed values, nor their places.
const ASIDE_STEMS: &str = "exact exakt analy true truth err fehler resid diff deriv prime flux step index";
const ASIDE_WORDS: &str = "ref reference ex abs idx id cpu unnamed";
/// And nor does one with just such a name.
const ASIDE_NAMES: &str = "e eh i j n no nr row node h dx dt width weight uex uref ue";

/// What a column is taken for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ColumnRole {
    Place,
    Time,
    /// Of the unknown with this index.
    Value(usize),
    Eps,
    /// N and M, which tell the runs of one file apart.
    Cells,
    Steps,
    /// As in Layerlab's own export. These two keep what x has rounded away.
    LayerPoint,
    Offset,
    Skipped,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ColumnMeaning {
    /// The very name that the problem uses.
    Own(ColumnRole),
    /// Such as `u_h`, `t_k` or `position`.
    Like(ColumnRole),
    /// Such as an exact solution, an error or a counter.
    Aside,
    Unknown,
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

fn folded(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl ColumnRole {
    /// Those that `problem` has a use for. Its own names come first, and so win.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let values = (0..problem.unknowns().len()).map(Self::Value);
        let time = problem.end_time.map(|_| Self::Time);
        let others = [Self::Eps, Self::Cells, Self::Steps, Self::LayerPoint, Self::Offset, Self::Skipped];
        values.chain([Self::Place]).chain(time).chain(others).collect()
    }

    /// Its word in `--columns`.
    pub fn word(self, problem: &Problem) -> &str {
        match self {
            Self::Place => problem.variables()[0],
            Self::Time => problem.variables()[1],
            Self::Value(index) => problem.unknowns()[index],
            Self::Eps => "eps",
            Self::Cells => "N",
            Self::Steps => "M",
            Self::LayerPoint => "layer_point",
            Self::Offset => "offset",
            Self::Skipped => "-",
        }
    }
}

impl ColumnMeaning {
    pub fn role(self) -> Option<ColumnRole> {
        match self {
            Self::Own(role) | Self::Like(role) => Some(role),
            _ => None,
        }
    }

    /// Units and arguments do not count: `U(x, t)` and `x [m]` are `U` and `x`.
    pub fn of(name: &str, problem: &Problem) -> Self {
        let bare = name.split(['(', '[']).next().unwrap_or("").trim_matches([' ', '$', '\\']);
        let own = ColumnRole::all(problem)
            .into_iter()
            .find(|role| *role != ColumnRole::Skipped && role.word(problem) == bare);
        let lower = name.to_lowercase();
        match own {
            Some(role) if !says_aside(lower.split_once(['(', '[']).map_or("", |(_, rest)| rest)) => Self::Own(role),
            _ if is_eps(bare) => Self::Own(ColumnRole::Eps),
            _ if is_among("cells nx", &folded(bare)) => Self::Own(ColumnRole::Cells),
            _ if is_among("steps nt", &folded(bare)) => Self::Own(ColumnRole::Steps),
            _ if name.is_empty() || says_aside(&lower) || is_derived(&bare.to_lowercase(), problem) => Self::Aside,
            _ => match likeness(bare, problem) {
                Some(ColumnRole::Time) if problem.end_time.is_none() && !is_among(TIMES, bare) => Self::Unknown,
                Some(role) => Self::Like(role),
                None if is_among(ASIDE_NAMES, &folded(bare)) => Self::Aside,
                None => Self::Unknown,
            },
        }
    }
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn says_aside(text: &str) -> bool {
    ASIDE_STEMS.split(' ').any(|stem| text.contains(stem)) || words(text).any(|word| is_among(ASIDE_WORDS, word))
}

/// Whether it names a derivative of an unknown, or a difference such as `u-u_h`.
fn is_derived(name: &str, problem: &Problem) -> bool {
    let [x, t] = problem.variables().map(folded);
    let is_of = |unknown: &str| {
        let (u, whole) = (folded(unknown), folded(name));
        let suffixes = format!("{x} {x}{x} {t} {t}{t}");
        whole.strip_prefix(&u).is_some_and(|rest| !rest.is_empty() && is_among(&suffixes, rest))
            || is_among(&format!("d{u} d{u}d{x} d{u}d{t}"), &whole)
            || name.split(['-', '−']).filter(|part| part.trim().starts_with(&u)).count() > 1
    };
    name.contains(['\'', '′', '|']) || problem.unknowns().into_iter().any(is_of)
}

/// The whole name counts first, then its first word and its last; the problem's names count before the usual ones.
fn likeness(name: &str, problem: &Problem) -> Option<ColumnRole> {
    let own = ColumnRole::all(problem)
        .into_iter()
        .filter(|role| matches!(role, ColumnRole::Place | ColumnRole::Time | ColumnRole::Value(_)));
    let mut known: Vec<(ColumnRole, String)> = own.map(|role| (role, folded(role.word(problem)))).collect();
    known.extend([(ColumnRole::Place, PLACES.into()), (ColumnRole::Time, TIMES.into())]);
    known.extend((problem.unknowns().len() == 1).then(|| (ColumnRole::Value(0), VALUES.into())));
    [Some(name), words(name).next(), words(name).next_back()].into_iter().flatten().map(folded).find_map(|word| {
        let is_like = |stem: &str| word.strip_prefix(stem).is_some_and(|rest| is_among(AFFIXES, rest));
        known.iter().find(|(_, stems)| stems.split(' ').any(|stem| !stem.is_empty() && is_like(stem))).map(|own| own.0)
    })
}
