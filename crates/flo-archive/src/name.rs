//! Names of members: paths from the root without `.` or `..`. The root's own name is empty.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Component, Path, PathBuf};

use flo_state::INTERNAL;

/// `None` if the path is absolute or has a `..`.
pub(crate) fn of(path: impl AsRef<Path>) -> Option<PathBuf> {
    let parts = path.as_ref().components().filter(|part| *part != Component::CurDir);
    parts.map(|part| matches!(part, Component::Normal(_)).then_some(part)).collect()
}

/// The name as the system takes it.
pub(crate) fn as_path(name: &Path) -> &Path {
    if name == "" { Path::new(".") } else { name }
}

/// The directories between a name and the root, from the inside out.
pub(crate) fn parents(name: &Path) -> impl Iterator<Item = &Path> {
    name.ancestors().skip(1).filter(|parent| *parent != "")
}

/// In any case of letters, since some file systems make no difference.
pub(crate) fn is_internal(name: &Path) -> bool {
    name.iter().next().is_some_and(|first| first.eq_ignore_ascii_case(INTERNAL))
}

/// A name and those below it. Paths sort by their components, so these are neighbours.
pub(crate) fn within<'a, T>(
    members: &'a BTreeMap<PathBuf, T>,
    top: &'a Path,
) -> impl Iterator<Item = (&'a PathBuf, &'a T)> {
    let from_top = members.range::<Path, _>((Bound::Included(top), Bound::Unbounded));
    from_top.take_while(move |(name, _)| name.starts_with(top))
}
