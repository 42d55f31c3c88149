//! The results as Markdown.

use std::time::Duration;

use crate::comparison::{Comparison, Entry};
use crate::measure::Sample;
use crate::tool::Toolbox;

const HEADER: &str = "\
| Work | Tool | Runs | Time | Peak memory | Time ratio | Memory ratio | Remark |
|---|---|--:|--:|--:|--:|--:|---|
";

pub(crate) fn table(comparisons: &[Comparison]) -> String {
    let mut table = HEADER.to_owned();
    for Comparison { work, entries, .. } in comparisons {
        let Some((first, others)) = entries.split_first() else { continue };
        table += &line(work, first, None);
        table.extend(others.iter().map(|entry| line("", entry, Some(first.median))));
    }
    table
}

pub(crate) fn conditions(machine: &str, tools: &Toolbox, seed: u64) -> String {
    let versions = tools.versions.iter().map(|(tool, it)| format!("{} {it}", tool.name()));
    format!(
        "Times and peak memory are medians. Memory is that of a tool's largest process. A ratio is \
         the figure in the first line of its work, divided by the figure in its own line.\n\n\
         - Machine: {machine}\n- Tools: {}\n- Tasks at once: {}\n- Seed: {seed}",
        versions.collect::<Vec<_>>().join(", "),
        tools.jobs,
    )
}

fn line(work: &str, entry: &Entry, first: Option<Sample>) -> String {
    let Entry { name, median, runs, target, remark } = entry;
    let time_ratio = first.map(|first| first.time.div_duration_f64(median.time));
    let memory_ratio = first.map(|first| first.memory as f64 / median.memory as f64);
    let verdict = time_ratio.zip(*target).map(|(ratio, target)| match ratio <= target {
        true => format!("target {target} met"),
        false => format!("**target {target} missed**"),
    });
    let remarks = verdict.iter().chain([remark]).filter(|remark| !remark.is_empty());
    let cells = [
        work.to_owned(),
        name.clone(),
        runs.to_string(),
        time(median.time),
        format!("{:.1} MiB", median.memory as f64 / f64::from(1 << 20)),
        time_ratio.map(three_digits).unwrap_or_default(),
        memory_ratio.map(three_digits).unwrap_or_default(),
        remarks.cloned().collect::<Vec<_>>().join(", "),
    ];
    format!("| {} |\n", cells.join(" | "))
}

pub(crate) fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{} s", three_digits(seconds)),
        seconds => format!("{} ms", three_digits(seconds * 1e3)),
    }
}

fn three_digits(number: f64) -> String {
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{number:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tool::Tool;

    #[test]
    fn a_ratio_is_flo_over_the_peer_and_is_held_to_its_target() {
        let entry = |name: &str, milliseconds, mebibytes: u64| {
            let time = Duration::from_millis(milliseconds);
            Entry::new(name.into(), &[Sample { time, memory: mebibytes << 20 }])
        };
        let entries = vec![entry("flo", 90, 20), entry("ninja", 150, 10), entry("make", 1800, 40)];
        let table = table(&[Comparison::new("Work".into(), entries).aiming_at(0.5, Tool::Ninja)]);
        assert_eq!(
            table.lines().skip(2).collect::<Vec<_>>(),
            [
                "| Work | flo | 1 | 90.0 ms | 20.0 MiB |  |  |  |",
                "|  | ninja | 1 | 150 ms | 10.0 MiB | 0.600 | 2.00 | **target 0.5 missed** |",
                "|  | make | 1 | 1.80 s | 40.0 MiB | 0.0500 | 0.500 |  |",
            ]
        );
    }
}
