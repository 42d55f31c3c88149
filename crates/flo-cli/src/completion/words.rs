//! The words that a workflow has to offer. This reads no record, takes no lock and leaves no cache.

use std::path::PathBuf;

use clap_complete::engine::CompletionCandidate;
use flo_spec::{Location, Param, ParamType, Profile, Workflow, WorkflowFile};
use foldhash::HashSet;

#[derive(Clone)]
pub(super) struct Source {
    pub(super) directory: PathBuf,
    pub(super) config: Option<PathBuf>,
    /// The word so far.
    pub(super) typed: String,
}

/// With what it is for.
type Word<'a> = (String, Option<&'a String>);

impl Source {
    pub(super) fn ids(&self) -> Vec<CompletionCandidate> {
        candidates(ids(&self.workflow()))
    }

    pub(super) fn ids_and_assignments(&self) -> Vec<CompletionCandidate> {
        let workflow = self.workflow();
        let assignments = workflow.settings.iter().flat_map(|settings| {
            // `train.lr=` is offered only from its dot on, so that `train` completes.
            let scope = settings.name.as_ref().map(|name| format!("{name}."));
            let scope = scope.filter(|it| self.typed.starts_with(it)).unwrap_or_default();
            settings.tuning.params.iter().flat_map(move |param| self.assignments(&scope, param))
        });
        candidates(ids(&workflow).chain(assignments))
    }

    pub(super) fn profiles(&self) -> Vec<CompletionCandidate> {
        let workflow = self.workflow();
        let defined = workflow.profiles.iter().map(|it| (it.name.clone(), it.description.as_ref()));
        candidates(defined.chain([(Profile::TEST.to_owned(), None)]))
    }

    /// The name, and once that is typed the choices.
    fn assignments<'a>(&self, scope: &str, param: &'a Param) -> Vec<Word<'a>> {
        let lead = format!("{scope}{}=", param.name);
        if !self.typed.starts_with(&lead) {
            return vec![(lead, param.description.as_ref())];
        }
        let truths = ["true", "false"].into_iter().filter(|_| param.kind == Some(ParamType::Bool));
        let values = param.choices.iter().map(String::as_str).chain(truths);
        values.map(|value| (format!("{lead}{value}"), None)).collect()
    }

    fn workflow(&self) -> Workflow {
        let location = Location::find(&self.directory, self.config.as_deref());
        location.and_then(WorkflowFile::read).and_then(|file| file.parse()).unwrap_or_default()
    }
}

/// The names and the ids.
fn ids(workflow: &Workflow) -> impl Iterator<Item = Word<'_>> {
    let names = workflow.settings.iter().filter_map(|settings| settings.name.as_ref());
    let tasks = workflow.tasks.iter().filter(|task| task.does_work());
    // A leading dash would make a flag.
    let spell = |id: &String| if id.starts_with('-') { format!("./{id}") } else { id.clone() };
    names.chain(tasks.map(|task| &task.id)).map(move |id| (spell(id), None))
}

pub(super) fn candidates<'a>(words: impl Iterator<Item = Word<'a>>) -> Vec<CompletionCandidate> {
    let mut seen = HashSet::default();
    // A line break would make two candidates.
    let words =
        words.filter(|(word, _)| !word.contains(char::is_control) && seen.insert(word.clone()));
    words.map(|(word, help)| CompletionCandidate::new(word).help(help.map(Into::into))).collect()
}
