//! One entry of the workflow file, which stands for one task or for one task to an item.

use std::path::Path;

use fastrand::Rng;

pub(super) const SOURCES: [&str; 3] = ["x.n", "y.n", "z.n"];
/// A directory of sources that come and go.
pub(super) const INBOX: &str = "in";
/// Has the substitutes for the inbox and the first source.
pub(super) const SAMPLES: &str = "samples";
pub(super) const KEYS: [&str; 3] = ["a", "b", "c"];

pub(super) type RuleIndex = usize;

#[derive(Clone)]
pub(super) struct Rule {
    pub(super) name: String,
    pub(super) foreach: Option<Items>,
    pub(super) makes: Makes,
    pub(super) reads: Vec<Input>,
    pub(super) updates: Vec<File>,
    /// A number in the command, there to be edited.
    pub(super) salt: u32,
    /// A small one loses most of the input, so that reruns often write the same bytes.
    pub(super) modulus: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Makes {
    /// So many, for each item if there are items.
    Files(usize),
    /// A directory with one file, to which each updater adds its own.
    Store,
    /// A directory with a file for each of a varying set of keys.
    Parts,
    /// A row for each of a varying set of keys.
    Table,
}

/// An output of a rule that has no items.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct File {
    pub(super) rule: RuleIndex,
    pub(super) place: usize,
}

/// The files that a rule has made for its keys, or else those in the inbox.
#[derive(Clone, Copy)]
pub(super) struct Glob(pub(super) Option<RuleIndex>);

#[derive(Clone, Copy)]
pub(super) enum Items {
    Glob(Glob),
    Rows(RuleIndex),
}

#[derive(Clone, Copy)]
pub(super) enum Input {
    Source(&'static str),
    File(File),
    Glob(Glob),
    Name(RuleIndex),
}

impl Rule {
    /// It uses only the `earlier` rules, and updates no file that has a reader, so no cycle arises.
    pub(super) fn random(rng: &mut Rng, earlier: &[Self]) -> Self {
        let foreach = (rng.usize(0..8) < earlier.len().min(4)).then(|| Items::random(rng, earlier));
        let makes = match (foreach, rng.u8(0..8)) {
            // Items should come early, or nothing is left to take them.
            (None, 0 | 5) if earlier.len() < 3 => Makes::Parts,
            (None, 6) if earlier.len() < 3 => Makes::Table,
            (None, 0) => Makes::Parts,
            (None, 1) => Makes::Table,
            (None | Some(Items::Glob(_)), 2 | 3) => Makes::Files(0),
            (_, 4) => Makes::Files(2),
            (None, 7) => Makes::Store,
            _ => Makes::Files(1),
        };
        let mut reads = vec![Input::Source(rng.choice(SOURCES).unwrap())];
        reads.extend((0..earlier.len()).filter_map(|it| Input::random(rng, earlier, it)));
        reads.extend((rng.u8(0..8) == 0).then_some(Input::Glob(Glob(None))));

        let (name, modulus) = (format!("r{}", earlier.len()), rng.choice([2, 3, 1000]).unwrap());
        let mut rule = Self { name, foreach, makes, reads, updates: Vec::new(), salt: 0, modulus };
        let files = earlier.iter().enumerate().flat_map(|(index, it)| it.files(index));
        let unread = files.filter(|&file| !earlier.iter().chain([&rule]).any(|it| it.reads(file)));
        rule.updates = unread.filter(|_| rng.u8(0..5) < 2).take(2).collect();
        rule
    }

    /// Those that can be updated. `index` is the rule's own.
    pub(super) fn files(&self, index: RuleIndex) -> impl Iterator<Item = File> + use<> {
        let count = match self.makes {
            Makes::Files(count) if self.foreach.is_none() => count,
            Makes::Store => 1,
            _ => 0,
        };
        (0..count).map(move |place| File { rule: index, place })
    }

    pub(super) fn reads(&self, file: File) -> bool {
        self.reads.iter().any(|input| match *input {
            Input::File(other) => other == file,
            Input::Name(rule) => rule == file.rule,
            Input::Source(_) | Input::Glob(_) => false,
        })
    }

    /// What its `creates` comes to for the item `key`.
    pub(super) fn outputs(&self, key: &str) -> Vec<String> {
        let name = &self.name;
        match (self.makes, self.foreach) {
            (Makes::Parts, _) => vec![self.directory()],
            (Makes::Table, _) => vec![format!("{name}.csv")],
            (Makes::Store, _) => vec![format!("{name}.d")],
            (Makes::Files(count), None) => (0..count).map(|it| format!("{name}-{it}.n")).collect(),
            (Makes::Files(count), Some(_)) => {
                (0..count).map(|it| format!("{name}-{it}/{key}.n")).collect()
            }
        }
    }

    /// The file that it appends to, so as to update `path`.
    pub(super) fn target(&self, path: &str) -> String {
        if is_store(path) { format!("{path}/{}.n", self.name) } else { path.into() }
    }

    /// Where a glob looks for its outputs.
    pub(super) fn directory(&self) -> String {
        format!("{}-0", self.name)
    }

    fn fills_directory(&self) -> bool {
        self.makes == Makes::Parts || self.foreach.is_some() && self.makes != Makes::Files(0)
    }
}

pub(super) fn is_store(path: &str) -> bool {
    Path::new(path).extension().is_some_and(|it| it == "d")
}

impl Items {
    fn random(rng: &mut Rng, earlier: &[Rule]) -> Self {
        let made = earlier.iter().enumerate().filter_map(|(index, rule)| match rule.makes {
            Makes::Table => Some(Self::Rows(index)),
            _ => rule.fills_directory().then_some(Self::Glob(Glob(Some(index)))),
        });
        let made: Vec<_> = made.collect();
        rng.choice(made).filter(|_| rng.u8(0..6) > 0).unwrap_or(Self::Glob(Glob(None)))
    }

    pub(super) fn maker(self) -> Option<RuleIndex> {
        match self {
            Self::Glob(Glob(rule)) => rule,
            Self::Rows(rule) => Some(rule),
        }
    }
}

impl Input {
    /// Now and then, a way to read what the rule at `index` makes.
    fn random(rng: &mut Rng, earlier: &[Rule], index: RuleIndex) -> Option<Self> {
        let rule = &earlier[index];
        let mut ways: Vec<_> = rule.files(index).map(Self::File).collect();
        ways.extend(matches!(rule.makes, Makes::Files(_)).then_some(Self::Name(index)));
        ways.extend(rule.fills_directory().then_some(Self::Glob(Glob(Some(index)))));
        rng.choice(ways).filter(|_| rng.u8(0..4) == 0)
    }

    pub(super) fn maker(self) -> Option<RuleIndex> {
        match self {
            Self::Source(_) => None,
            Self::Glob(Glob(rule)) => rule,
            Self::File(File { rule, .. }) | Self::Name(rule) => Some(rule),
        }
    }
}
