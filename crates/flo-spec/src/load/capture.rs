//! Reads `capture`.

use crate::capture::{self, Rule};
use crate::error::Fault;
use crate::grammar::sections;
use crate::problem::Problem;
use crate::template::boolean;
use crate::yaml::Node;
use crate::{Capture, Key};

impl Node<'_> {
    pub(super) fn capture(&self) -> Result<Capture, Fault> {
        if let Some(is_on) = self.text().and_then(boolean) {
            return Ok(Capture { takes_plain_lines: is_on, ..Capture::USUAL });
        }
        let items = self.items().iter();
        let rules = items.flat_map(|item| match item.is_mapping() && item.get("match").is_none() {
            true => item.entries().iter().map(|it| rule(Some(&it.key), &it.value)).collect(),
            false => vec![rule(None, item)],
        });
        Ok(Capture { rules: rules.collect::<Result<_, _>>()?, ..Capture::USUAL })
    }
}

fn rule(name: Option<&Node<'_>>, node: &Node<'_>) -> Result<Rule, Fault> {
    const EXPECTED: &str = "`false`, a mapping from names to patterns, or a list of patterns";
    node.check_keys(&sections::RULE)?;
    let pattern = node.get("match").unwrap_or(node);
    let text = pattern.text().filter(|text| !pattern.is_null() && !text.is_empty());
    let rule = Rule {
        name: name.and_then(Node::text).map(str::to_owned),
        pattern: text
            .ok_or_else(|| pattern.bad_setting(Key::Capture, EXPECTED))?
            .trim_end_matches('\n')
            .to_owned(),
        takes_all: node.option("all")?,
        stops: node.option("stop")?,
    };
    if rule.pattern.contains('\n') {
        let reason = "it has a line break, and lines are matched one by one".to_owned();
        return Err(
            pattern.fault(Problem::BadPattern { pattern: rule.pattern.as_str().into(), reason })
        );
    }
    capture::compile(&rule).map_err(|problem| pattern.fault(problem))?;
    Ok(rule)
}
