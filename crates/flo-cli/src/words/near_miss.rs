//! The path that the user probably meant.

use std::fs;
use std::path::Path;

use flo_spec::Workflow;

/// A file on the disk, or else an output, that is spelled nearly as `missing` is.
pub(super) fn path(root: &Path, workflow: &Workflow, missing: &str) -> Option<String> {
    let outputs = workflow.tasks.iter().flat_map(|task| &task.outputs);
    let outputs = outputs.map(|&output| &workflow.paths[output]).filter(|&path| path != missing);
    let on_disk = on_disk(root, Path::new(missing));
    flo_spec::closest(missing, on_disk.as_deref().into_iter().chain(outputs))
        .map(str::to_owned)
        .or_else(|| on_disk.clone())
}

/// Mends each name of the path that does not exist with the closest in its directory.
fn on_disk(root: &Path, missing: &Path) -> Option<String> {
    let mut mended = std::path::PathBuf::new();
    for name in missing {
        if root.join(&mended).join(name).exists() {
            mended.push(name);
            continue;
        }
        let entries = fs::read_dir(root.join(&mended)).ok()?.flatten();
        let names: Vec<_> =
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        let others = names.iter().map(String::as_str).filter(|&other| other != name);
        mended.push(flo_spec::closest(name.to_str()?, others)?);
    }
    mended.into_os_string().into_string().ok()
}
