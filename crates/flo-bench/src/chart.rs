//! The headline results as bars, in a small panel for each piece of work.
//!
//! It has no background, and its colours are of middle lightness, so it suits light and dark pages.

use svg::node::element::{Group, Rectangle, Text, Title};
use svg::{Document, Node};

use crate::comparison::Comparison;
use crate::report;

const INK: &str = "#767d86";
const FLO: &str = "#2f81f7";
const PEER: &str = "#8c959f";

const COLUMNS: usize = 2;
const PANEL_WIDTH: usize = 410;
const LINE: usize = 20;
const BARS_START: f64 = 88.0;
const LONGEST_BAR: f64 = 235.0;
const GAP: f64 = 6.0;

const CAPTION: &str = "Median wall time: shorter is better. Each panel has its own scale.";

pub(crate) fn draw(comparisons: &[Comparison]) -> Document {
    let charted: Vec<_> = comparisons.iter().filter(|it| it.is_charted).collect();
    let (mut chart, mut top) = (Document::new().add(Title::new(CAPTION)), LINE);
    for row in charted.chunks(COLUMNS) {
        for (column, comparison) in row.iter().enumerate() {
            let place = format!("translate({} {top})", column * PANEL_WIDTH);
            chart.append(panel(comparison).set("transform", place));
        }
        top += LINE * (2 + row.iter().map(|it| it.entries.len()).max().unwrap_or_default());
    }
    let (width, height) = (COLUMNS * PANEL_WIDTH, top + LINE / 2);
    chart
        .add(Text::new(CAPTION).set("y", top))
        .set("viewBox", (0, 0, width, height))
        .set("width", width)
        .set("role", "img")
        .set("font-family", "sans-serif")
        .set("font-size", 13)
        .set("fill", INK)
}

fn panel(Comparison { work, entries, .. }: &Comparison) -> Group {
    let slowest = entries.iter().map(|entry| entry.median.time).max().unwrap_or_default();
    let mut panel = Group::new().add(Text::new(work).set("font-weight", "bold"));
    for (place, entry) in entries.iter().enumerate() {
        let (baseline, time) = ((place + 1) * LINE, entry.median.time);
        let length = (LONGEST_BAR * time.div_duration_f64(slowest)).round().max(1.0);
        let text = |text: &str, x: f64| Text::new(text).set("x", x).set("y", baseline);
        let bar = Rectangle::new().set("x", BARS_START).set("y", baseline - 11).set("height", 13);
        panel.append(text(&entry.name, BARS_START - GAP).set("text-anchor", "end"));
        panel.append(bar.set("width", length).set("fill", if place == 0 { FLO } else { PEER }));
        panel.append(text(&report::time(time), BARS_START + length + GAP));
    }
    panel
}
