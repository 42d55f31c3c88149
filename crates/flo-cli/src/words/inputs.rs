//! Words for an input that is not to be had.

use std::fs;

use flo_engine::{Mishap, MissingInput, Supplier};
use flo_spec::{Excerpt, Fact, Key, TaskId};

use super::style::quoted;
use super::troubles::exit_in_words;
use super::{Diagnostic, Troubles, near_miss};

impl Troubles<'_> {
    pub(super) fn missing_input(&self, missing: &MissingInput) -> Diagnostic {
        let (headline, excerpt) = self.missing(missing);
        let near_miss = || excerpt.as_ref().and_then(|_| self.near_miss(missing));
        let help = match missing.supplier {
            Supplier::Unselected(task) => {
                format!("the task {} creates it, and is not part of this run", self.id(task))
            }
            Supplier::Task(task) => near_miss()
                .unwrap_or_else(|| format!("the task {} did not write it", self.id(task))),
            Supplier::User => near_miss().unwrap_or_else(|| self.usual_help(missing).to_owned()),
        };
        Diagnostic::error(headline).at(excerpt).help(help)
    }

    pub(super) fn missing_for_now(&self, missing: &MissingInput) -> Diagnostic {
        let (headline, excerpt) = self.missing(missing);
        let near_miss = excerpt.as_ref().and_then(|_| self.near_miss(missing));
        let going_on = "going on, since a task before it may write that file on the side";
        Diagnostic::warning(headline).at(excerpt).help(match near_miss {
            Some(near_miss) => format!("{going_on}; or {near_miss}"),
            None => going_on.to_owned(),
        })
    }

    pub(super) fn fact(&self, task: TaskId, fact: usize, mishap: &Mishap) -> Diagnostic {
        let (id, (fact, field)) = (self.id(task), &self.workflow[task].links.facts[fact]);
        let (what, expected) = match fact {
            Fact::Tool(tool) => {
                (format!("the tool {}", quoted(&tool.call[0])), tool.expected.as_deref())
            }
            _ => ("a probe".to_owned(), None),
        };
        let has_digit = |line: &&str| line.contains(|it: char| it.is_ascii_digit());
        let (how, help) = match mishap {
            Mishap::NoSuchProgram => {
                ("is not installed".into(), "install it, or add its directory to the PATH".into())
            }
            Mishap::History(lack) => return self.run_input(task, (fact, *field), lack),
            Mishap::Image(fault) => {
                let image = self.workflow.settings(task).container.iter().map(ToString::to_string);
                let lack = super::images::lacks_image(&id, &image.collect::<String>(), fault);
                return lack.at(self.excerpt(task, *field));
            }
            Mishap::NotStarted(cause) => {
                (format!("cannot be started: {cause}"), "try it by hand".to_owned())
            }
            Mishap::Unfit(answer) => (
                format!("does not match {}", quoted(expected.unwrap_or_default())),
                format!(
                    "it answered {}",
                    first_line(answer.lines().filter(has_digit).chain(answer.lines()))
                        .unwrap_or("nothing".into())
                ),
            ),
            Mishap::Failed(exit, complaint) => {
                let (how, help) = exit_in_words(*exit);
                let said =
                    first_line(complaint.lines().rev()).map(|line| format!("it said {line}"));
                (
                    how,
                    said.unwrap_or_else(|| {
                        help.unwrap_or("try it by hand, in the directory of the workflow file")
                            .into()
                    }),
                )
            }
        };
        Diagnostic::error(format!("{id} depends on {what}, which {how}"))
            .at(self.excerpt(task, *field))
            .help(help)
    }

    fn missing(&self, missing: &MissingInput) -> (String, Option<Excerpt>) {
        let (id, path) = (self.id(missing.task), quoted(self.path(missing)));
        let field = self.workflow[missing.task].field_of_input(missing.input);
        let needs = if field.key == Key::Depends { "depends on" } else { "takes its items from" };
        let fault = if self.is_pattern(missing) { "matches nothing" } else { "does not exist" };
        (format!("{id} {needs} {path}, which {fault}"), self.excerpt(missing.task, field))
    }

    fn usual_help(&self, missing: &MissingInput) -> &'static str {
        match self.workflow[missing.task].field_of_input(missing.input).key {
            _ if !self.is_pattern(missing) => {
                "no task creates it; paths are relative to the workflow file"
            }
            _ if !self.workflow.orphans.is_empty() => {
                "no pattern matches the orphans that `flo status` lists"
            }
            Key::Depends => {
                "a pattern matches files, or with a `/` at its end directories; \
                 `{path: PATTERN, optional: true}` may match nothing"
            }
            _ => "a pattern matches files, or with a `/` at its end directories",
        }
    }

    fn near_miss(&self, missing: &MissingInput) -> Option<String> {
        let (root, path) = (&self.file.location().root, self.path(missing));
        if path.contains(char::REPLACEMENT_CHARACTER) {
            return Some("the name of the file is not UTF-8; rename it, or `ignore` it".to_owned());
        }
        if let Ok(target) = fs::read_link(root.join(path)) {
            return Some(format!("it is a link to {}", quoted(&target.to_string_lossy())));
        }
        let meant = match self.is_pattern(missing) {
            true => {
                near_miss::instance(self.workflow, path).or_else(|| near_miss::pattern(root, path))
            }
            false => near_miss::path(root, self.workflow, path),
        };
        meant.map(|meant| format!("did you mean {}?", quoted(&meant)))
    }

    fn is_pattern(&self, missing: &MissingInput) -> bool {
        self.workflow[missing.task].links.unmatched.contains(&missing.input)
    }

    fn path(&self, missing: &MissingInput) -> &str {
        &self.workflow.paths[self.workflow[missing.task].inputs[missing.input]]
    }
}

fn first_line<'a>(mut lines: impl Iterator<Item = &'a str>) -> Option<String> {
    let line = lines.find(|line| !line.trim().is_empty())?.trim();
    Some(quoted(&line[..line.floor_char_boundary(200)]))
}
