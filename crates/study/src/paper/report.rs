//! The computed values beside the published ones.

use super::{Entry, ROUND_OFF, Results};
use crate::tables::rate_text;
use crate::{Chart, Series, Sheet, Stroke, norm_name, scientific};
use layerlab_solver::Norm;

type Value = (&'static Entry, Option<f64>);

/// Where the paper cannot be matched: the sign, the values that it applies to, and the reason.
type Caveat = (&'static str, fn(&Entry) -> bool, &'static str);
const CAVEATS: [Caveat; 3] = [
    ("°", |entry| entry.published < ROUND_OFF, "Below 1e-11 round-off shows, in the paper and here."),
    (
        "†",
        |entry| entry.weight == "balanced" && entry.cells <= 32,
        "Balanced weight, N ≤ 32: Layerlab integrates the weight to full accuracy. A fixed Gauss rule in the paper would explain the difference (not confirmed).",
    ),
    (
        "‡",
        |entry| entry.cells == 1024,
        "N = 1024: the choice of reference shows, and the paper does not state its own.",
    ),
];

/// The paper's figure has one plot for each forcing and weight.
const PLOTS: [(&str, &str); 4] =
    [("constant", "energy"), ("constant", "balanced"), ("ramp", "energy"), ("ramp", "balanced")];

impl Results {
    /// The columns of the published data up to `error`, then `computed`.
    pub fn csv(&self) -> String {
        let lines = self.iter().filter_map(|(entry, value)| Some(format!("{},{:e}\n", entry.line, value?)));
        ["source,forcing,history,eps,weight,k,q,N,norm,error,computed\n".into()].into_iter().chain(lines).collect()
    }

    /// The tables of one source: `table1`, `table2`, `table3`, or the four of `figure2`.
    pub fn tables(&self, source: &str) -> Vec<Sheet> {
        let values = self.iter().filter(|(entry, _)| entry.source == source);
        let by_method =
            |entry: &Entry| vec![entry.weight.into(), format!("k = {}", entry.k), norm_name(entry.norm).into()];
        let by_eps = |entry: &Entry| vec![format!("ε = {}", entry.eps), norm_name(entry.norm).into()];
        let plot = |&(forcing, weight): &(&str, &str)| {
            let caption = format!(
                "The paper's Figure 2: {forcing} forcing, {weight} weight, ε = 1e-4. The data are L² errors, though its caption says triple norm."
            );
            table(&caption, self.plot(forcing, weight).collect(), |entry| vec![format!("k = {}", entry.k)])
        };
        match source {
            "table1" => vec![table("The paper's Table 1: history 0, ε = 1e-4.", values.collect(), by_method)],
            "table2" => {
                vec![table(
                    "The paper's Table 2: robustness in ε, for k = 2 and the energy weight.",
                    values.collect(),
                    by_eps,
                )]
            }
            "table3" => vec![table("The paper's Table 3: history 3x², ε = 1e-4.", values.collect(), by_method)],
            "figure2" => PLOTS.iter().map(plot).collect(),
            _ => Vec::new(),
        }
    }

    /// The four plots of the figure: computed values as lines, published ones as rings.
    pub fn charts(&self) -> Vec<Chart> {
        let chart = |&(forcing, weight): &(&str, &str)| {
            let mut series = Vec::new();
            for k in 1..=5 {
                let values = self.plot(forcing, weight).filter(|(entry, _)| entry.k == k);
                let computed =
                    values.clone().filter_map(|(entry, value)| Some((entry.cells as f64, value?, value? < ROUND_OFF)));
                series.push(Series::new(&format!("k = {k}"), k - 1, Stroke::Solid, computed));
                let published = values.map(|(entry, _)| (entry.cells as f64, entry.published, false));
                series.push(Series::new(if k == 5 { "paper" } else { "" }, 5, Stroke::Rings, published));
            }
            let x_ticks = (3..=10).map(|power| f64::from(1 << power)).collect();
            Chart {
                x_label: format!("cells N; {forcing} forcing, {weight} weight"),
                y_label: "error, L² norm".into(),
                x_ticks,
                series,
            }
        };
        PLOTS.iter().map(chart).collect()
    }

    fn plot(&self, forcing: &str, weight: &str) -> impl Iterator<Item = Value> + Clone {
        self.iter()
            .filter(move |(entry, _)| (entry.source, entry.forcing, entry.weight) == ("figure2", forcing, weight))
    }
}

fn table(caption: &str, mut values: Vec<Value>, heading: impl Fn(&Entry) -> Vec<String>) -> Sheet {
    let order = |entry: &Entry| {
        (entry.cells, entry.k, entry.weight != "energy", entry.eps.len(), entry.eps, entry.norm != Norm::L2)
    };
    values.sort_by_key(|(entry, _)| order(entry));
    let rows: Vec<&[Value]> = values.chunk_by(|a, b| a.0.cells == b.0.cells).collect();
    let line = |first: String, name: &str, cells: Vec<String>| [vec![first, name.into()], cells].concat();

    let headings: Vec<Vec<String>> = rows[0].iter().map(|(entry, _)| heading(entry)).collect();
    let depth = headings[0].len();
    let head = (0..depth).map(|level| {
        line(
            if level + 1 == depth { "N".into() } else { String::new() },
            "",
            headings.iter().map(|heading| heading[level].clone()).collect(),
        )
    });
    let group = |(index, row): (usize, &&[Value])| {
        let each = |text: &dyn Fn(&Value) -> String| row.iter().map(text).collect();
        let mut lines = vec![
            line(row[0].0.cells.to_string(), "paper", each(&|(entry, _)| scientific(entry.published))),
            line(String::new(), "computed", each(&|(_, value)| value.map_or("…".into(), scientific))),
            line(String::new(), "deviation", each(&deviation)),
        ];
        if let Some(before) = index.checked_sub(1) {
            let rate = |(before, after): (&Value, &Value)| {
                Some((before.1? / after.1.filter(|&error| error >= ROUND_OFF)?).log2())
            };
            lines.push(line(String::new(), "rate", rows[before].iter().zip(*row).map(rate).map(rate_text).collect()));
        }
        lines
    };
    let caveats = CAVEATS.iter().filter(|(_, applies, _)| values.iter().any(|(entry, _)| applies(entry)));
    Sheet {
        caption: caption.into(),
        head: head.collect(),
        groups: rows.iter().enumerate().map(group).collect(),
        has_summary: false,
        footnotes: caveats.map(|(sign, _, reason)| format!("{sign} {reason}")).collect(),
    }
}

fn deviation(&(entry, value): &Value) -> String {
    let sign = CAVEATS.iter().find(|(_, applies, _)| applies(entry)).map_or("", |(sign, ..)| sign);
    value.map_or(String::new(), |value| {
        format!("{:+.1}%{sign}", (1000.0 * (value / entry.published - 1.0)).round() / 10.0 + 0.0)
    })
}
