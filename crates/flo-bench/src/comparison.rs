//! Tools take turns at one piece of work, so that a change in the machine's load hits them alike.

use anyhow::Result;

use crate::measure::Sample;
use crate::tool::Tool;

#[derive(Debug)]
pub(crate) struct Comparison {
    pub(crate) work: String,
    /// The first is flo, which ratios compare with each of the others.
    pub(crate) entries: Vec<Entry>,
    pub(crate) is_charted: bool,
}

#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) median: Sample,
    pub(crate) runs: usize,
    /// The most that the ratio of the times should be.
    pub(crate) target: Option<f64>,
    pub(crate) remark: String,
}

impl Comparison {
    pub(crate) fn new(work: String, entries: Vec<Entry>) -> Self {
        Self { work, entries, is_charted: false }
    }

    /// Sets the target against `peer`, and so makes this a headline.
    pub(crate) fn aiming_at(mut self, target: f64, peer: Tool) -> Self {
        let of_peer = self.entries.iter_mut().filter(|entry| entry.name == peer.name());
        of_peer.for_each(|entry| entry.target = Some(target));
        Self { is_charted: true, ..self }
    }
}

impl Entry {
    /// There must be a sample.
    pub(crate) fn new(name: String, samples: &[Sample]) -> Self {
        let median = Sample {
            time: median(samples.iter().map(|sample| sample.time)),
            memory: median(samples.iter().map(|sample| sample.memory)),
        };
        Self { name, median, runs: samples.len(), target: None, remark: String::new() }
    }
}

/// Gives each contender `runs` turns. Each round starts with the next one.
pub(crate) fn take_turns<T>(
    contenders: &mut [T],
    runs: usize,
    name: impl Fn(&T) -> String,
    mut turn: impl FnMut(&mut T) -> Result<Sample>,
) -> Result<Vec<Entry>> {
    let count = contenders.len();
    let mut samples = vec![Vec::new(); count];
    for round in 0..runs {
        for place in (round..round + count).map(|place| place % count) {
            samples[place].push(turn(&mut contenders[place])?);
        }
    }
    Ok(contenders.iter().zip(samples).map(|(it, samples)| Entry::new(name(it), &samples)).collect())
}

/// Of an even number, the greater of the middle two.
fn median<T: Ord>(values: impl Iterator<Item = T>) -> T {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable();
    values.swap_remove(values.len() / 2)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn contenders_alternate_and_each_gets_the_median_of_its_own_runs() {
        let (mut order, mut values) = (String::new(), [9, 20, 70, 1, 5, 10].into_iter());
        let entries = take_turns(&mut ['a', 'b'], 3, char::to_string, |&mut contender| {
            order.push(contender);
            Ok(Sample { time: Duration::ZERO, memory: values.next().unwrap() })
        });
        assert_eq!(order, "abbaab");
        let medians: Vec<_> = entries.unwrap().iter().map(|entry| entry.median.memory).collect();
        assert_eq!(medians, [5, 20]);
    }
}
