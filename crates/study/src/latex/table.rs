//! Tables that fit the page: a long one breaks, and a wide one is set smaller, and then in parts.

use super::{document, escaped};
use crate::Sheet;

/// LaTeX can hold back only so many floating tables.
const MOST_FLOATS: usize = 8;
/// Of the document's text, in points and in lines. A float that is longer loses its end without an error.
const PAGE_WIDTH: f64 = 525.0;
const PAGE_LINES: f64 = 54.0;
const MOST_LINES_HELD: usize = 8;
const CHARACTERS_IN_A_LINE: usize = 100;

/// A size of type, with the points that a digit and the gap between two columns take.
struct FontSize {
    command: &'static str,
    digit: f64,
    gap: f64,
}

const USUAL: FontSize = FontSize { command: "", digit: 5.0, gap: 12.0 };
const SMALL: FontSize = FontSize { command: "\\footnotesize\\setlength{\\tabcolsep}{3pt}", digit: 4.25, gap: 6.0 };

fn lines(sheet: &Sheet) -> impl Iterator<Item = &Vec<String>> {
    sheet.head.iter().chain(sheet.groups.iter().flatten())
}

fn column_widths(sheet: &Sheet, size: &FontSize) -> Vec<f64> {
    let digits = |cell: &String| -> f64 {
        cell.chars()
            .map(|c| {
                if ".,- ".contains(c) {
                    0.65
                } else if c.is_ascii_digit() || c == 'e' {
                    1.0
                } else {
                    1.2
                }
            })
            .sum()
    };
    let widest = |column: usize| lines(sheet).filter_map(|line| line.get(column)).map(digits).fold(0.0, f64::max);
    (0..sheet.head.first().map_or(1, Vec::len)).map(|column| size.digit * widest(column) + size.gap).collect()
}

/// Sheets that fit across the page. Each has the first column, and the last has the footnotes.
fn parts(sheet: &Sheet) -> Vec<Sheet> {
    let widths = column_widths(sheet, &SMALL);
    let mut starts = vec![1];
    let mut used = widths[0];
    for (column, width) in widths.iter().enumerate().skip(1) {
        if used + width > PAGE_WIDTH && column > 1 {
            starts.push(column);
            used = widths[0];
        }
        used += width;
    }
    let part = |(index, &start): (usize, &usize)| {
        let end = starts.get(index + 1).copied();
        let cut = |line: &Vec<String>| -> Vec<String> {
            line.iter().take(1).chain(line.iter().take(end.unwrap_or(usize::MAX)).skip(start)).cloned().collect()
        };
        Sheet {
            caption: if index == 0 { sheet.caption.clone() } else { "Further columns of the table before.".into() },
            head: sheet.head.iter().map(cut).collect(),
            groups: sheet.groups.iter().map(|group| group.iter().map(cut).collect()).collect(),
            has_summary: sheet.has_summary,
            footnotes: if end.is_none() { sheet.footnotes.clone() } else { Vec::new() },
        }
    };
    starts.iter().enumerate().map(part).collect()
}

fn is_long(sheet: &Sheet) -> bool {
    let words = sheet.footnotes.iter().chain([&sheet.caption]).map(|text| 1 + text.len() / CHARACTERS_IN_A_LINE);
    (lines(sheet).count() + words.sum::<usize>()) as f64 + 0.45 * sheet.groups.len() as f64 > PAGE_LINES
}

/// Tables in the style of booktabs. `origin`, the setup that produced them, is kept as a comment.
pub fn latex_tables(sheets: &[Sheet], origin: &str) -> String {
    let sheets: Vec<Sheet> = sheets.iter().flat_map(parts).collect();
    let body: Vec<String> = sheets.chunks(MOST_FLOATS).map(|sheets| sheets.iter().map(table).collect()).collect();
    let longtable = if sheets.iter().any(is_long) { "\\usepackage{longtable}\n" } else { "" };
    document(origin, &format!("\\usepackage{{booktabs}}\n{longtable}"), &body.join("\\clearpage\n"))
}

fn rows(lines: &[Vec<String>]) -> String {
    let row = |line: &Vec<String>| line.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join(" & ");
    lines.iter().map(|line| format!("    {} \\\\\n", row(line))).collect()
}

fn table(sheet: &Sheet) -> String {
    let widths = column_widths(sheet, &USUAL);
    let size = if widths.iter().sum::<f64>() > PAGE_WIDTH { SMALL.command } else { USUAL.command };
    let columns = "r".repeat(widths.len());
    let caption = escaped(&sheet.caption);
    let head = format!("    \\toprule\n{}    \\midrule\n", rows(&sheet.head));
    let mut body = String::new();
    for (index, group) in sheet.groups.iter().enumerate() {
        if index > 0 {
            let is_summary = sheet.has_summary && index + 1 == sheet.groups.len();
            body += if is_summary { "    \\midrule\n" } else { "    \\addlinespace\n" };
        }
        // No page breaks between errors and their rates.
        let held = if is_long(sheet) && group.len() <= MOST_LINES_HELD { group.len().saturating_sub(1) } else { 0 };
        body += &rows(group).replacen("\\\\\n", "\\\\*\n", held);
    }
    body += "    \\bottomrule\n";
    let footnote = |text: &String| format!("  \\par\\smallskip{{\\footnotesize {}\\par}}\n", escaped(text));
    let footnotes: String = sheet.footnotes.iter().map(footnote).collect();
    if is_long(sheet) {
        // The floats before it must not be overtaken.
        format!(
            "\\clearpage\n{{{size}\\setlength{{\\LTcapwidth}}{{\\textwidth}}\n  \\begin{{longtable}}{{{columns}}}\n    \
             \\caption{{{caption}}} \\\\\n{head}    \\endfirsthead\n{head}    \\endhead\n{body}  \\end{{longtable}}\n{footnotes}}}\n"
        )
    } else {
        format!(
            "\\begin{{table}}[htbp]\n  \\centering{size}\n  \\caption{{{caption}}}\n  \\medskip\n  \
             \\begin{{tabular}}{{{columns}}}\n{head}{body}  \\end{{tabular}}\n{footnotes}\\end{{table}}\n"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sheet(lines: usize, columns: usize) -> Sheet {
        let line = |line: usize| (0..columns).map(|column| format!("{line}.{column:02}e-10")).collect();
        Sheet::new("Errors", &vec!["N"; columns], (0..lines).map(line).collect())
    }

    #[test]
    fn only_a_long_table_breaks() {
        assert!(!latex_tables(&[sheet(50, 4)], "").contains("longtable"));
        let long = latex_tables(&[sheet(60, 4)], "");
        assert!(long.contains("\\usepackage{longtable}") && long.contains("\\endhead") && !long.contains("{table}"));
    }

    #[test]
    fn a_wide_table_comes_in_parts_with_every_cell() {
        let wide = sheet(3, 30);
        let latex = latex_tables(std::slice::from_ref(&wide), "");
        assert_eq!([latex.matches("\\begin{table}").count(), latex.matches("2.00e-10").count()], [3, 3]);
        assert!(wide.groups[0].iter().all(|line| line[1..].iter().all(|cell| latex.matches(cell).count() == 1)));
    }
}
