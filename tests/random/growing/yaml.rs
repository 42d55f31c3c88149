//! A workflow's text as `flo.yaml`.

use super::rule::{Glob, INBOX, Input, Items, Makes, Rule, SAMPLES, SOURCES};
use super::task::DEALS;
use super::workflow::Workflow;

impl Workflow {
    pub(super) fn to_yaml(&self) -> String {
        let tasks: String = self.file_order.iter().map(|&it| self.entry(&self.rules[it])).collect();
        let paths = [INBOX, SOURCES[0]].map(|path| format!("{path}: {SAMPLES}/{path}")).join(", ");
        format!("profiles: {{small: {{paths: {{{paths}}}}}}}\ntasks:\n{tasks}")
    }

    fn entry(&self, rule: &Rule) -> String {
        let (foreach, key) = match rule.foreach {
            None => (None, ""),
            Some(Items::Glob(glob)) => (Some(self.pattern(glob)), "{{item|stem}}"),
            Some(Items::Rows(table)) => {
                (Some(format!("{{rows: {}}}", self.rules[table].outputs("")[0])), "{{item.key}}")
            }
        };
        let creates = rule.outputs(key);
        let depends: Vec<_> = rule.reads.iter().map(|&input| self.spelling(input)).collect();
        let updates: Vec<_> = rule.updates.iter().map(|&file| self.path(file)).collect();
        let list = |paths: &[String]| (!paths.is_empty()).then(|| format!("{paths:?}"));
        let tail = if self.heeds_profile { " && true $FLO_PROFILE" } else { "" };
        let keys = [
            ("foreach", foreach),
            ("creates", list(&creates)),
            ("depends", list(&depends)),
            ("updates", list(&updates)),
            ("command", Some(command(rule, &creates, &updates) + tail)),
        ];
        let lines =
            keys.into_iter().filter_map(|(key, value)| Some(format!("  {key}: {}\n", value?)));
        format!("- name: {}\n{}", rule.name, lines.collect::<String>())
    }

    fn spelling(&self, input: Input) -> String {
        match input {
            Input::Source(path) => path.into(),
            Input::File(file) => self.path(file),
            Input::Glob(glob) => self.pattern(glob),
            Input::Name(rule) => self.rules[rule].name.clone(),
        }
    }

    fn pattern(&self, glob: Glob) -> String {
        format!("{}/*.n", self.directory(glob))
    }
}

/// It can be made to fail before any write, or after the last.
fn command(rule: &Rule, creates: &[String], updates: &[String]) -> String {
    let (cell, item) = match rule.foreach {
        None => ("0", ""),
        Some(Items::Glob(_)) => ("0", "{{item}}"),
        Some(Items::Rows(_)) => ("{{item.value}}", ""),
    };
    let (salt, modulus, found) = (rule.salt, rule.modulus, updates.join(" "));
    let mut steps = vec![
        r#"ran "$FLO_TASK""#.to_owned(),
        r#"test ! -e "$OUTSIDE/failing/Early/$FLO_TASK""#.to_owned(),
        format!("n=$(mix $(({salt} + {cell})) 9973 {{{{depends}}}} {item} {found})"),
    ];
    let deal = format!("deal $((n % {DEALS}))");
    steps.extend(creates.iter().enumerate().map(|(place, path)| match rule.makes {
        Makes::Files(_) => format!("echo $((n % ({modulus} + {place}))) > {path}"),
        Makes::Store => format!("mkdir -p {path} && echo $((n % {modulus})) > {path}/0.n"),
        Makes::Table => format!("(echo key,value; {deal}) > {path}"),
        Makes::Parts => format!(
            "mkdir -p {path} && {deal} | while IFS=, read k v; do echo $v > {path}/$k.n; done"
        ),
    }));
    steps
        .extend(updates.iter().map(|it| format!("echo $((n % {modulus})) >> {}", rule.target(it))));
    steps.push(r#"test ! -e "$OUTSIDE/failing/Late/$FLO_TASK""#.to_owned());
    steps.join(" && ")
}
