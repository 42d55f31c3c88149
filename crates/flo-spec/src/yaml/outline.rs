//! Checks a file's size and shape before it is parsed, and cuts it into parts.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::pitfalls;
use super::tokens::{Kind, Token, Tokens};
use crate::error::Fault;
use crate::limits::{self, Limit};
use crate::problem::Problem;

/// Big enough to be worth a thread's while, and small enough to stay in its cache.
const PART_BYTES: Range<usize> = (16 << 10)..(128 << 10);
/// Within that range, one place in this many gets a cut.
const PLACES_PER_CUT: u64 = 128;

/// The parts of a file, each of which is valid YAML by itself if the file is.
#[derive(Debug)]
pub(crate) struct Outline {
    /// Runs of whole documents.
    pub(crate) documents: Vec<Part>,
    /// Runs of items of a long list under `tasks`, which is then left out of its document.
    pub(crate) tasks: Vec<Part>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    /// The number of its first document, or of its first item.
    pub(crate) first: u32,
    pub(super) file: u16,
    pub(super) id: u16,
    span: Range<usize>,
    /// What is left out of `span`.
    gap: Range<usize>,
    /// How many nodes are written in it.
    pub(super) nodes: usize,
    pub(super) has_aliases: bool,
    /// The length of the longest scalar that may be a number.
    pub(super) longest_number: usize,
}

impl Part {
    pub(crate) fn text<'t>(&self, file: &'t str) -> Cow<'t, str> {
        if self.gap.is_empty() {
            return file[self.span.clone()].into();
        }
        [&file[self.span.start..self.gap.start], &file[self.gap.end..self.span.end]].concat().into()
    }

    pub(super) fn offset_in_file(&self, offset: usize) -> usize {
        let offset = self.span.start + offset;
        if offset >= self.gap.start { offset + self.gap.len() } else { offset }
    }
}

impl Outline {
    /// `file` is the number by which its nodes and faults are to know the text.
    pub(crate) fn of(text: &str, file: u16) -> Result<Self, Fault> {
        let mut outline = Self::survey(text).map_err(|fault| fault.in_file(file))?;
        for (part, id) in outline.documents.iter_mut().chain(&mut outline.tasks).zip(0..) {
            (part.file, part.id) = (file, id);
        }
        Ok(outline)
    }

    fn survey(text: &str) -> Result<Self, Fault> {
        let mut survey = Survey { text, documents: vec![Part::default()], ..Survey::default() };
        let mut tokens = Tokens::new(text);
        while let Some(token) = tokens.next() {
            if tokens.depth() > limits::NESTING {
                return Err(Fault::new(Limit::YamlNesting, token.span));
            }
            pitfalls::check(text, &token)?;
            survey.take(&token, tokens.innermost_bracket(), tokens.depth())?;
        }
        survey.finish()
    }

    pub(super) fn part(&self, id: u16) -> Option<&Part> {
        self.documents.iter().chain(&self.tasks).find(|part| part.id == id)
    }
}

/// How far the survey has come with the block list under the top-level `tasks`.
#[derive(Clone, Copy, Default, PartialEq)]
enum TaskList {
    #[default]
    Ahead,
    AfterKey,
    AfterColon,
    Inside {
        column: usize,
    },
    Behind,
}

#[derive(Default)]
struct Survey<'t> {
    text: &'t str,
    documents: Vec<Part>,
    tasks: Vec<Part>,
    task_list: TaskList,
    document_count: u32,
    filled_documents: usize,
    item_count: u32,
    is_filled: bool,
    has_directives: bool,
    anchors: HashSet<&'t str>,
}

impl Survey<'_> {
    fn take(&mut self, token: &Token, bracket: Option<u8>, depth: usize) -> Result<(), Fault> {
        let text = self.text;
        let written = &text[token.span.clone()];
        if bracket.is_none() {
            self.follow_task_list(token, depth);
        }
        match token.kind {
            Kind::Directive => self.has_directives = true,
            Kind::DocumentStart => self.start_document(token.span.start),
            Kind::DocumentEnd => {}
            // serde_yaml confuses the anchors that follow a repeated one.
            Kind::Anchor if written.len() > 1 && !self.anchors.insert(written) => {
                return Err(Fault::new(
                    Problem::RepeatedAnchor(written.into()),
                    token.span.clone(),
                ));
            }
            _ if !self.is_filled => {
                self.is_filled = true;
                self.filled_documents += 1;
                self.document_count = self.document_count.max(1);
            }
            _ => {}
        }
        if self.filled_documents.max(self.item_count as usize) > limits::TASKS {
            return Err(Fault::new(Limit::Tasks, token.span.clone()));
        }
        let anchors = self.anchors.len();
        let Some(part) = self.current_part() else { return Ok(()) };
        part.nodes += nodes_announced(token.kind, bracket);
        part.has_aliases |= token.kind == Kind::Alias;
        if token.kind == Kind::Bare && !written.starts_with(char::is_alphabetic) {
            part.longest_number = part.longest_number.max(written.len());
        }
        if part.nodes.max(anchors) > limits::NODES_AT_ONCE {
            return Err(Fault::new(Limit::NodesAtOnce, token.span.clone()));
        }
        Ok(())
    }

    fn current_part(&mut self) -> Option<&mut Part> {
        match self.task_list {
            TaskList::Inside { .. } => self.tasks.last_mut(),
            _ => self.documents.last_mut(),
        }
    }

    fn start_document(&mut self, start: usize) {
        // A directive belongs to the document after it.
        if !std::mem::take(&mut self.has_directives) && self.tasks.is_empty() {
            cut(&mut self.documents, self.text, start, self.document_count);
        }
        self.document_count += 1;
        self.is_filled = false;
        self.anchors = HashSet::default();
    }

    fn follow_task_list(&mut self, token: &Token, depth: usize) {
        let line_start = token.span.start - token.column;
        let is_item = token.kind == Kind::Item;
        self.task_list = match self.task_list {
            TaskList::Ahead if self.filled_documents > 1 => TaskList::Behind,
            TaskList::Ahead if token.column == 0 && &self.text[token.span.clone()] == "tasks" => {
                TaskList::AfterKey
            }
            TaskList::AfterKey if token.kind == Kind::Pair && depth == 1 => TaskList::AfterColon,
            TaskList::AfterColon
                if is_item && self.text[line_start..token.span.start].trim().is_empty() =>
            {
                self.tasks.push(Part { span: line_start..line_start, ..Part::default() });
                self.item_count = 1;
                TaskList::Inside { column: token.column }
            }
            TaskList::AfterKey | TaskList::AfterColon => TaskList::Behind,
            TaskList::Inside { column } if is_item && token.column == column => {
                cut(&mut self.tasks, self.text, line_start, self.item_count);
                self.item_count += 1;
                self.task_list
            }
            // A closing bracket may stand in any column.
            TaskList::Inside { .. } if token.column == 0 && token.kind != Kind::Close => {
                end_last(&mut self.tasks, line_start);
                TaskList::Behind
            }
            unchanged => unchanged,
        };
    }

    fn finish(mut self) -> Result<Outline, Fault> {
        if let TaskList::Inside { .. } = self.task_list {
            end_last(&mut self.tasks, self.text.len());
        }
        end_last(&mut self.documents, self.text.len());
        let Self { mut documents, mut tasks, .. } = self;
        if let (Some(document), Some(first), Some(last)) =
            (documents.last_mut(), tasks.first(), tasks.last())
        {
            document.has_aliases |= tasks.iter().any(|part| part.has_aliases);
            // An alias has to be read together with its anchor.
            if tasks.len() > 1 && !document.has_aliases && self.filled_documents == 1 {
                document.gap = first.span.start..last.span.end;
            } else {
                for part in tasks.drain(..) {
                    document.nodes += part.nodes;
                    document.longest_number = document.longest_number.max(part.longest_number);
                }
            }
            if document.nodes > limits::NODES_AT_ONCE {
                return Err(Limit::NodesAtOnce.into());
            }
        }
        Ok(Outline { documents, tasks })
    }
}

/// Every node is a document, an item, a key or a value, so the punctuation counts them all.
fn nodes_announced(kind: Kind, bracket: Option<u8>) -> usize {
    match (kind, bracket) {
        (Kind::Pair, Some(b'{')) => 0,
        (Kind::Pair, _) | (Kind::Open | Kind::Comma, Some(b'{')) => 2,
        (Kind::DocumentStart | Kind::Item | Kind::Open | Kind::Comma, _) => 1,
        _ => 0,
    }
}

/// May start a new part at `offset`. The text before it decides, and not the offset, so that the
/// parts after an edit stay as they were.
fn cut(parts: &mut Vec<Part>, text: &str, offset: usize, first: u32) {
    const WINDOW: usize = 256;
    let length = parts.last().map_or(0, |last| offset - last.span.start);
    let is_chosen =
        || xxh3_64(&text.as_bytes()[offset - WINDOW..offset]).is_multiple_of(PLACES_PER_CUT);
    if length >= PART_BYTES.end || (PART_BYTES.contains(&length) && is_chosen()) {
        end_last(parts, offset);
        parts.push(Part { span: offset..offset, first, ..Part::default() });
    }
}

fn end_last(parts: &mut [Part], offset: usize) {
    if let Some(last) = parts.last_mut() {
        last.span.end = offset;
    }
}
