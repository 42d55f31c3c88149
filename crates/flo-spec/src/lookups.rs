//! Asks the [`Disk`] each question once, and notes the answers. While they hold, the same text
//! gives the same workflow, which is what lets a workflow with patterns be cached.

use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

use foldhash::HashMap;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use crate::problem::Problem;
use crate::{DirectoryEntry, Disk};

/// Gives the outputs that instances have on record, whatever has become of their items.
pub type PastOutputs<'a> = &'a (dyn Fn() -> Vec<String> + Sync);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Question {
    List(String),
    Exists(String),
    Read(String),
}

/// The hash of an answer, or `None` if there was an error.
type Answer = Option<u128>;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Answers {
    of_disk: Vec<(Question, Answer)>,
    of_records: Option<u128>,
}

impl Answers {
    /// Whether the files would give them again.
    pub fn hold_on(&self, disk: &dyn Disk) -> bool {
        self.of_disk.is_empty()
            || self.of_disk.par_iter().all(|(question, answer)| {
                *answer
                    == match question {
                        Question::List(directory) => of_list(disk.list(directory).as_deref()),
                        Question::Exists(path) => Some(disk.exists(path).into()),
                        Question::Read(path) => of_file(&disk.read(path)),
                    }
            })
    }

    /// Whether the records would.
    pub fn hold_for(&self, past_outputs: PastOutputs<'_>) -> bool {
        self.of_records.is_none_or(|answer| answer == of_paths(&past_outputs()))
    }

    /// The files whose content was asked for.
    pub fn read(&self) -> impl Iterator<Item = &str> {
        self.of_disk.iter().filter_map(|(question, _)| match question {
            Question::Read(path) => Some(&**path),
            Question::List(_) | Question::Exists(_) => None,
        })
    }

    /// The directories that were listed, and the paths that were looked for.
    pub fn searched(&self) -> impl Iterator<Item = &str> {
        self.of_disk.iter().filter_map(|(question, _)| match question {
            Question::List(path) | Question::Exists(path) => Some(&**path),
            Question::Read(_) => None,
        })
    }

    /// Tells these answers from others that the same text may have got.
    pub fn hash(&self) -> u128 {
        let all = self.of_disk.iter().map(|(_, answer)| answer).chain([&self.of_records]);
        let bytes: Vec<u8> = all.flat_map(|it| it.unwrap_or(u128::MAX).to_le_bytes()).collect();
        xxh3_128(&bytes)
    }
}

pub(crate) struct Lookups<'a> {
    disk: &'a dyn Disk,
    past_outputs: PastOutputs<'a>,
    answers: BTreeMap<Question, Answer>,
    of_records: Option<u128>,
    lists: HashMap<String, Rc<[DirectoryEntry]>>,
}

impl<'a> Lookups<'a> {
    pub(crate) fn new(disk: &'a dyn Disk, past_outputs: PastOutputs<'a>) -> Self {
        let (answers, lists) = Default::default();
        Self { disk, past_outputs, answers, of_records: None, lists }
    }

    /// Sorted by name.
    pub(crate) fn list(&mut self, directory: &str) -> Result<Rc<[DirectoryEntry]>, Problem> {
        if let Some(list) = self.lists.get(directory) {
            return Ok(Rc::clone(list));
        }
        let list = self.disk.list(directory);
        self.note(Question::List(directory.into()), of_list(list.as_deref()));
        let mut list = list.map_err(|cause| Problem::unreadable(directory, cause))?;
        list.sort_unstable();
        Ok(Rc::clone(self.lists.entry(directory.into()).or_insert(list.into())))
    }

    pub(crate) fn exists(&mut self, path: &str) -> bool {
        let answer = self.answers.entry(Question::Exists(path.into()));
        *answer.or_insert_with(|| Some(self.disk.exists(path).into())) == Some(1)
    }

    pub(crate) fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>, Problem> {
        let file = self.disk.read(path);
        self.note(Question::Read(path.into()), of_file(&file));
        file.map_err(|cause| Problem::unreadable(path, cause))
    }

    pub(crate) fn past_outputs(&mut self) -> Vec<String> {
        let paths = (self.past_outputs)();
        self.of_records = Some(of_paths(&paths));
        paths
    }

    pub(crate) fn finish(self) -> Answers {
        Answers { of_disk: self.answers.into_iter().collect(), of_records: self.of_records }
    }

    /// If a file has changed between two questions, no answer that it can give again is noted.
    fn note(&mut self, question: Question, answer: Answer) {
        let noted = self.answers.entry(question).or_insert(answer);
        if *noted != answer {
            *noted = Some(u128::MAX);
        }
    }
}

// A sum is the same in any order, which spares a sort.

fn of_list(list: Result<&[DirectoryEntry], &io::Error>) -> Answer {
    let hash = |entry: &DirectoryEntry| {
        let kind = u64::from(entry.is_directory) + 2 * u64::from(entry.is_link);
        xxh3_128_with_seed(entry.name.as_bytes(), kind)
    };
    Some(list.ok()?.iter().map(hash).fold(0, u128::wrapping_add))
}

fn of_paths(paths: &[String]) -> u128 {
    paths.iter().map(|path| xxh3_128(path.as_bytes())).fold(0, u128::wrapping_add)
}

fn of_file(file: &io::Result<Option<Vec<u8>>>) -> Answer {
    Some(file.as_ref().ok()?.as_deref().map_or(0, xxh3_128))
}
