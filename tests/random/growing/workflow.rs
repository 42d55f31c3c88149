//! A random list of rules, and which of them needs which.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::rule::{File, Glob, INBOX, Items, Rule, RuleIndex};

#[derive(Clone)]
pub(super) struct Workflow {
    pub(super) rules: Vec<Rule>,
    /// The order in `flo.yaml`.
    pub(super) file_order: Vec<RuleIndex>,
    /// The fixed order. It lines up the members of a chain.
    pub(super) order: Vec<RuleIndex>,
    /// Whether each command asks for the profile, so that no run in a trial is real work.
    pub(super) heeds_profile: bool,
}

impl Workflow {
    pub(super) fn random(rng: &mut Rng) -> Self {
        let mut rules = Vec::new();
        for _ in 0..rng.usize(4..=8) {
            rules.push(Rule::random(rng, &rules));
        }
        let mut file_order: Vec<_> = (0..rules.len()).collect();
        rng.shuffle(&mut file_order);
        let mut order = file_order.clone();
        let workflow = Self { rules, file_order, order: Vec::new(), heeds_profile: false };
        order.sort_by_key(|&rule| workflow.depth(rule));
        Self { order, ..workflow }
    }

    pub(super) fn path(&self, file: File) -> String {
        self.rules[file.rule].outputs("").swap_remove(file.place)
    }

    pub(super) fn directory(&self, Glob(rule): Glob) -> String {
        rule.map_or(INBOX.into(), |rule| self.rules[rule].directory())
    }

    /// `rule` and all that it needs, however indirectly.
    pub(super) fn needed_for(&self, rule: RuleIndex) -> BTreeSet<RuleIndex> {
        let shares_chain = |other: &RuleIndex| {
            self.rules[*other].updates.iter().any(|file| self.rules[rule].updates.contains(file))
        };
        let before = self.order.iter().copied().take_while(|&it| it != rule).filter(shares_chain);
        let needs = self.makers(rule).chain(before);
        needs.flat_map(|it| self.needed_for(it)).chain([rule]).collect()
    }

    /// The rules that make what this one uses, or update what it reads.
    fn makers(&self, index: RuleIndex) -> impl Iterator<Item = RuleIndex> {
        let rule = &self.rules[index];
        let updaters =
            (0..index).filter(|&it| self.rules[it].updates.iter().any(|&file| rule.reads(file)));
        (rule.reads.iter().filter_map(|input| input.maker()))
            .chain(rule.foreach.and_then(Items::maker))
            .chain(rule.updates.iter().map(|file| file.rule))
            .chain(updaters)
    }

    fn depth(&self, rule: RuleIndex) -> usize {
        self.makers(rule).map(|it| self.depth(it) + 1).max().unwrap_or(0)
    }
}
