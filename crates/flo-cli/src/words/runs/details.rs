//! Words for one run.

use std::iter;

use chrono::Local;
use flo_runs::{FileKind, FileRole, Run, RunFile, Status, Whereabouts};
use flo_spec::Values;
use flo_state::Record;
use indicatif::HumanBytes;

use super::{Table, local_time, short, took};
use crate::words::style::{ASIDE, COMMAND};
use crate::words::{Diagnostic, command, printable};

/// What a run may have nothing of.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lack {
    Log,
    Series,
    Diff,
    Files,
}

pub(crate) fn details(run: &Run, record: Option<&Record>) -> String {
    let (notes, one) = (&run.notes, |text: Option<String>| Vec::from_iter(text));
    let entries = |all: &Values| all.iter().map(|(name, it)| format!("{name}: {it}")).collect();
    let comments = notes.comments.iter().zip(1..).flat_map(|(comment, number)| {
        let text = format!("{number}. {}  {}", local_time(comment.time), comment.text);
        text.lines().map(str::to_owned).collect::<Vec<_>>()
    });
    let started = run.started.with_timezone(&Local).format("%Y-%m-%d %H:%M:%S %:z");
    let remark = if run.diff.is_some() { " with changes, which `--diff` shows" } else { "" };
    let fields = [
        ("task", vec![run.task.clone()]),
        ("status", vec![status(run)]),
        ("started", vec![started.to_string()]),
        ("took", one(took(run))),
        ("peak memory", one(run.peak_memory.map(|bytes| HumanBytes(bytes).to_string()))),
        ("host", vec![run.host.clone()]),
        ("workflow", vec![run.workflow.clone()]),
        ("commit", one(run.commit.as_ref().map(|commit| format!("{commit}{remark}")))),
        ("profile", one(run.profile.clone())),
        ("sweep", one(run.sweep.clone())),
        ("restarts", one(run.restarts.map(short))),
        ("label", one(notes.label.clone())),
        ("tags", notes.tags.iter().cloned().collect()),
        ("comments", comments.collect()),
        ("params", entries(&run.params)),
        ("values", entries(&run.values)),
        ("upstream", run.upstream.iter().copied().map(short).collect()),
        ("inputs", record.iter().flat_map(|it| &it.inputs).map(|it| it.name.to_string()).collect()),
        (
            "outputs",
            record.iter().flat_map(|it| &it.outputs).map(|it| it.path.to_string()).collect(),
        ),
    ];
    let mut text = format!("{COMMAND}{}{COMMAND:#}\n", run.id);
    for (key, lines) in fields {
        for (key, line) in iter::once(key).chain(iter::repeat("")).zip(lines) {
            text += &format!("  {ASIDE}{key:11}{ASIDE:#}  {}\n", printable(&line));
        }
    }
    run.commands.iter().fold(text, |text, it| text + &command(it) + "\n")
}

fn status(run: &Run) -> String {
    let code = run.exit_code.filter(|_| run.status == Status::Error);
    let parts = [
        Some(run.status.to_string()),
        code.map(|code| format!("exit code {code}")),
        run.notes.is_marked.then(|| "marked".to_owned()),
        run.notes.is_deleted.then(|| "deleted".to_owned()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Each with its size in bytes, if that is known.
pub(crate) fn files(files: &[(RunFile, Whereabouts, Option<u64>)]) -> Table {
    let row = |(file, whereabouts, size): &(RunFile, Whereabouts, Option<u64>)| {
        let suffix = match file.kind {
            FileKind::Directory => "/",
            FileKind::Link => "@",
            FileKind::Plain | FileKind::Program => "",
        };
        let content = match whereabouts {
            Whereabouts::Kept => "kept",
            Whereabouts::InPlace => "in place",
            Whereabouts::Gone => "gone",
        };
        vec![
            format!("{}{suffix}", file.path.display()),
            if file.role == FileRole::Source { "source" } else { "output" }.to_owned(),
            size.map(|bytes| HumanBytes(bytes).to_string()).unwrap_or_default(),
            content.to_owned(),
        ]
    };
    Table::new(["path", "role", "size", "content"], files.iter().map(row))
}

pub(crate) fn lacks(run: &Run, lack: Lack) -> Diagnostic {
    let what = match lack {
        _ if run.status == Status::Staged => "has not started",
        Lack::Log => "has no output text",
        Lack::Series => "has no series of values",
        Lack::Diff if run.commit.is_none() => "has no git commit",
        Lack::Diff => "had no uncommitted changes",
        Lack::Files => "has no files",
    };
    Diagnostic::note(format!("run {} {what}", short(run.id)))
}
