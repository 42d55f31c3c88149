//! The files in `.flo/cache/` that belong to one workflow file. One has the checked workflow, since
//! parsing would be most of a quick answer.

use std::os::unix::ffi::OsStrExt;

use flo_spec::{Memo, Surroundings, Workflow, WorkflowFile};
use flo_state::{CacheFile, Digest, DigestBuilder, Root};

use super::FirstLook;
use super::threads::join_if;

#[derive(Clone, Debug)]
pub(crate) struct Caches {
    /// Of the workflow file's name.
    name: Digest,
    /// Of this build of flo and the root's path. Without it nothing is cached.
    setting: Option<Digest>,
    /// Of the file, and of what the command line changes in it.
    text: Digest,
    is_changed: bool,
}

impl Caches {
    pub(super) fn of(root: &Root, file: &WorkflowFile) -> Self {
        // Two builds of one version may differ.
        let program = std::env::current_exe().ok().and_then(|path| root.stat(path).ok()?);
        let setting = program.map(|program| {
            (DigestBuilder::default().field(env!("CARGO_PKG_VERSION")))
                .field(program.stamp.to_bytes())
                .field(root.path().as_os_str().as_bytes())
                .finish()
        });
        let name = Digest::of(file.location().name.as_bytes());
        let (mut text, is_changed) = (Digest::of(file.bytes()), !file.given().is_empty());
        if is_changed {
            let given = format!("{:?}", file.given());
            text = DigestBuilder::default().field(text.as_bytes()).field(given).finish();
        }
        Self { name, setting, text, is_changed }
    }

    /// For what stays true whatever the workflow file says.
    pub(crate) fn lasting(&self, kind: &str) -> Option<CacheFile> {
        Some(self.file(kind, self.setting?))
    }

    /// For what follows from the workflow file as it is, and from `more`.
    pub(super) fn for_text(&self, kind: &str, more: &[u8]) -> Option<CacheFile> {
        let mut key = DigestBuilder::default();
        key.field(self.setting?.as_bytes()).field(self.text.as_bytes()).field(more);
        Some(self.file(kind, key.finish()))
    }

    /// The workflow, and what `next` makes of it. That is done while the caches are being checked
    /// or written. Answers with the hash `vouched` are known to agree with the records.
    pub(super) fn workflow<T: Send>(
        &self,
        root: &Root,
        file: &WorkflowFile,
        surroundings: Surroundings<'_>,
        vouched: Option<u128>,
        next: impl Fn(&Workflow) -> T + Sync,
    ) -> Result<(Workflow, T), flo_spec::Error> {
        let (plan_file, memo_file) = (self.for_text("plan", &[]), self.lasting("parts"));
        if let Some(workflow) = plan_file.as_ref().and_then(|plan| plan.load::<Workflow>(root)) {
            let answers = &workflow.answers;
            let holds = || {
                answers.hold_on(surroundings.disk)
                    && (vouched == Some(answers.hash())
                        || answers.hold_for(surroundings.past_outputs))
            };
            if let (result, true) =
                join_if(!FirstLook::is_quick(&workflow.paths), || next(&workflow), holds)
            {
                return Ok((workflow, result));
            }
        }
        let (workflow, memo) = file.parse_with(surroundings, || self.memo(root))?;
        let store = || {
            plan_file.inspect(|plan| plan.store(root, &workflow));
            memo_file.zip(memo).inspect(|(memo_file, memo)| memo_file.store(root, memo));
        };
        let ((), result) = rayon::join(store, || next(&workflow));
        Ok((workflow, result))
    }

    pub(super) fn memo(&self, root: &Root) -> Memo {
        self.lasting("parts").and_then(|memo| memo.load(root)).unwrap_or_default()
    }

    fn file(&self, kind: &str, key: Digest) -> CacheFile {
        // A run with other params does not cost the next plain one its caches.
        let suffix = if self.is_changed { "-given" } else { "" };
        CacheFile::new(&format!("{kind}-{:.16}{suffix}", self.name), key)
    }
}
