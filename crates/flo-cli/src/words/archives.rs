//! Words for `flo archive`, and for what packages have in common with archives.

use std::collections::BTreeMap;

use flo_archive::{Archive, Error, Flaw, Inventory, Omission, Restored, Sort};
use flo_state::Size;
use indicatif::HumanBytes;

use super::quantity::{count, first_few, size};
use super::style::{printable, printable_lines, quoted, quoted_path};
use super::{Diagnostic, problems};

const TIME: &str = "%Y-%m-%d %H:%M:%S";

/// `verb` is what happens to the other files.
pub(crate) fn left_out(inventory: &Inventory<'_>, verb: &str) -> Vec<Diagnostic> {
    let mut by_reason: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (path, omission) in inventory.left_out() {
        by_reason.entry(omission).or_default().push(quoted_path(path));
    }
    let notes = by_reason.into_iter().map(|(omission, paths)| {
        let reason = match omission {
            Omission::Forgotten => "named only in a command, and so perhaps secret",
            Omission::Outside => "outside the project",
            Omission::Missing => "missing",
            Omission::Special => "a pipe, a socket or a device",
            Omission::Internal => "in `.flo/`",
        };
        // What does not exist cannot be lost, and before a first run that is every output.
        if omission == Omission::Missing {
            return Diagnostic::note(format!(
                "left out, as {reason}: {}",
                first_few(paths.into_iter())
            ));
        }
        let help =
            (omission == Omission::Forgotten).then(|| format!("a file in `depends` is {verb}"));
        Diagnostic::warning(format!("left out, as {reason}: {}", paths.join(", "))).help(help)
    });
    notes.collect()
}

pub(crate) fn written(archive: &Archive, held: Size) -> String {
    let (path, bytes) = (quoted_path(&archive.path), HumanBytes(archive.bytes));
    format!("Archived {} as {path} ({bytes})", size(held))
}

pub(crate) fn restored(archive: &Archive, restored: &Restored) -> String {
    let files = match *restored {
        Restored { was_same: true, .. } => "no file differed".to_owned(),
        Restored { written, .. } => format!("{} written", count(written, "file")),
    };
    let records = if restored.has_records { "" } else { "; it has no records" };
    format!("Restored {}: {files}{records}", quoted_path(&archive.path))
}

pub(crate) fn list(archives: &[Archive]) -> String {
    if archives.is_empty() {
        return "No archives".to_owned();
    }
    let lines = archives.iter().map(|Archive { made, path, bytes }| {
        let (bytes, path) = (HumanBytes(*bytes).to_string(), path.to_string_lossy());
        format!("{}  {bytes:>11}  {}", made.format(TIME), printable(&path))
    });
    lines.collect::<Vec<_>>().join("\n")
}

pub(super) fn problem(error: &Error) -> Diagnostic {
    let (headline, help) = match error {
        Error::Disk(error) => return problems::disk(error),
        Error::Unsteady(path) => (
            format!("{} changed while it was being archived", quoted_path(path)),
            "no archive was made; try again once nothing writes to the file",
        ),
        Error::Interrupted(_) => {
            return Diagnostic::error("interrupted; the project and its archives are as they were");
        }
        Error::NoArchives => (
            "this project has no archive".to_owned(),
            "`flo archive` makes one, and `--restore PATH` takes one from elsewhere",
        ),
        Error::NoSuchArchive(name) => (
            format!("there is no archive {}", quoted_path(name)),
            "`flo archive --list` shows those of this project",
        ),
        Error::DeadLink(link) => (
            format!("cannot restore into {}, a link that leads nowhere", quoted_path(link)),
            "mount or make the directory that it should lead to, or remove the link",
        ),
        Error::Occupied(directory) => (
            format!("{} is not an empty directory", quoted_path(directory)),
            "a replay starts from nothing; name a directory that is not there yet",
        ),
        Error::InTheWay(path) => (
            format!("the package would replace {}, which is no package", quoted_path(path)),
            "give `-o` another name",
        ),
        Error::Altered(path) => (
            format!("{} is no longer as the package has it", quoted_path(path)),
            "name a directory that is not there yet; `flo run` runs the edited one",
        ),
        Error::Escaping(path) => (
            format!("the workflow writes {}, which is outside its directory", quoted(path)),
            "a replay changes nothing outside its own directory, so such a task cannot be in a package",
        ),
        Error::Engine(error) => {
            let help = super::images::help(error).map(str::to_owned);
            return Diagnostic::error(printable_lines(&error.to_string())).help(help);
        }
        Error::NotLinux => (
            "`--tag` puts this very flo into the image, and it is not one for Linux".to_owned(),
            "the package is written; build the image on a Linux machine",
        ),
        Error::Refused { sort: Sort::Package, path, flaw } => (
            format!("cannot replay {}: {}", quoted_path(path), self::flaw(flaw, "flo package")),
            match flaw {
                Flaw::NewerFormat(_) => "nothing was run; upgrade flo",
                _ => "nothing was run; get the file again, just as `flo package` wrote it",
            },
        ),
        Error::Refused { sort: Sort::Archive, path, flaw } => (
            format!("cannot restore {}: {}", quoted_path(path), self::flaw(flaw, "tar.bz2")),
            match flaw {
                Flaw::NewerFormat(_) => "the project is as it was; upgrade flo",
                _ => "the project is as it was; `flo archive --list` shows its archives",
            },
        ),
    };
    Diagnostic::error(headline).help(help.to_owned())
}

fn flaw(flaw: &Flaw, expected: &str) -> String {
    let (member, fault) = match flaw {
        Flaw::CutShort => return "it is cut short".to_owned(),
        Flaw::Damaged(cause) => {
            return format!("it is damaged, or no {expected} ({})", printable(&cause.to_string()));
        }
        Flaw::NewerFormat(version) => {
            return format!("it has format version {version}, which a newer flo wrote");
        }
        Flaw::Outside(member) => (member, "is no path within the project"),
        Flaw::Internal(member) => (member, "lies in `.flo/`, and is no record"),
        Flaw::BelowNonDirectory(member) => (member, "lies behind a link or a file of the archive"),
        Flaw::StrayHardLink(member) => (member, "is a hard link to no file of the archive"),
        Flaw::Ambiguous(member) => (member, "is in it twice, and not the same"),
        Flaw::UnknownKind(member) => (member, "is no plain file, directory or link"),
    };
    format!("{} {fault}", quoted_path(member))
}
