//! Just enough Markdown to find a page's examples, links and headings.

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::repository;

pub(super) struct Page {
    pub(super) path: PathBuf,
    /// The lines outside code blocks.
    prose: Vec<String>,
    blocks: Vec<Block>,
}

struct Block {
    line: usize,
    language: String,
    text: String,
}

/// What happens in one directory.
pub(super) struct Example {
    pub(super) line: usize,
    pub(super) parts: Vec<Part>,
}

pub(super) enum Part {
    /// All of `flo.yaml`, from here on.
    Workflow(String),
    /// The text of a console block.
    Session(String),
}

impl Page {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let mut paths = vec![repository().join("README.md")];
        find_pages(&repository().join("docs"), &mut paths);
        paths.sort();
        paths.into_iter().map(Self::read)
    }

    pub(super) fn read(path: PathBuf) -> Self {
        let source = fs::read_to_string(&path).unwrap();
        let mut page = Self { path, prose: Vec::new(), blocks: Vec::new() };
        let mut lines = source.lines().zip(1..);
        while let Some((text, line)) = lines.next() {
            let Some((margin, language)) = fence(text) else {
                page.prose.push(text.to_owned());
                continue;
            };
            let code = lines.by_ref().map(|(text, _)| text).take_while(|it| fence(it).is_none());
            let text = code.flat_map(|it| [it.strip_prefix(margin).unwrap_or(it), "\n"]).collect();
            page.blocks.push(Block { line, language: language.to_owned(), text });
        }
        page
    }

    pub(super) fn examples(&self) -> Vec<Example> {
        let (mut examples, mut workflow) = (Vec::new(), String::new());
        for Block { line, language, text } in &self.blocks {
            let first_line = text.lines().next().unwrap_or_default();
            if matches!(first_line, "# flo.yaml" | "$ flo init") {
                examples.push(Example { line: *line, parts: Vec::new() });
            }
            let Some(example) = examples.last_mut() else { continue };
            match (language.as_str(), first_line) {
                ("yaml", "# flo.yaml" | "# Save as flo.yaml") => workflow.clone_from(text),
                ("yaml", "# Add to flo.yaml") => workflow.push_str(text),
                ("console", _) => {
                    example.parts.push(Part::Session(text.clone()));
                    continue;
                }
                _ => continue,
            }
            example.parts.push(Part::Workflow(workflow.clone()));
        }
        examples
    }

    /// Whole workflows and parts of them, each with its line.
    pub(super) fn yaml(&self) -> impl Iterator<Item = (usize, &str)> {
        self.blocks.iter().filter(|it| it.language == "yaml").map(|it| (it.line, &*it.text))
    }

    /// The targets of inline links and images.
    pub(super) fn links(&self) -> impl Iterator<Item = &str> {
        let outside_code = self.prose.iter().flat_map(|line| line.split('`').step_by(2));
        let after_labels = outside_code.flat_map(|text| text.split("](").skip(1));
        after_labels.filter_map(|rest| Some(rest.split_once(')')?.0))
    }

    pub(super) fn has_anchor(&self, anchor: &str) -> bool {
        let mut headings = self.prose.iter().filter(|line| line.starts_with('#'));
        headings.any(|heading| anchor_of(heading) == anchor)
    }
}

/// The indentation and the language of a line that opens or closes a code block.
fn fence(line: &str) -> Option<(&str, &str)> {
    line.split_once("```").filter(|(margin, _)| margin.trim().is_empty())
}

fn anchor_of(heading: &str) -> String {
    let mut anchor = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    anchor.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    anchor
}

fn find_pages(directory: &Path, pages: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(directory).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            find_pages(&path, pages);
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
}
