//! Whole documents for pdflatex. The part to paste into a paper is the `table` or `tikzpicture` in them.

use crate::tables::SUPERSCRIPTS;
use crate::{Chart, Dot, Series, Sheet, Stroke};

const PREAMBLE: &str = "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}\n\
    \\usepackage[margin=15mm]{geometry}\n\\pagestyle{empty}\n";
const COLOURS: [&str; 6] = ["0072B2", "D55E00", "009E73", "AA4499", "A07400", "555555"];
const MARKERS: [&str; 6] = ["*", "square*", "triangle*", "diamond*", "pentagon*", "otimes*"];
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta κkappa λlambda μmu νnu ξxi πpi ρrho σsigma \
    τtau φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΣSigma ΦPhi ΨPsi ΩOmega ≤le ≥ge ×times ·cdot ∞infty √surd →to ∂partial";

/// Longer comment lines would overflow TeX's buffer.
const LONGEST_COMMENT: usize = 1000;
/// LaTeX can hold back only so many floating tables.
const MOST_FLOATS: usize = 8;

/// Any text as LaTeX that prints it. What pdflatex has no glyph for is shown by its code point.
fn escaped(text: &str) -> String {
    let one = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        // Brackets and stars would be read as options of the command before them.
        '[' | ']' | '*' | '`' | '"' => format!("{{{c}}}"),
        'ᵖ' => "$^p$".into(),
        '°' => "$^\\circ$".into(),
        '−' => "$-$".into(),
        ' '..='~' | '¡'..='ÿ' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '†' | '‡' | 'ć' | 'č' | 'š' | 'ž' | 'ł' => {
            c.into()
        }
        _ if c.is_whitespace() || c.is_control() => " ".into(),
        _ => match GREEK.split(' ').find_map(|entry| entry.strip_prefix(c)) {
            Some(name) => format!("$\\{name}$"),
            None => format!("{{[U+{:04X}]}}", c as u32),
        },
    };
    let raised =
        |c: &char| SUPERSCRIPTS.chars().zip("0123456789-".chars()).find(|(own, _)| own == c).map(|(_, plain)| plain);
    let characters: Vec<char> = text.chars().collect();
    let piece = |run: &[char]| match run.iter().filter_map(raised).collect::<String>() {
        exponent if exponent.is_empty() => one(run[0]),
        exponent if exponent.len() == 1 && exponent != "-" => format!("$^{exponent}$"),
        exponent => format!("$^{{{exponent}}}$"),
    };
    characters.chunk_by(|a, b| raised(a).and(raised(b)).is_some()).map(piece).collect()
}

fn document(origin: &str, packages: &str, body: &str) -> String {
    let mut comment = String::new();
    for line in origin.lines() {
        let characters: Vec<char> = line.replace(char::is_control, " ").chars().collect();
        for piece in characters.chunks(LONGEST_COMMENT) {
            comment += &format!("% {}\n", String::from_iter(piece));
        }
    }
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "% Made by Layerlab {version} from:\n{comment}{PREAMBLE}{packages}\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

/// Tables in the style of booktabs. `origin`, the setup that produced them, is kept as a comment.
pub fn latex_tables(sheets: &[Sheet], origin: &str) -> String {
    let body: Vec<String> = sheets.chunks(MOST_FLOATS).map(|sheets| sheets.iter().map(table).collect()).collect();
    document(origin, "\\usepackage{booktabs}\n", &body.join("\\clearpage\n"))
}

fn table(sheet: &Sheet) -> String {
    let lines = |lines: &[Vec<String>]| -> String {
        lines
            .iter()
            .map(|line| format!("    {} \\\\\n", line.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join(" & ")))
            .collect()
    };
    let columns = sheet.head.first().map_or(1, Vec::len);
    let size = if columns > 10 { "\\footnotesize\\setlength{\\tabcolsep}{3pt}" } else { "" };
    let mut out = format!(
        "\\begin{{table}}[htbp]\n  \\centering{size}\n  \\caption{{{}}}\n  \\medskip\n",
        escaped(&sheet.caption)
    );
    out += &format!("  \\begin{{tabular}}{{{}}}\n    \\toprule\n{}", "r".repeat(columns), lines(&sheet.head));
    for (index, group) in sheet.groups.iter().enumerate() {
        let has_rule = index == 0 || (sheet.has_summary && index + 1 == sheet.groups.len());
        out += &format!("    {}\n{}", if has_rule { "\\midrule" } else { "\\addlinespace" }, lines(group));
    }
    out += "    \\bottomrule\n  \\end{tabular}\n";
    for footnote in &sheet.footnotes {
        out += &format!("  \\par\\smallskip{{\\footnotesize {}\\par}}\n", escaped(footnote));
    }
    out + "\\end{table}\n"
}

/// Plots for pgfplots. `origin`, the setup that produced them, is kept as a comment.
pub fn pgfplots(charts: &[Chart], origin: &str) -> String {
    let body: Vec<String> = charts.iter().map(picture).collect();
    document(origin, "\\usepackage{pgfplots}\n\\pgfplotsset{compat=1.16}\n", &body.join("\n"))
}

fn picture(chart: &Chart) -> String {
    let mut out = String::from("\\noindent\\begin{tikzpicture}\n");
    for (index, colour) in COLOURS.iter().enumerate() {
        out += &format!("  \\definecolor{{series{index}}}{{HTML}}{{{colour}}}\n");
    }
    let axis = if chart.has_linear_x { "semilogyaxis" } else { "loglogaxis" };
    out += &format!(
        "  \\begin{{{axis}}}[xlabel={{{}}}, ylabel={{{}}},\n",
        escaped(&chart.x_label),
        escaped(&chart.y_label)
    );
    let dots = || chart.series.iter().flat_map(|series| &series.dots);
    if !chart.has_linear_x {
        out += &limits("x", dots().map(|dot| dot.x).collect());
    }
    out += &limits("y", dots().map(|dot| dot.y).collect());
    if !chart.x_ticks.is_empty() {
        let ticks = chart.x_ticks.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        out += &format!("    xtick={{{ticks}}}, xticklabels={{{ticks}}},\n");
    }
    out += "    grid=major, grid style={black!10}, legend pos=outer north east, legend cell align=left]\n";
    out.extend(chart.series.iter().filter(|series| !series.dots.is_empty()).map(plot));
    let marked: Vec<Dot> = dots().filter(|dot| dot.is_marked).copied().collect();
    if !marked.is_empty() {
        out += &format!(
            "    \\addplot[only marks, mark=x, mark size=5pt] coordinates {{{}}};\n    \\addlegendentry{{not to be trusted}}\n",
            coordinates(&marked)
        );
    }
    out + &format!("  \\end{{{axis}}}\n\\end{{tikzpicture}}\n")
}

/// The ends of an axis. Left to itself, pgfplots overflows on values that are all nearly the same.
fn limits(axis: &str, values: Vec<f64>) -> String {
    let least = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
    let most = values.iter().copied().reduce(f64::max).unwrap_or(1.0);
    let margin = (most / least).powf(0.06).max(1.3);
    format!("    {axis}min={:.3e}, {axis}max={:.3e},\n", least / margin, most * margin)
}

fn coordinates(dots: &[Dot]) -> String {
    dots.iter().map(|dot| format!("({:e},{:e})", dot.x, dot.y)).collect::<Vec<_>>().join(" ")
}

fn plot(series: &Series) -> String {
    let index = series.style % COLOURS.len();
    let label = escaped(&series.label);
    let look = match series.stroke {
        Stroke::Solid => format!("thick, mark={}", MARKERS[index]),
        Stroke::Dashed => format!("thick, dashed, mark options=solid, mark={}", MARKERS[index]),
        Stroke::Guide => "densely dotted".into(),
        Stroke::Rings => "only marks, mark=o, mark size=4pt".into(),
    };
    let (forget, ending) = match series.stroke {
        Stroke::Guide => (", forget plot", format!(" node[pos=0.5, below, sloped, font=\\scriptsize] {{{label}}};")),
        _ if label.is_empty() => (", forget plot", ";".into()),
        _ => ("", format!(";\n    \\addlegendentry{{{label}}}")),
    };
    format!("    \\addplot[series{index}, {look}{forget}] coordinates {{{}}}{ending}\n", coordinates(&series.dots))
}
