//! Words for `flo package` and `flo replay`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use flo_archive::package::{Comparison, Description, Draft};
use flo_engine::{Hook, Project};
use flo_spec::{Fact, Role, TaskId};
use indicatif::HumanBytes;

use super::quantity::{count, first_few, size};
use super::style::{ASIDE, FAILED, WILL_RUN, printable, printable_lines, quoted, quoted_path};
use super::{Diagnostic, command, hook};
use crate::commands::Hitch;

pub(crate) const QUESTION: &str = "\nRun these commands?";

pub(crate) fn written(
    Draft { description, inventory, .. }: &Draft<'_>,
    path: &Path,
    bytes: u64,
) -> String {
    let Description { invocation, images, outputs, .. } = description;
    let images = if images.is_empty() {
        String::new()
    } else {
        format!(", {}", count(images.len(), "image"))
    };
    let profile = invocation.profile.iter().map(|it| format!("--profile {it}"));
    let local = invocation.local.then(|| "--local".to_owned());
    let words =
        (!invocation.words.is_empty()).then(|| format!("-- {}", invocation.words.join(" ")));
    let words = ["flo run".to_owned()]
        .into_iter()
        .chain(invocation.arguments())
        .chain(profile)
        .chain(local)
        .chain(words);
    format!(
        "Packaged {}{images} and the hashes of {} from {} as {} ({})",
        size(inventory.size()),
        count(outputs.len(), "output"),
        quoted(&words.collect::<Vec<_>>().join(" ")),
        quoted_path(path),
        HumanBytes(bytes),
    )
}

pub(crate) fn built(tag: &str) -> String {
    format!("Built the image {}, which runs the workflow in /project", quoted(tag))
}

/// All that a replay would execute.
pub(crate) fn commands(project: &Project, tasks: &[TaskId], description: &Description) -> String {
    let (workflow, downloads) = (project.workflow(), BTreeSet::from_iter(&description.downloads));
    let hooks =
        |which, codes: &[String]| codes.iter().map(|code| hook(which, code)).collect::<Vec<_>>();
    let mut lines = hooks(Hook::Before, &workflow.hooks.before);
    let due = tasks
        .iter()
        .filter(|&&it| workflow[it].does_work() || !workflow[it].links.facts.is_empty());
    for &task in due {
        let id = &workflow[task].id;
        let remark = if downloads.contains(id) { " (its output is in the package)" } else { "" };
        lines.push(format!("\n{WILL_RUN}{}{WILL_RUN:#}{remark}", printable(id)));
        lines.extend(
            circumstances(project, task)
                .iter()
                .map(|it| format!("{ASIDE}{}{ASIDE:#}", printable(it))),
        );
        lines.extend(project.actions(task, true).iter().map(|action| command(action)));
    }
    lines.extend(hooks(Hook::After, &workflow.hooks.after));

    let may_grow = |&task: &TaskId| {
        let links = &workflow[task].links;
        links.fault.is_some()
            || matches!(links.role, Role::Expansion { .. }) && project.needs_a_task(task)
    };
    if tasks.iter().any(may_grow) {
        lines.push(format!("\n{ASIDE}Further tasks depend on what these make, so here is the whole workflow.{ASIDE:#}"));
        let main = (&*project.file().location().name, project.file().bytes());
        for (name, bytes) in
            [main].into_iter().chain(workflow.included.iter().map(|it| (&*it.path, &*it.bytes)))
        {
            let text = printable_lines(&String::from_utf8_lossy(bytes));
            lines.push(format!("\n{WILL_RUN}{}{WILL_RUN:#}\n{text}", printable(name)));
        }
    }
    lines.join("\n").trim_start().to_owned()
}

/// What else of a task can run code, or decides what its commands mean.
fn circumstances(project: &Project, task: TaskId) -> Vec<String> {
    let (workflow, settings) = (project.workflow(), project.preview(task).settings);
    let facts = workflow[task].links.facts.iter().filter_map(|(fact, _)| match fact {
        Fact::Probe(command) => Some(format!("probe: {command}")),
        Fact::Tool(tool) => Some(format!("tool: {}", tool.call.join(" "))),
        _ => None,
    });
    let container = project.image(task).map(|image| format!("container: {image}"));
    let shell =
        (!settings.shell.0.is_empty()).then(|| format!("shell: {}", settings.shell.0.join(" ")));
    let env = settings.env.iter().map(|(name, value)| format!("env: {name}={value}"));
    container.into_iter().chain(shell).chain(env).chain(facts).collect()
}

/// Such a task would use the author's files, and not those of the replay.
pub(crate) fn tied_to_place(project: &Project, tasks: &[TaskId]) -> Option<Diagnostic> {
    let place = format!("{}/", project.root().path().display());
    let is_tied = |&&task: &&TaskId| {
        let (workflow, has_place) = (project.workflow(), |text: &String| text.contains(&place));
        let values = workflow.settings(task).env.iter().map(|(_, value)| value);
        project.actions(task, true).iter().chain(values).chain([&workflow[task].id]).any(has_place)
    };
    let ids: Vec<_> =
        tasks.iter().filter(is_tied).map(|&it| quoted(&project.workflow()[it].id)).collect();
    let warning = format!(
        "these tasks name the project's own directory, which a replay does not have: {}",
        first_few(ids.iter().cloned())
    );
    (!ids.is_empty())
        .then(|| Diagnostic::warning(warning).help("use relative paths, or `$FLO_ROOT`".to_owned()))
}

/// What a replay needs from whoever runs it.
pub(crate) fn lacking(
    project: &Project,
    tasks: &[TaskId],
    description: &Description,
) -> Vec<Diagnostic> {
    let facts = tasks.iter().flat_map(|&task| &project.workflow()[task].links.facts);
    let variables = facts.filter_map(|(fact, _)| match fact {
        Fact::Variable(name) => Some(quoted(name)),
        _ => None,
    });
    let files = description.left_out.iter().filter(|path| !project.root().join(path).exists());
    let workflow = project.workflow();
    let inputs =
        tasks.iter().flat_map(|&task| &workflow[task].inputs).map(|&it| &workflow.paths[it]);
    let outside = inputs.filter(|path| path.starts_with('/') || path.starts_with("../"));
    let lists = [
        (outside.map(quoted).collect(), "the tasks read files outside this directory"),
        (
            BTreeSet::from_iter(files.map(|path| quoted(path))),
            "the package lacks files that its tasks read",
        ),
        (BTreeSet::from_iter(variables), "the tasks take variables from your environment"),
    ];
    let lists = lists.into_iter().filter(|(names, _)| !names.is_empty());
    lists
        .map(|(names, what)| {
            Diagnostic::warning(format!("{what}: {}", Vec::from_iter(names).join(", ")))
        })
        .collect()
}

pub(crate) fn verdict(comparisons: &BTreeMap<String, Comparison>) -> String {
    let lines = comparisons.iter().map(|(path, comparison)| {
        let (style, word, detail) = match comparison {
            Comparison::Same => (WILL_RUN, "same", String::new()),
            Comparison::Different(files) if files.is_empty() => {
                (FAILED, "different", String::new())
            }
            Comparison::Different(files) => (
                FAILED,
                "different",
                format!(" (in {})", first_few(files.iter().map(|it| quoted(it)))),
            ),
            Comparison::Missing => (FAILED, "missing", String::new()),
            Comparison::New => (FAILED, "new", String::new()),
        };
        format!("{style}{word:9}{style:#}  {}{detail}\n", printable(path))
    });
    let same = comparisons.values().filter(|it| **it == Comparison::Same).count();
    let all = count(comparisons.len(), "output");
    format!(
        "\n{}\n{same} of {all} came out bit for bit as in the package",
        lines.collect::<String>()
    )
}

pub(crate) fn hitch(hitch: &Hitch) -> Diagnostic {
    let listed = |names: &[String]| first_few(names.iter().map(|name| quoted(name)));
    let (headline, help) = match hitch {
        Hitch::Image(image, fault) => return super::images::lacks_image("the package", image, fault),
        Hitch::OutOfSync(ids) => (
            format!("cannot package what is out of sync: {}", listed(ids)),
            "a package has the hashes of the results, so `flo run` comes first; `flo status` tells why".to_owned(),
        ),
        Hitch::SeveralBases(images) => (
            format!("`--tag` builds one image, and the tasks run in several: {}", listed(images)),
            "give `--base` an image that has the programs of all tasks".to_owned(),
        ),
        Hitch::NotAgreed(directory) => (
            "nothing was run, since you have not agreed".to_owned(),
            format!("the files are in {} to look at; the same command with `--yes` goes on", quoted_path(directory)),
        ),
    };
    Diagnostic::error(headline).help(help)
}
