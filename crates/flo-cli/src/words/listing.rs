//! Words for `flo list`.

use flo_engine::Project;
use flo_spec::{Fact, Param, PathId, Profile, Role, Rule, TaskId, Workflow};
use indicatif::HumanBytes;

use super::progress::command;
use super::quantity::{count, duration, first_few};
use super::style::{ASIDE, COMMAND, printable};

/// An id that is longer does not push the others' descriptions to the right.
const WIDEST_COLUMN: usize = 40;

/// A line for each task as it is written: all instances of a `foreach` share one.
pub(crate) fn overview(workflow: &Workflow) -> Vec<String> {
    let tasks: Vec<_> = workflow.task_ids().collect();
    let families = tasks.chunk_by(|&a, &b| workflow[a].origin == workflow[b].origin);
    let mut lines = columns(&families.map(|family| row(workflow, family)).collect::<Vec<_>>());
    if !workflow.profiles.is_empty() {
        lines.push(format!("\n{ASIDE}Profiles{ASIDE:#}"));
        lines.extend(columns(&workflow.profiles.iter().map(profile).collect::<Vec<_>>()));
    }
    lines
}

fn profile(profile: &Profile) -> (String, String) {
    let paths = profile.paths.iter().map(|it| format!("{} for {}", it.substitute, it.original));
    let changes = paths.chain(profile.params.iter().map(|it| format!("{}={}", it.key, it.value)));
    let changes =
        first_few(changes.collect::<Vec<_>>().iter().map(|it| printable(it).into_owned()));
    (printable(&profile.name).into_owned(), described(profile.description.as_deref(), &changes))
}

/// `lr=0.1`, and what it is for and takes.
fn param(param: &Param) -> String {
    let title =
        param.value.as_ref().map_or(param.name.clone(), |it| format!("{}={it}", param.name));
    let others = param.allows_other && !param.choices.is_empty();
    let remarks = [
        param.is_required.then(|| "required".to_owned()),
        param.expected(),
        others.then(|| format!("such as `{}`", param.choices.join("`, `"))),
        (!param.affects_output).then(|| "causes no rerun".to_owned()),
        (!param.is_own).then(|| "of the workflow".to_owned()),
    ];
    let remark = remarks.into_iter().flatten().collect::<Vec<_>>().join("; ");
    let description = param.description.as_deref().and_then(|text| text.lines().next());
    let remark = (!remark.is_empty()).then(|| format!("({remark})"));
    [Some(&*title), description, remark.as_deref()]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("  ")
}

fn rule(Rule { name, pattern, .. }: &Rule) -> String {
    name.as_ref().map_or(pattern.clone(), |name| format!("{name}: {pattern}"))
}

fn columns(rows: &[(String, String)]) -> Vec<String> {
    let widths = rows.iter().map(|(title, _)| title.chars().count());
    let width = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or_default();
    let line = |(title, rest): &(String, String)| match rest.is_empty() {
        true => format!("{COMMAND}{title}{COMMAND:#}"),
        false => format!("{COMMAND}{title:width$}{COMMAND:#}  {rest}"),
    };
    rows.iter().map(line).collect()
}

fn row(workflow: &Workflow, family: &[TaskId]) -> (String, String) {
    let (first, settings) = (&workflow[family[0]], workflow.settings(family[0]));
    let instances = family.iter().filter(|&&task| workflow[task].item.is_some()).count();
    let remark = match first.links.role {
        Role::Expansion { has_instances: false, .. } => "no items yet".to_owned(),
        _ if instances > 0 => count(instances, "task"),
        Role::Group => "a group".to_owned(),
        _ if settings.name.as_ref().is_some_and(|name| *name != first.id) => {
            printable(&first.id).into_owned()
        }
        _ => String::new(),
    };
    let title = printable(settings.name.as_ref().unwrap_or(&first.id)).into_owned();
    (title, described(settings.description.as_deref(), &remark))
}

fn described(description: Option<&str>, remark: &str) -> String {
    let remark = (!remark.is_empty()).then(|| format!("{ASIDE}({remark}){ASIDE:#}"));
    let description = description.and_then(|text| text.lines().next());
    let parts = description.map(|it| printable(it).into_owned()).into_iter().chain(remark);
    parts.collect::<Vec<_>>().join(" ")
}

/// All that is in force for one task.
pub(crate) fn details(project: &Project, task: TaskId) -> String {
    let workflow = project.workflow();
    let (definition, settings) = (&workflow[task], project.preview(task).settings);
    let paths = |paths: &[PathId]| {
        paths.iter().map(|&it| workflow.paths[it].to_owned()).collect::<Vec<_>>()
    };
    let facts = definition.links.facts.iter().filter(|(fact, _)| !matches!(fact, Fact::Image(_)));
    let facts = facts.map(|(fact, _)| fact.spelling(workflow));
    let resources = &settings.resources;
    let unless = |is_usual: bool, text: String| Vec::from_iter((!is_usual).then_some(text));
    let fields = [
        ("name", Vec::from_iter(settings.name.clone())),
        (
            "description",
            settings.description.iter().flat_map(|it| it.lines()).map(Into::into).collect(),
        ),
        ("item", Vec::from_iter(definition.item.as_deref().map(Into::into))),
        ("creates", paths(&definition.outputs)),
        ("updates", paths(&definition.links.updates)),
        ("depends", paths(&definition.inputs).into_iter().chain(facts).collect()),
        ("params", settings.tuning.params.iter().map(param).collect()),
        ("shell", unless(settings.shell.0.is_empty(), settings.shell.0.join(" "))),
        ("env", settings.env.iter().map(|(name, value)| format!("{name}={value}")).collect()),
        ("cpus", unless(resources.cpus == 1, resources.cpus.to_string())),
        ("memory", unless(resources.memory == 0, HumanBytes(resources.memory).to_string())),
        ("gpus", unless(resources.gpus == 0, resources.gpus.to_string())),
        ("container", Vec::from_iter(settings.container.as_ref().map(ToString::to_string))),
        (
            "executor",
            Vec::from_iter(
                resources.executor.filter(|_| settings.download.is_none()).map(|it| it.to_string()),
            ),
        ),
        ("slurm", settings.slurm.clone()),
        ("lock", resources.locks.clone()),
        ("retries", unless(settings.retries == 0, settings.retries.to_string())),
        ("timeout", Vec::from_iter(settings.timeout.map(duration))),
        ("always", unless(!settings.always, "true".into())),
        ("keep", unless(!settings.keep, "true".into())),
        ("cache", unless(!settings.cache, "true".into())),
        ("ignore", settings.ignore.clone()),
        (
            "capture",
            (unless(settings.capture.takes_plain_lines, "false".into()).into_iter())
                .chain(settings.capture.rules.iter().map(rule))
                .collect(),
        ),
        (
            "values",
            project
                .values(task)
                .into_iter()
                .flatten()
                .map(|(name, it)| format!("{name}: {it}"))
                .collect(),
        ),
    ];
    let mut lines = vec![format!("{COMMAND}{}{COMMAND:#}", printable(&definition.id))];
    for (key, values) in fields {
        let keys = std::iter::once(key).chain(std::iter::repeat(""));
        lines.extend(
            keys.zip(values)
                .map(|(key, it)| format!("  {ASIDE}{key:11}{ASIDE:#}  {}", printable(&it))),
        );
    }
    lines.extend(project.actions(task, true).iter().map(|action| command(action)));
    lines.join("\n")
}
