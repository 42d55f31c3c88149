//! Counts, sizes and times.

use std::time::Duration;

use flo_state::Size;
use indicatif::HumanBytes;

/// `1 task`, `2 tasks`
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `7 B`, `1.50 MiB in 3 files`
pub(super) fn size(Size { files, bytes }: Size) -> String {
    let bytes = HumanBytes(bytes);
    if files == 1 { bytes.to_string() } else { format!("{bytes} in {files} files") }
}

/// In the two largest units that apply.
pub(crate) fn duration(duration: Duration) -> String {
    let seconds = duration.as_secs();
    let (minutes, hours) = (seconds / 60, seconds / 3600);
    match seconds {
        0..10 => format!("{:.2} s", duration.as_secs_f64()),
        10..60 => format!("{seconds} s"),
        60..3600 => format!("{minutes} min {} s", seconds % 60),
        3600..172_800 => format!("{hours} h {} min", minutes % 60),
        _ => format!("{} d {} h", hours / 24, hours % 24),
    }
}

/// The same for a time that is counted while people watch.
pub(crate) fn ticking(time: Duration) -> String {
    if time.as_secs() < 10 { format!("{} s", time.as_secs()) } else { duration(time) }
}

/// `a, b, c and 5 more`
pub(super) fn first_few(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 3;
    let hidden = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if hidden == 0 { shown } else { format!("{shown} and {hidden} more") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_has_two_units_at_most() {
        let shown =
            [0.016, 59.9, 61.0, 7260.0, 608_400.0].map(Duration::from_secs_f64).map(duration);
        assert_eq!(shown, ["0.02 s", "59 s", "1 min 1 s", "2 h 1 min", "7 d 1 h"]);
    }
}
