//! Splits a command line into words and removes their quotes. It expands nothing, and the line may
//! end anywhere, also within quotes.

use super::Shell;

#[derive(Debug, Default)]
pub(super) struct Line {
    pub(super) earlier: Vec<String>,
    /// The last word, which is empty after a space.
    pub(super) word: String,
    /// The quote that is still open at the end.
    pub(super) quote: Option<char>,
}

impl Line {
    pub(super) fn read(shell: Shell, text: &str) -> Self {
        let (mut line, mut is_in_word) = (Self::default(), false);
        let mut rest = text.chars().peekable();
        while let Some(c) = rest.next() {
            match (line.quote, c) {
                (_, '\\') if rest.next_if_eq(&'\n').is_some() => continue,
                (None, ' ' | '\t' | '\n') => {
                    if std::mem::take(&mut is_in_word) {
                        line.earlier.push(std::mem::take(&mut line.word));
                    }
                    continue;
                }
                (None, '\\') => line.word.extend(rest.next()),
                (None, '\'' | '"') => line.quote = Some(c),
                (Some(quote), _) if c == quote => line.quote = None,
                (Some(quote), '\\') => {
                    let escaped = rest.next_if(|&next| shell.escapes_in(quote).contains(next));
                    line.word.push(escaped.unwrap_or(c));
                }
                _ => line.word.push(c),
            }
            is_in_word = true;
        }
        line
    }

    pub(super) fn into_words(self) -> impl Iterator<Item = String> {
        self.earlier.into_iter().chain([self.word])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(shell: Shell, text: &str) -> Vec<String> {
        Line::read(shell, text).into_words().collect()
    }

    #[test]
    fn quotes_are_removed_and_nothing_is_expanded() {
        let line = r#"a\ b  'c\'"\"\d$e" '' "#;
        assert_eq!(words(Shell::Bash, line), ["a b", r#"c\"\d$e"#, "", ""]);
        assert_eq!(words(Shell::Fish, r"'it\'s a"), ["it's a"]);
    }
}
