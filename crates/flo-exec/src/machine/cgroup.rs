//! The limit on memory that a container, systemd or a cluster's scheduler sets through cgroups.

use std::fs;
use std::path::{Component, Path};

/// The least limit of this process's groups and their ancestors.
pub(super) fn memory_limit(root: &Path) -> Option<u64> {
    let groups = read(&root.join("proc/self/cgroup"))?;
    let mounts = read(&root.join("proc/self/mountinfo"))?;
    mounts.lines().filter_map(Mount::parse).filter_map(|it| it.least_limit(root, &groups)).min()
}

/// A hierarchy of groups that can limit memory, or a part of one.
struct Mount<'a> {
    version: Version,
    /// The group that is seen at `place`. In a container it is the container's own.
    top: String,
    place: &'a str,
}

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

impl<'a> Mount<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (mount, file_system) = line.split_once(" - ")?;
        let version = match file_system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options] if lists_memory(options) => Version::One,
            _ => return None,
        };
        let mut paths = mount.split(' ').skip(3);
        Some(Self { version, top: unescape(paths.next()?), place: paths.next()? })
    }

    fn least_limit(&self, root: &Path, groups: &str) -> Option<u64> {
        let group = groups.lines().find_map(|line| self.version.group(line))?;
        let below_top = Path::new(group).strip_prefix(&self.top).ok()?;
        // The process is outside the namespace whose groups are mounted here.
        if below_top.components().any(|part| part == Component::ParentDir) {
            return None;
        }
        let place = root.join(unescape(self.place.trim_start_matches('/')));
        let files = below_top.ancestors().map(|it| place.join(it).join(self.version.limit_file()));
        // A group without a limit has no such file, or `max` in it.
        files.filter_map(|file| read(&file)?.trim().parse().ok()).min()
    }
}

impl Version {
    /// The group in a line of `/proc/self/cgroup`, if it is the line for memory in this version.
    fn group(self, line: &str) -> Option<&str> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        match self {
            Self::One => lists_memory(controllers).then_some(group),
            Self::Two => controllers.is_empty().then_some(group),
        }
    }

    fn limit_file(self) -> &'static str {
        match self {
            Self::One => "memory.limit_in_bytes",
            Self::Two => "memory.max",
        }
    }
}

fn lists_memory(list: &str) -> bool {
    list.split(',').any(|item| item == "memory")
}

/// systemd puts backslashes in the names of groups.
fn unescape(path: &str) -> String {
    path.replace(r"\040", " ").replace(r"\134", r"\")
}

/// The name of some other mount need not be UTF-8.
fn read(file: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&fs::read(file).ok()?).into_owned())
}
