//! Keeps the checked workflow in `.flo/cache/`, since parsing would be most of a quick answer.

use std::os::unix::ffi::OsStrExt;

use flo_spec::{Workflow, WorkflowFile};
use flo_state::{CacheFile, Digest, DigestBuilder, Root};

/// The workflow, and what `next` makes of it. That is done while the cache is being written.
pub(super) fn load<T: Send>(
    root: &Root,
    file: &WorkflowFile,
    next: impl FnOnce(&Workflow) -> T + Send,
) -> Result<(Workflow, T), flo_spec::Error> {
    let cache = cache_file(root, file);
    let (workflow, stale) = match cache.as_ref().and_then(|cache| cache.load(root)) {
        Some(workflow) => (workflow, None),
        None => (file.parse()?, cache),
    };
    let store = || stale.map(|cache| cache.store(root, &workflow));
    let (_, result) = rayon::join(store, || next(&workflow));
    Ok((workflow, result))
}

/// Keyed by all that [`WorkflowFile::parse`] depends on: the bytes, the root and flo itself.
fn cache_file(root: &Root, file: &WorkflowFile) -> Option<CacheFile> {
    // Two builds of one version may differ.
    let program = root.stat(std::env::current_exe().ok()?).ok()??.stamp;
    let key = DigestBuilder::default()
        .field(format!("flo {} {program:?}", env!("CARGO_PKG_VERSION")))
        .field(root.path().as_os_str().as_bytes())
        .field(Digest::of(file.bytes()).as_bytes())
        .finish();
    let name = format!("plan-{:.16}", Digest::of(file.location().name.as_bytes()));
    Some(CacheFile::new(&name, key))
}
