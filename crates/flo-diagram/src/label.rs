//! What is written on a node.

use flo_spec::{Role, TaskId, Workflow};
use unicode_width::UnicodeWidthStr;

use crate::elided;

const MOST_COLUMNS: usize = 48;

#[derive(Debug)]
pub struct Label {
    pub kind: Kind,
    /// Both are one line, without control characters.
    pub title: String,
    pub remark: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Task,
    /// It runs nothing: a group, or a `foreach` without its instances.
    Junction,
    /// Several tasks.
    Fold,
}

impl Label {
    pub(crate) fn of(workflow: &Workflow, tasks: &[TaskId]) -> Self {
        let name = |task| workflow.settings(task).name.as_deref();
        let working: Vec<_> =
            tasks.iter().copied().filter(|&it| workflow[it].does_work()).collect();
        let shown = if working.is_empty() { tasks } else { &working };
        let (first, id) = (shown[0], &*workflow[shown[0]].id);
        let name = name(first).filter(|_| shown.iter().all(|&task| name(task) == name(first)));
        let (kind, remark) = match (shown.len(), &workflow[first].links.role) {
            (1, Role::Work) => (Kind::Task, name.filter(|&it| it != id).map(|_| id.to_owned())),
            (1, Role::Group) => (Kind::Junction, Some("a group".to_owned())),
            (1, Role::Expansion { has_instances, .. }) => {
                let remark = if *has_instances { "finds its items" } else { "no items yet" };
                (Kind::Junction, Some(remark.to_owned()))
            }
            (count, _) => (Kind::Fold, Some(format!("{count} tasks"))),
        };
        let ids = shown.iter().map(|&task| &*workflow[task].id);
        let title = name.map_or_else(|| pattern(id, ids), str::to_owned);
        Self { kind, title: one_line(&title), remark: remark.as_deref().map(one_line) }
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&*self.title).chain(self.remark.as_deref())
    }

    /// As they stand in a picture.
    pub fn short_lines(&self) -> impl Iterator<Item = String> {
        self.lines().map(|line| elided(line, MOST_COLUMNS))
    }

    pub(crate) fn columns(&self) -> usize {
        self.short_lines().map(|line| line.width()).max().unwrap_or(0)
    }
}

/// `out/*.csv`, with the whole words that all `ids` start and end with.
fn pattern<'a>(first: &str, ids: impl Iterator<Item = &'a str> + Clone) -> String {
    if ids.clone().all(|id| id == first) {
        return first.to_owned();
    }
    let shared = |(a, b): (char, char)| (a == b).then(|| a.len_utf8());
    let start = |id: &str| first.chars().zip(id.chars()).map_while(shared).sum();
    let start = &first[..ids.clone().map(start).min().unwrap_or(0)];
    let start = start.trim_end_matches(char::is_alphanumeric);
    let backwards = |id: &str| id[start.len()..].chars().rev().collect::<Vec<_>>();
    let end = |id| backwards(first).into_iter().zip(backwards(id)).map_while(shared).sum();
    let end = &first[first.len() - ids.map(end).min().unwrap_or(0)..];
    match (start, end.trim_start_matches(char::is_alphanumeric)) {
        ("", "") => format!("{first}, …"),
        (start, end) => format!("{start}*{end}"),
    }
}

/// XML has no way to spell most control characters, nor the last two of the first plane.
fn one_line(text: &str) -> String {
    text.replace(|it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_keeps_the_words_that_all_ids_share() {
        let of = |ids: &[&str]| pattern(ids[0], ids.iter().copied());
        assert_eq!(of(&["out/s_1.bam", "out/s_12.bam"]), "out/s_*.bam");
        assert_eq!(of(&["é/adelie.txt", "é/adele.txt"]), "é/*.txt");
        assert_eq!(of(&["a/b", "a/b/b"]), "a/*");
        assert_eq!(of(&["left", "right"]), "left, …");
        assert_eq!(of(&["alone"]), "alone");
    }
}
