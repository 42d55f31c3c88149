//! The files in `.flo/cache/` that belong to one workflow file. One has the checked workflow, since
//! parsing would be most of a quick answer.

use std::os::unix::ffi::OsStrExt;

use flo_spec::{Workflow, WorkflowFile};
use flo_state::{CacheFile, Digest, DigestBuilder, Root};

use super::Project;

/// The workflow, and what `next` makes of it. That is done while the caches are being written.
pub(super) fn workflow<T: Send>(
    root: &Root,
    file: &WorkflowFile,
    next: impl FnOnce(&Workflow) -> T + Send,
) -> Result<(Workflow, T), flo_spec::Error> {
    let name = &file.location().name;
    // All that `parse` depends on, apart from flo itself.
    let (place, text) = (root.path().as_os_str().as_bytes(), Digest::of(file.bytes()));
    let plan_file = cache_file(root, "plan", name, &[place, text.as_bytes()]);
    if let Some(workflow) = plan_file.as_ref().and_then(|plan| plan.load(root)) {
        let result = next(&workflow);
        return Ok((workflow, result));
    }

    let memo_file = cache_file(root, "parts", name, &[place]);
    let earlier = || memo_file.as_ref().and_then(|memo| memo.load(root)).unwrap_or_default();
    let (workflow, memo) = file.parse_with(earlier)?;
    let store = || {
        plan_file.inspect(|plan| plan.store(root, &workflow));
        memo_file.zip(memo).inspect(|(memo_file, memo)| memo_file.store(root, memo));
    };
    let ((), result) = rayon::join(store, || next(&workflow));
    Ok((workflow, result))
}

impl Project {
    /// For what stays true whatever the workflow file says.
    pub(crate) fn cache_file(&self, kind: &str) -> Option<CacheFile> {
        cache_file(&self.root, kind, &self.name, &[])
    }
}

/// It holds only for this build of flo, and for these `sources`.
fn cache_file(root: &Root, kind: &str, workflow: &str, sources: &[&[u8]]) -> Option<CacheFile> {
    // Two builds of one version may differ.
    let program = root.stat(std::env::current_exe().ok()?).ok()??.stamp;
    let mut key = DigestBuilder::default();
    key.field(env!("CARGO_PKG_VERSION")).field(program.to_bytes());
    let key = sources.iter().fold(&mut key, DigestBuilder::field).finish();
    Some(CacheFile::new(&format!("{kind}-{:.16}", Digest::of(workflow.as_bytes())), key))
}
