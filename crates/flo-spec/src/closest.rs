//! Near misses, for "did you mean".

/// Longer words are not compared: the cost is quadratic, and nobody typed them.
const LONGEST_WORD: usize = 256;

/// The candidate that `word` is most likely a slip for; of equally near ones, the first.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST_WORD {
        return None;
    }
    let letters = Letters::of(word);
    let lower_case = word.to_ascii_lowercase();
    let mut too_far = (word.chars().count() / 3).clamp(1, 3) + 1;
    let mut best = None;
    for candidate in candidates {
        if candidate.len().abs_diff(word.len()) > 4 * too_far
            || letters.least_edits(candidate) >= too_far
        {
            continue;
        }
        let edits = strsim::osa_distance(&lower_case, &candidate.to_ascii_lowercase());
        if edits < too_far && edits < word.chars().count() {
            (best, too_far) = (Some(candidate), edits);
        }
    }
    best
}

/// How often each letter occurs in a word: rules out most candidates in linear time.
#[derive(Clone)]
struct Letters {
    counts: [u16; 64],
    total: usize,
}

impl Letters {
    fn of(word: &str) -> Self {
        let mut counts = [0; 64];
        word.chars().for_each(|letter| counts[Self::bucket(letter)] += 1);
        Self { counts, total: word.chars().count() }
    }

    fn least_edits(&self, other: &str) -> usize {
        let mut unmatched = self.counts;
        let (mut total, mut shared) = (0, 0);
        for letter in other.chars() {
            total += 1;
            let count = &mut unmatched[Self::bucket(letter)];
            if *count > 0 {
                *count -= 1;
                shared += 1;
            }
        }
        self.total.max(total) - shared
    }

    fn bucket(letter: char) -> usize {
        letter.to_ascii_uppercase() as usize % 64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_slips_and_nothing_else() {
        let names = ["creates", "command", "sigma", "n"];
        assert_eq!(closest("sigam", names), Some("sigma"));
        assert_eq!(closest("COMAND", names), Some("command"));
        assert_eq!(closest("N", names), Some("n"));
        assert_eq!(closest("x", names), None);
        assert_eq!(closest("output", names), None);
    }

    #[test]
    fn prefers_the_nearest() {
        assert_eq!(
            closest("data/clen.csv", ["data/plan.csv", "data/clean.csv"]),
            Some("data/clean.csv")
        );
    }
}
