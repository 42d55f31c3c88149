//! The path that the user probably meant.

use std::fs;
use std::path::Path;

use flo_spec::Workflow;

/// A file on the disk, or else an output or a name, that is spelled nearly as `missing` is.
pub(super) fn path(root: &Path, workflow: &Workflow, missing: &str) -> Option<String> {
    let outputs = workflow.tasks.iter().flat_map(|task| &task.outputs);
    let outputs = outputs.map(|&output| &workflow.paths[output]).filter(|&path| path != missing);
    let outputs = outputs.chain(workflow.settings.iter().filter_map(|it| it.name.as_deref()));
    let on_disk = on_disk(root, Path::new(missing));
    flo_spec::closest(missing, on_disk.as_deref().into_iter().chain(outputs))
        .map(str::to_owned)
        .or_else(|| on_disk.clone())
}

/// The pattern with its directory mended, if that does not exist.
pub(super) fn pattern(root: &Path, pattern: &str) -> Option<String> {
    let literal = &pattern[..pattern.find(['*', '?', '[', '{'])?];
    let (directory, rest) = pattern.split_at(literal.rfind('/')?);
    Some(on_disk(root, Path::new(directory)).filter(|it| it != directory)? + rest)
}

/// For a `name[item]` that no task has.
pub(super) fn instance(workflow: &Workflow, missing: &str) -> Option<String> {
    let name = missing.split_once('[')?.0;
    let instances = workflow.tasks_named(name).filter_map(|task| workflow[task].item.as_ref());
    let instances: Vec<_> = instances.map(|item| format!("{name}[{item}]")).collect();
    flo_spec::closest(missing, instances.iter().map(String::as_str))
        .or(instances.first().map(String::as_str))
        .map(str::to_owned)
}

/// Mends each name of the path that does not exist with the closest in its directory.
pub(super) fn on_disk(root: &Path, missing: &Path) -> Option<String> {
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
