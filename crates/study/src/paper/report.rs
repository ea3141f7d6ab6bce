//! The computed values beside the published ones.

use super::{PublishedValue, ROUND_OFF, Results};
use crate::tables::rate_text;
use crate::{Chart, Dot, Series, Sheet, Stroke, norm_name, scientific};
use layerlab_solver::Norm;

/// A published value, with ours if its job is done.
#[derive(Clone, Copy)]
struct ComparedValue {
    entry: &'static PublishedValue,
    computed: Option<f64>,
}

/// Where the paper cannot be matched.
struct Caveat {
    sign: &'static str,
    applies: fn(&PublishedValue) -> bool,
    reason: &'static str,
}

const CAVEATS: [Caveat; 3] = [
    Caveat {
        sign: "°",
        applies: |entry| entry.published < ROUND_OFF,
        reason: "Below 1e-11 round-off shows, in the paper and here.",
    },
    Caveat {
        sign: "†",
        applies: |entry| entry.weight == "balanced" && entry.cells <= 32,
        reason: "Balanced weight, N ≤ 32: Layerlab integrates the weight to full accuracy. A fixed Gauss rule in the paper would explain the difference (not confirmed).",
    },
    Caveat {
        sign: "‡",
        applies: |entry| entry.cells == 1024,
        reason: "N = 1024: the choice of reference shows, and the paper does not state its own.",
    },
];

/// The paper's figure has one plot for each forcing and weight.
const PLOTS: [(&str, &str); 4] =
    [("constant", "energy"), ("constant", "balanced"), ("ramp", "energy"), ("ramp", "balanced")];

impl Results {
    /// The columns of the published data up to `error`, then `computed`.
    pub fn csv(&self) -> String {
        self.csv_where(&|_| true)
    }

    /// As [`Self::csv`], of one source.
    pub fn csv_of(&self, source: &str) -> String {
        self.csv_where(&|entry| entry.source == source)
    }

    /// As [`Self::csv`], of one of [`Self::charts`].
    pub fn csv_of_chart(&self, index: usize) -> String {
        let is_plotted = |entry: &PublishedValue| PLOTS.get(index) == Some(&(entry.forcing, entry.weight));
        self.csv_where(&|entry| entry.source == "figure2" && is_plotted(entry))
    }

    fn csv_where(&self, is_wanted: &dyn Fn(&PublishedValue) -> bool) -> String {
        let mut out = String::from("source,forcing,history,eps,weight,k,q,N,norm,error,computed\n");
        for (entry, computed) in self.iter().filter(|(entry, _)| is_wanted(entry)) {
            if let Some(computed) = computed {
                out += &format!("{},{computed:e}\n", entry.line);
            }
        }
        out
    }

    /// The tables of one source: `table1`, `table2`, `table3`, or the four of `figure2`.
    pub fn tables(&self, source: &str) -> Vec<Sheet> {
        let values = self.values().filter(|value| value.entry.source == source);
        let by_method = |entry: &PublishedValue| {
            vec![entry.weight.into(), format!("k = {}", entry.k), norm_name(entry.norm).into()]
        };
        let by_eps = |entry: &PublishedValue| vec![format!("ε = {}", entry.eps), norm_name(entry.norm).into()];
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
                let values = self.plot(forcing, weight).filter(|value| value.entry.k == k);
                let computed = values.clone().filter_map(|value| {
                    let y = value.computed?;
                    Some(Dot { x: value.entry.cells as f64, y, is_marked: y < ROUND_OFF })
                });
                series.push(Series::new(&format!("k = {k}"), k - 1, Stroke::Solid, computed));
                let published = values.map(|ComparedValue { entry, .. }| Dot {
                    x: entry.cells as f64,
                    y: entry.published,
                    is_marked: false,
                });
                series.push(Series::new(if k == 5 { "paper" } else { "" }, 5, Stroke::Rings, published));
            }
            let x_ticks = (3..=10).map(|power| f64::from(1 << power)).collect();
            Chart {
                has_linear_x: false,
                x_label: format!("cells N; {forcing} forcing, {weight} weight"),
                y_label: "error, L² norm".into(),
                x_ticks,
                series,
            }
        };
        PLOTS.iter().map(chart).collect()
    }

    fn plot(&self, forcing: &str, weight: &str) -> impl Iterator<Item = ComparedValue> + Clone {
        self.values().filter(move |ComparedValue { entry, .. }| {
            entry.source == "figure2" && entry.forcing == forcing && entry.weight == weight
        })
    }

    fn values(&self) -> impl Iterator<Item = ComparedValue> + Clone {
        self.iter().map(|(entry, computed)| ComparedValue { entry, computed })
    }
}

fn table(caption: &str, mut values: Vec<ComparedValue>, heading: impl Fn(&PublishedValue) -> Vec<String>) -> Sheet {
    let order = |entry: &PublishedValue| {
        (entry.cells, entry.k, entry.weight != "energy", entry.eps.len(), entry.eps, entry.norm != Norm::L2)
    };
    layerlab_sort::sort_by(&mut values, |a, b| order(a.entry).cmp(&order(b.entry)));
    let rows: Vec<&[ComparedValue]> = values.chunk_by(|a, b| a.entry.cells == b.entry.cells).collect();
    let mut sheet = Sheet { caption: caption.into(), ..Sheet::default() };

    let headings: Vec<Vec<String>> = rows[0].iter().map(|value| heading(value.entry)).collect();
    let depth = headings[0].len();
    for level in 0..depth {
        let first = if level + 1 == depth { "N" } else { "" };
        sheet.head.push(line(first, "", headings.iter().map(|heading| heading[level].clone())));
    }
    for (index, &row) in rows.iter().enumerate() {
        let mut lines = vec![
            line(&row[0].entry.cells.to_string(), "paper", row.iter().map(|value| scientific(value.entry.published))),
            line("", "computed", row.iter().map(|value| value.computed.map_or("…".into(), scientific))),
            line("", "deviation", row.iter().map(deviation)),
        ];
        if index > 0 {
            let rates = rows[index - 1].iter().zip(row).map(|(before, after)| rate_text(rate(before, after)));
            lines.push(line("", "rate", rates));
        }
        sheet.groups.push(lines);
    }
    for caveat in &CAVEATS {
        if values.iter().any(|value| (caveat.applies)(value.entry)) {
            sheet.footnotes.push(format!("{} {}", caveat.sign, caveat.reason));
        }
    }
    sheet
}

fn line(first: &str, name: &str, cells: impl Iterator<Item = String>) -> Vec<String> {
    let mut line = vec![first.to_owned(), name.to_owned()];
    line.extend(cells);
    line
}

/// From one N to its double. There is none where round-off shows.
fn rate(before: &ComparedValue, after: &ComparedValue) -> Option<f64> {
    let error = after.computed.filter(|&error| error >= ROUND_OFF)?;
    Some((before.computed? / error).log2())
}

fn deviation(value: &ComparedValue) -> String {
    let Some(computed) = value.computed else { return String::new() };
    let sign = CAVEATS.iter().find(|caveat| (caveat.applies)(value.entry)).map_or("", |caveat| caveat.sign);
    // Adding zero turns −0 into 0.
    let percent = (1000.0 * (computed / value.entry.published - 1.0)).round() / 10.0 + 0.0;
    format!("{percent:+.1}%{sign}")
}
