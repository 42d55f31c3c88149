//! What `flo status --json` reports.

use serde::Deserialize;

#[derive(Debug, Deserialize)]
pub(crate) struct Status {
    pub(crate) tasks: Vec<Task>,
    pub(crate) estimate: Estimate,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Task {
    pub(crate) id: String,
    pub(crate) state: State,
    pub(crate) commands: Vec<String>,
    pub(crate) seconds: Option<f64>,
    pub(crate) reasons: Vec<Reason>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum State {
    InSync,
    OutOfSync,
    Maybe,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Reason {
    kind: String,
    path: Option<String>,
}

#[derive(Debug, Deserialize, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) min_seconds: f64,
    pub(crate) max_seconds: f64,
    pub(crate) unknown_tasks: usize,
}

impl Status {
    pub(crate) fn ids(&self) -> Vec<&str> {
        self.tasks.iter().map(|task| task.id.as_str()).collect()
    }

    #[track_caller]
    pub(crate) fn of(&self, id: &str) -> &Task {
        let Some(task) = self.tasks.iter().find(|task| task.id == id) else {
            panic!("no task `{id}` among {:?}", self.ids());
        };
        task
    }
}

impl Task {
    #[track_caller]
    pub(crate) fn is(&self, state: State) -> &Self {
        assert_eq!(self.state, state, "{self:#?}");
        self
    }

    pub(crate) fn has_reason(&self, kind: &str) -> bool {
        self.reasons.iter().any(|it| it.kind == kind)
    }

    #[track_caller]
    pub(crate) fn because(&self, kind: &str) -> &Self {
        assert!(self.has_reason(kind), "expected {kind}: {self:#?}");
        self
    }

    /// Is out of sync, and these are all the paths that it gives for this kind of reason.
    #[track_caller]
    pub(crate) fn blames<const N: usize>(&self, kind: &str, paths: [&str; N]) -> &Self {
        let reasons = self.reasons.iter().filter(|reason| reason.kind == kind);
        let mut blamed: Vec<_> = reasons.filter_map(|reason| reason.path.as_deref()).collect();
        blamed.sort_unstable();
        assert_eq!(blamed, paths, "{self:#?}");
        self.is(State::OutOfSync)
    }
}
