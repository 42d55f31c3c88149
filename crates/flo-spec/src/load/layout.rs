//! The two layouts of a file: one task to a document, or one document with a list of `tasks`.

use xxhash_rust::xxh3::xxh3_128;

use super::memo;
use crate::error::Fault;
use crate::grammar::TASKS;
use crate::limits::Budget;
use crate::problem::Problem;
use crate::yaml::{self, Content, Node, Outline, Part};
use crate::{Key, Origin};

/// How many items of a list that was read whole go to one thread.
const ITEMS_IN_A_BATCH: usize = 512;

pub(super) struct Layout<'t> {
    pub(super) text: &'t str,
    file: u16,
    outline: Outline,
    /// The first part that is not empty, which tells the layout: its index and its documents.
    opening: (usize, Vec<Node<'t>>),
    /// Which of these has `tasks`.
    top_level: Option<usize>,
    /// The hash of the text around the list of tasks.
    pub(super) context: Option<memo::Key>,
}

/// Tasks that are read and rendered together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Batch {
    /// The part of the outline's documents with this index.
    Documents(usize),
    /// The part of the outline's tasks with this index.
    Items(usize),
    /// Items of the top-level document's own list, from this one on.
    ItemsFrom(usize),
}

impl<'t> Layout<'t> {
    pub(super) fn of(text: &'t str, file: u16, budget: &Budget) -> Result<Self, Fault> {
        let outline = Outline::of(text, file)?;
        for (index, part) in outline.documents.iter().enumerate() {
            let documents = yaml::read(text, part, budget)?;
            if let Some(first) = documents.iter().position(|document| !document.is_null()) {
                let top_level = is_top_level(&documents[first]).then_some(first);
                let context = top_level.map(|_| xxh3_128(part.text(text).as_bytes()));
                let opening = (index, documents);
                let layout = Self { text, file, outline, opening, top_level, context };
                layout.check_top_level(budget)?;
                return Ok(layout);
            }
        }
        Err(Fault::from(Problem::NoTasks).in_file(file))
    }

    /// The document that has `tasks`, the global variables and the defaults.
    pub(super) fn top_level(&self) -> Option<&Node<'t>> {
        self.opening.1.get(self.top_level?)
    }

    pub(super) fn batches(&self) -> Vec<Batch> {
        if self.top_level.is_none() {
            (self.opening.0..self.outline.documents.len()).map(Batch::Documents).collect()
        } else if self.outline.tasks.is_empty() {
            (0..self.own_items().len()).step_by(ITEMS_IN_A_BATCH).map(Batch::ItemsFrom).collect()
        } else {
            (0..self.outline.tasks.len()).map(Batch::Items).collect()
        }
    }

    pub(super) fn batch_of(&self, origin: Origin) -> Option<Batch> {
        let holder = |parts: &[Part], number| parts.iter().rposition(|part| part.first <= number);
        match origin.item {
            None => holder(&self.outline.documents, origin.document).map(Batch::Documents),
            Some(item) if self.outline.tasks.is_empty() => {
                Some(Batch::ItemsFrom(item as usize / ITEMS_IN_A_BATCH * ITEMS_IN_A_BATCH))
            }
            Some(item) => holder(&self.outline.tasks, item).map(Batch::Items),
        }
    }

    /// The first place in `batch`.
    pub(super) fn start(&self, batch: &Batch) -> Origin {
        let Outline { documents, tasks } = &self.outline;
        let document = documents[self.opening.0].first + self.top_level.unwrap_or_default() as u32;
        let (document, item) = match *batch {
            Batch::Documents(index) => (documents[index].first, None),
            Batch::Items(index) => (document, Some(tasks[index].first)),
            Batch::ItemsFrom(first) => (document, Some(first as u32)),
        };
        Origin { file: self.file, document, item }
    }

    /// `None` for a batch that has been read already, together with all that it may refer to.
    pub(super) fn key(&self, batch: &Batch, context: memo::Key) -> Option<memo::Key> {
        let part = match *batch {
            Batch::Documents(index) if index != self.opening.0 => &self.outline.documents[index],
            Batch::Items(index) => &self.outline.tasks[index],
            Batch::Documents(_) | Batch::ItemsFrom(_) => return None,
        };
        let hashes = [context, self.file.into(), xxh3_128(part.text(self.text).as_bytes())];
        Some(xxh3_128(hashes.map(memo::Key::to_le_bytes).as_flattened()))
    }

    /// Whether the name of `key` stands anywhere but before a colon.
    pub(super) fn may_mention(&self, key: Key) -> bool {
        let (text, name) = (self.text.as_bytes(), key.name());
        let in_slice = |at| text[..at].last().is_some_and(|it| matches!(it, b'[' | b':'));
        memchr::memmem::find_iter(text, name)
            .any(|at| text.get(at + name.len()) != Some(&b':') || in_slice(at))
    }

    /// Reads the tasks of `batch`, and lends them to `visit`.
    pub(super) fn with_tasks<T>(
        &self,
        batch: &Batch,
        budget: &Budget,
        visit: impl FnOnce(&[(Origin, &Node<'t>)]) -> T,
    ) -> Result<T, Fault> {
        let read;
        let tasks = match *batch {
            Batch::Documents(index) => {
                let part = &self.outline.documents[index];
                if index == self.opening.0 {
                    task_documents(&self.opening.1, self.start(batch))?
                } else {
                    read = yaml::read(self.text, part, budget)?;
                    task_documents(&read, self.start(batch))?
                }
            }
            Batch::Items(index) => {
                let part = &self.outline.tasks[index];
                read = yaml::read(self.text, part, budget)?;
                task_items(read.iter().flat_map(Node::items), self.start(batch))
            }
            Batch::ItemsFrom(first) => {
                let items = self.own_items().get(first..).unwrap_or_default();
                task_items(items.iter().take(ITEMS_IN_A_BATCH), self.start(batch))
            }
        };
        Ok(visit(&tasks))
    }

    fn own_items(&self) -> &[Node<'t>] {
        self.top_level().and_then(|document| document.get(TASKS)).map_or(&[], Node::items)
    }

    fn check_top_level(&self, budget: &Budget) -> Result<(), Fault> {
        let Some(top_level) = self.top_level() else { return Ok(()) };
        let tasks = top_level.get(TASKS).filter(|_| self.outline.tasks.is_empty());
        if let Some(tasks) = tasks.filter(|tasks| !matches!(tasks.content, Content::List(_))) {
            return Err(tasks.wrong_type("`tasks`", "a list, with a `-` before each task"));
        }
        let refuse = |documents: &[Node<'_>], allowed| {
            let extra = documents.iter().filter(|document| !document.is_null()).nth(allowed);
            extra.map_or(Ok(()), |extra| Err(extra.fault(Problem::MixedLayouts)))
        };
        refuse(&self.opening.1, 1)?;
        let mut later = self.outline.documents.iter().skip(self.opening.0 + 1);
        later.try_for_each(|part| refuse(&yaml::read(self.text, part, budget)?, 0))
    }
}

/// A file that only includes others needs no empty list of `tasks`.
fn is_top_level(document: &Node<'_>) -> bool {
    let has = |key: Key| document.get(key.name()).is_some();
    document.get(TASKS).is_some()
        || has(Key::Include) && ![Key::Creates, Key::Command, Key::Depends].into_iter().any(has)
}

fn task_items<'n, 't>(
    items: impl Iterator<Item = &'n Node<'t>>,
    start: Origin,
) -> Vec<(Origin, &'n Node<'t>)> {
    let origin = |place| Origin { item: start.item.map(|first| first + place), ..start };
    (0..).map(origin).zip(items).collect()
}

fn task_documents<'n, 't>(
    documents: &'n [Node<'t>],
    start: Origin,
) -> Result<Vec<(Origin, &'n Node<'t>)>, Fault> {
    let filled = documents.iter().zip(start.document..).filter(|(node, _)| !node.is_null());
    let tasks = filled.map(|(node, document)| match node.entry(TASKS) {
        // In a task of its own, `tasks` is a variable like any other.
        Some(entry)
            if [Key::Creates, Key::Name].iter().all(|key| node.get(key.name()).is_none()) =>
        {
            Err(entry.key.fault(Problem::MixedLayouts))
        }
        _ => Ok((Origin { document, ..start }, node)),
    });
    tasks.collect()
}
