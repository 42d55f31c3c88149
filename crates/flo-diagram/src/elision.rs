//! Fits an id into a number of columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The end of an id is often all that tells it from its siblings, so that stays.
pub fn elided(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let start = within(text.chars(), columns.saturating_sub(1) / 2);
    let end = within(text.chars().rev(), columns / 2);
    start.into_iter().chain(['…']).chain(end.into_iter().rev()).collect()
}

fn within(characters: impl Iterator<Item = char>, most_columns: usize) -> Vec<char> {
    let mut columns = 0;
    let fits = |character: &char| {
        columns += character.width().unwrap_or(0);
        columns <= most_columns
    };
    characters.take_while(fits).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_characters_count_twice() {
        assert_eq!(elided("out/a.txt", 9), "out/a.txt");
        assert_eq!(elided("out/ab.txt", 9), "out/….txt");
        assert_eq!(elided("結果/東京1", 9), "結果…京1");
    }
}
