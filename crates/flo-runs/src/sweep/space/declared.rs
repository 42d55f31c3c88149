//! What the workflow's params say about how a sweep's values are meant.

use flo_spec::{Assignment, Param, ParamType, Workflow};

use crate::sweep::Mistake;

const FAILED_FORMULAS: [&str; 7] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
/// They mark thousands, and nothing else.
const THIN_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];

#[derive(Debug, Default)]
pub(super) struct Declared<'a> {
    params: Vec<&'a Param>,
}

impl<'a> Declared<'a> {
    pub(super) fn in_workflow(workflow: &'a Workflow) -> Self {
        let mut params: Vec<_> = workflow.tunings().flat_map(|tuning| &tuning.params).collect();
        // The instances of a task repeat theirs.
        let mut seen = foldhash::HashSet::default();
        params.retain(|param| seen.insert((&param.name, param.kind, &param.default)));
        Self { params }
    }

    pub(super) fn names(&self) -> Vec<&'a str> {
        self.params.iter().map(|param| &*param.name).collect()
    }

    pub(super) fn is_int(&self, key: &str) -> bool {
        self.set_by(key).any(|param| param.kind == Some(ParamType::Int))
    }

    /// A spreadsheet may have put a capital in the header.
    pub(super) fn mend_key(&self, key: &mut String) {
        if self.set_by(key).next().is_none()
            && let Some(param) = self.params.iter().find(|it| it.name.eq_ignore_ascii_case(key))
        {
            key.clone_from(&param.name);
        }
    }

    /// Spells a number of a spreadsheet as programs read it.
    pub(super) fn mend_cell(
        &self,
        Assignment { key, value }: &mut Assignment,
    ) -> Result<(), Mistake> {
        if FAILED_FORMULAS.contains(&&**value) {
            return Err(Mistake::FailedFormula(value.clone()));
        }
        let is_marked = value.contains(',') || value.contains(THIN_SPACES);
        let is_numeral = |it: char| "0123456789+-.,eE".contains(it) || THIN_SPACES.contains(&it);
        if !is_marked || !value.chars().all(is_numeral) || !self.set_by(key).any(takes_a_number) {
            return Ok(());
        }
        let may_mark_thousands = value.split_once(',').is_some_and(|(whole, fraction)| {
            let whole = whole.trim_start_matches(['+', '-']);
            let is_group = fraction.len() == 3 && fraction.bytes().all(|it| it.is_ascii_digit());
            is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
        });
        let plain = value.replace(THIN_SPACES, "").replace(',', ".");
        if may_mark_thousands || plain.parse::<f64>().is_err() {
            return Err(Mistake::DoubtfulComma(value.clone()));
        }
        *value = plain;
        Ok(())
    }

    fn set_by(&self, key: &str) -> impl Iterator<Item = &'a Param> {
        let assignment = Assignment { key: key.into(), value: String::new() };
        self.params.iter().copied().filter(move |param| assignment.sets(&param.name))
    }
}

fn takes_a_number(param: &Param) -> bool {
    match param.kind {
        Some(kind) => matches!(kind, ParamType::Int | ParamType::Float),
        None => param.default.as_deref().and_then(crate::number).is_some(),
    }
}
