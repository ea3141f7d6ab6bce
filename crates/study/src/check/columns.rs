//! Which column of a table is x, t or an unknown.

use super::cells::{Line, number};
use layerlab_solver::Problem;

const PLACES: [&str; 7] = ["x", "xi", "xj", "xn", "position", "nodes", "grid"];
const TIMES: [&str; 5] = ["t", "tn", "tj", "tm", "time"];
const VALUES: [&str; 9] = ["u", "uh", "ui", "un", "y", "value", "solution", "numerical", "computed"];

pub(super) struct Columns {
    pub x: usize,
    /// A layer point and the offset from it, as in Layerlab's own export. They keep what x has rounded away.
    pub apart: Option<[usize; 2]>,
    pub t: Option<usize>,
    /// Each with the index of its unknown.
    pub values: Vec<(usize, usize)>,
}

/// In small letters, with no unit or arguments: "U(x, t)" and "x [m]" are "u" and "x".
fn name(cell: &str) -> String {
    let bare = cell.split(['(', '[']).next().unwrap_or("");
    bare.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether it can be the header. A title that holds an x cannot.
fn names_x(line: &Line) -> bool {
    line.cells.len() > 1 && line.cells.iter().any(|cell| PLACES.contains(&name(cell).as_str()))
}

/// Whether it is meant as data, even with a cell that is no number.
fn is_data(line: &Line) -> bool {
    let is_number = |cell: &&String| number(cell).is_some();
    let mut filled = line.cells.iter().filter(|cell| !cell.is_empty());
    !line.is_comment
        && (filled.clone().filter(is_number).count() > 1
            || filled.next().filter(is_number).and(filled.next()).is_some())
}

/// Takes the title and the header from `lines`, and leaves the data.
pub(super) fn find(lines: &mut Vec<Line>, problem: &Problem) -> Result<Columns, String> {
    let mut first = lines.iter().position(is_data).ok_or("it has no line with two numbers, such as x and u")?;
    // A damaged first line must not pass for a title.
    while let [.., above, line] = &lines[..=first]
        && above.number + 1 == line.number
        && above.cells.len() <= line.cells.len()
        && !(above.is_comment || names_x(above))
        && above.cells.iter().any(|cell| number(cell).is_some())
    {
        first -= 1;
    }
    let above: Vec<Line> = lines.drain(..first).collect();
    let header = above.iter().rfind(|line| names_x(line));
    lines.retain(|line| !line.is_comment && header.is_none_or(|header| header.cells != line.cells));
    match header {
        Some(header) => by_name(header, lines, problem),
        None => by_position(above.last(), lines, problem),
    }
}

fn by_name(header: &Line, lines: &[Line], problem: &Problem) -> Result<Columns, String> {
    let names: Vec<String> = header.cells.iter().map(|cell| name(cell)).collect();
    let is_filled =
        |column: &usize| lines.iter().any(|line| line.cells.get(*column).is_some_and(|cell| !cell.is_empty()));
    let filled: Vec<usize> = (0..names.len()).filter(is_filled).collect();
    if let Some(line) = lines.iter().find(|line| line.cells.len() > names.len()) {
        let (number, count) = (line.number, line.cells.len());
        return Err(format!(
            "line {number} has {count} cells, and the header {}. With decimal commas, separate by semicolons",
            names.len()
        ));
    }
    let column = |known: &[&str]| -> Result<Option<usize>, String> {
        for &wanted in known {
            match filled.iter().filter(|&&column| names[column] == wanted).collect::<Vec<_>>()[..] {
                [] => {}
                [&only] => return Ok(Some(only)),
                _ => return Err(format!("several columns are named {wanted}")),
            }
        }
        Ok(None)
    };
    let x = column(&PLACES)?.ok_or("the column x is empty")?;
    let t = column(&TIMES)?;
    let apart = column(&["layerpoint"])?.zip(column(&["offset"])?).map(Into::into);
    let unknowns = problem.unknowns();
    let mut values = Vec::new();
    for (unknown, own) in unknowns.iter().enumerate() {
        values.extend(column(&[&name(own)])?.map(|column| (column, unknown)));
    }
    if values.is_empty() && unknowns.len() == 1 {
        let others: Vec<usize> =
            filled.iter().copied().filter(|&own| own != x && Some(own) != t && !names[own].is_empty()).collect();
        values.extend(
            column(&VALUES)?.or(others.first().copied().filter(|_| others.len() == 1)).map(|column| (column, 0)),
        );
    }
    if values.is_empty() {
        return Err(format!(
            "the header in line {} does not tell which column is {}; name it so",
            header.number,
            unknowns.join(" or ")
        ));
    }
    Ok(Columns { x, apart, t, values })
}

fn by_position(above: Option<&Line>, lines: &mut Vec<Line>, problem: &Problem) -> Result<Columns, String> {
    let unknowns = problem.unknowns();
    let has_time = problem.end_time.is_some();
    let wanted = 1 + usize::from(has_time) + unknowns.len();
    let order = format!("x, {}{}", if has_time { "t, " } else { "" }, unknowns.join(", "));
    let fits = |count: usize| count == wanted || count == 2 && unknowns.len() == 1;
    let blank =
        lines.iter().map(|line| line.cells.iter().take_while(|cell| cell.is_empty()).count()).min().unwrap_or(0);
    for line in lines.iter_mut() {
        line.cells.drain(..blank);
    }
    let count = lines[0].cells.len();
    if let Some(line) = lines.iter().find(|line| line.cells.len() != count) {
        let (first, number, own) = (lines[0].number, line.number, line.cells.len());
        return Err(format!(
            "line {number} has {own} cells, and line {first} has {count}. With decimal commas, separate by semicolons"
        ));
    }
    // As NumPy saves a tuple of vectors.
    if !fits(count) && fits(lines.len()) {
        let column = |index: usize| lines.iter().map(|line| line.cells[index].clone()).collect();
        *lines =
            (0..count).map(|index| Line { number: lines[0].number, cells: column(index), is_comment: false }).collect();
    }
    let count = lines[0].cells.len();
    let is_out_of_order = above.filter(|line| line.cells.len() == count).is_some_and(|line| {
        let first = name(&line.cells[0]);
        TIMES.iter().chain(&VALUES).any(|&known| known == first)
    });
    if !fits(count) || is_out_of_order {
        return Err(format!(
            "it has {count} columns, and no header that names x. Give {order} in this order, or name them"
        ));
    }
    let is_numbering = lines[0].cells.iter().enumerate().all(|(index, cell)| *cell == index.to_string());
    if is_numbering && lines.get(1).is_some_and(|next| number(&next.cells[0]) == Some(0.0)) {
        return Err(format!(
            "line {} may be values, or the numbers of the columns. Put {order} above the values",
            lines[0].number
        ));
    }
    let t = (has_time && count == wanted).then_some(1);
    Ok(Columns { x: 0, apart: None, t, values: (count - unknowns.len()..count).zip(0..).collect() })
}
