//! A console session as the docs show it. `...` stands for any text within a line or, alone on
//! its line, for any number of lines.

use std::fmt;

const WILDCARD: &str = "...";

pub(super) struct Step<'a> {
    pub(super) command: &'a str,
    expected: Vec<&'a str>,
}

pub(super) fn steps(session: &str) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    for line in session.lines() {
        match line.strip_prefix("$ ") {
            Some(command) => steps.push(Step { command, expected: Vec::new() }),
            None => steps.last_mut().expect("a session starts with `$ `").expected.push(line),
        }
    }
    steps
}

impl Step<'_> {
    /// Blank lines at the end, and spaces at the end of a line, do not count.
    pub(super) fn allows(&self, printed: &str) -> bool {
        lines_match(&trimmed_lines(&self.expected.join("\n")), &trimmed_lines(printed))
    }
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "$ {}\n{}", self.command, self.expected.join("\n"))
    }
}

fn trimmed_lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn lines_match(patterns: &[&str], lines: &[&str]) -> bool {
    match (patterns, lines) {
        ([WILDCARD, rest @ ..], _) => (0..=lines.len()).any(|at| lines_match(rest, &lines[at..])),
        ([pattern, patterns @ ..], [line, lines @ ..]) => {
            line_matches(pattern, line) && lines_match(patterns, lines)
        }
        _ => patterns.is_empty() && lines.is_empty(),
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once(WILDCARD) else { return pattern == line };
    line.strip_prefix(start).is_some_and(|tail| {
        (0..=tail.len()).filter_map(|at| tail.get(at..)).any(|tail| line_matches(rest, tail))
    })
}

#[test]
fn wildcards_match_what_they_stand_for_and_no_more() {
    let step = &steps("$ flo run\nfirst in ... s\n...\nlast")[0];
    assert!(step.allows("first in 2 s\nlast\n"));
    assert!(step.allows("first in 0.5 s\nany\nlines\nlast\n"));
    assert!(!step.allows("first in 2\n s\nlast\n"));
    assert!(!step.allows("first in 2 s\nlast\nand more\n"));
}
