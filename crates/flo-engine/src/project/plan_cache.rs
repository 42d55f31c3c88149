//! Keeps the checked workflow in `.flo/cache/`, since parsing would be most of a quick answer.

use std::os::unix::ffi::OsStrExt;

use flo_spec::{Workflow, WorkflowFile};
use flo_state::{CacheFile, Digest, DigestBuilder, Root};

pub(super) fn load(root: &Root, file: &WorkflowFile) -> Result<Workflow, flo_spec::Error> {
    let Some(cache) = cache_file(root, file) else { return file.parse() };
    if let Some(workflow) = cache.load(root) {
        return Ok(workflow);
    }
    let workflow = file.parse()?;
    cache.store(root, &workflow);
    Ok(workflow)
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
