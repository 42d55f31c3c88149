//! `flo runs label`, `tag` and `comment`

use chrono::Utc;
use flo_runs::{Comment, Notes, RunId};

use super::choice::Filters;
use super::{Mistake, Outcome, Runs};
use crate::problem::{Problem, SUCCESS};
use crate::words::runs::{self as words, Deed};

/// `[RUN] [TEXT]`, of which each subcommand says what the text is.
#[derive(Debug, clap::Args)]
struct Target {
    /// An id, the start of one, a place in the list, or a range such as 1:3 [default: the newest]
    #[arg(value_name = "RUN", allow_negative_numbers = true)]
    run: Option<String>,

    /// Take all runs that the filters leave
    #[arg(short, long)]
    all: bool,
}

#[derive(Debug, clap::Args)]
pub(super) struct LabelArgs {
    #[command(flatten)]
    target: Target,

    /// The label, in place of any that is there
    #[arg(value_name = "TEXT", allow_negative_numbers = true)]
    text: Option<String>,

    /// Take the label off
    #[arg(long, conflicts_with = "text")]
    clear: bool,

    #[command(flatten)]
    filters: Filters,
}

#[derive(Debug, clap::Args)]
pub(super) struct TagArgs {
    #[command(flatten)]
    target: Target,

    /// A tag to add
    #[arg(value_name = "TAG", allow_negative_numbers = true)]
    added: Vec<String>,

    /// Take this tag off
    #[arg(long = "remove", value_name = "TAG")]
    removed: Vec<String>,

    /// Take all tags off
    #[arg(long, conflicts_with_all = ["added", "removed"])]
    clear: bool,

    #[command(flatten)]
    filters: Filters,
}

#[derive(Debug, clap::Args)]
pub(super) struct CommentArgs {
    #[command(flatten)]
    target: Target,

    /// A comment to add
    #[arg(value_name = "TEXT", allow_negative_numbers = true, group = "change")]
    text: Option<String>,

    /// Take off the comment with this number in `flo runs info`
    #[arg(long, value_name = "N", group = "change")]
    remove: Option<usize>,

    /// Take all comments off
    #[arg(long, group = "change")]
    clear: bool,

    #[command(flatten)]
    filters: Filters,
}

pub(super) fn label(runs: &Runs<'_>, arguments: &LabelArgs) -> Outcome {
    let LabelArgs { target, text, clear, filters } = arguments;
    let (ids, texts) = target.resolve(runs, filters, text.as_slice(), !clear)?;
    let label = texts.first().filter(|text| !text.is_empty());
    let deed = if label.is_some() { Deed::Labelled } else { Deed::Unlabelled };
    runs.note(&ids, deed, |notes| notes.label = label.cloned())
}

pub(super) fn tag(runs: &Runs<'_>, arguments: &TagArgs) -> Outcome {
    let TagArgs { target, added, removed, clear, filters } = arguments;
    let (ids, added) = target.resolve(runs, filters, added, !clear && removed.is_empty())?;
    refuse_blank(added)?;
    runs.note(&ids, if added.is_empty() { Deed::Untagged } else { Deed::Tagged }, |notes| {
        notes.tags.retain(|tag| !clear && !removed.contains(tag));
        notes.tags.extend(added.iter().cloned());
    })
}

pub(super) fn comment(runs: &Runs<'_>, arguments: &CommentArgs) -> Outcome {
    let CommentArgs { target, text, remove, clear, filters } = arguments;
    let (ids, texts) =
        target.resolve(runs, filters, text.as_slice(), !clear && remove.is_none())?;
    refuse_blank(texts)?;
    if let Some(number) = *remove {
        for &run in &ids {
            let count = runs.history.get(run)?.map_or(0, |run| run.notes.comments.len());
            if !(1..=count).contains(&number) {
                return Err(Mistake::NoComment { run, number }.into());
            }
        }
    }
    let time = Utc::now();
    runs.note(&ids, if texts.is_empty() { Deed::Uncommented } else { Deed::Commented }, |notes| {
        let mut numbers = 1..;
        notes.comments.retain(|_| !clear && numbers.next() != *remove);
        notes.comments.extend(texts.iter().map(|text| Comment { text: text.clone(), time }));
    })
}

impl Target {
    /// The runs, and the texts for them. If a text is needed and none follows, the RUN is that.
    fn resolve<'a>(
        &'a self,
        runs: &Runs<'_>,
        filters: &Filters,
        texts: &'a [String],
        needs_text: bool,
    ) -> Result<(Vec<RunId>, &'a [String]), Problem> {
        let (query, wants_all) = (runs.query(filters)?, self.all || runs.wants_all);
        if !needs_text || !texts.is_empty() {
            return Ok((runs.ids(&query, self.run.as_slice(), wants_all)?, texts));
        }
        let text = self.run.as_ref().ok_or(Mistake::NoText)?;
        // `label 2` has most likely lost its text, but `a` or `bad` is a word.
        let may_be_run = text.len() > 3 || !text.contains(char::is_alphabetic);
        if may_be_run && !wants_all && runs.history.pick_ids(&query, &[text]).is_ok() {
            return Err(Mistake::NoText.into());
        }
        Ok((runs.ids(&query, &[], wants_all)?, self.run.as_slice()))
    }
}

impl Runs<'_> {
    pub(super) fn note(&self, ids: &[RunId], deed: Deed, edit: impl Fn(&mut Notes)) -> Outcome {
        self.history.edit_notes(ids, |_, notes| edit(notes))?;
        self.context.terminal.say(&words::done(deed, ids));
        Ok(SUCCESS)
    }
}

fn refuse_blank(texts: &[String]) -> Result<(), Mistake> {
    if texts.iter().any(|text| text.trim().is_empty()) { Err(Mistake::NoText) } else { Ok(()) }
}
