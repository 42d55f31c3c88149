//! The limits that keep a runaway file from taking the machine's time or memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const MIB: usize = 1 << 20;

pub(crate) const FILE_BYTES: usize = 64 * MIB;
pub(crate) const TASKS: usize = 1_000_000;
pub(crate) const NESTING: usize = 64;
/// serde_yaml holds all that it reads at once, at up to 250 bytes a node.
pub(crate) const NODES_AT_ONCE: usize = 3_000_000;
pub(crate) const PATH_BYTES: usize = 4096;
pub(crate) const PATHS: usize = 8_000_000;
pub(crate) const INCLUDED_FILES: usize = 10_000;
/// What the braces of one glob may come to.
pub(crate) const ALTERNATIVES: usize = 1024;

pub(crate) const TEMPLATE_BYTES: usize = 32 * MIB;
pub(crate) const TEMPLATE_TOKENS: usize = 500_000;
/// The parser recurses once for each link in a chain of operators or of `elif`s.
pub(crate) const TEMPLATE_CHAIN: usize = 256;
/// A step is one instruction, or the handling of [`BYTES_PER_STEP`] bytes.
pub(crate) const TEMPLATE_STEPS: u64 = 8_000_000;
pub(crate) const BYTES_PER_STEP: usize = 64;

const ALIAS_NODES: usize = 1_000_000;
const INHERITED_NODES: usize = 5_000_000;
const ALIAS_BYTES: usize = 128 * MIB;
pub(crate) const WORKFLOW_BYTES: usize = 256 * MIB;
const WORKFLOW_STEPS: usize = 50_000_000;

/// A limit that was exceeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Limit {
    #[error("the file is larger than the limit of 64 MiB")]
    FileBytes,
    #[error("the workflow has more tasks than the limit of 1,000,000")]
    Tasks,
    #[error("the YAML is nested deeper than the limit of 64 levels")]
    YamlNesting,
    #[error("the document has more nodes than the limit of 3,000,000")]
    NodesAtOnce,
    #[error("aliases add more than the limit of 1,000,000 nodes, or of 100 times their document")]
    AliasNodes,
    #[error("aliases add more text than the limit of 128 MiB")]
    AliasBytes,
    #[error("the path is longer than the limit of 4096 bytes")]
    PathBytes,
    #[error("the workflow names more files and directories than the limit of 8,000,000")]
    Paths,
    #[error("includes are nested deeper than the limit of 64 levels")]
    IncludeNesting,
    #[error("the workflow includes more than the limit of 10,000 files, or of 64 MiB together")]
    Includes,
    #[error("`extends` is nested deeper than the limit of 64 levels")]
    ExtendsNesting,
    #[error("`extends` adds more than the limit of 5,000,000 nodes")]
    InheritedNodes,
    #[error("groups are nested deeper than the limit of 64 levels")]
    GroupNesting,
    #[error("the braces of the pattern make more alternatives than the limit of 1024")]
    Alternatives,
    #[error("the template is nested deeper than the limit of 64 levels")]
    TemplateNesting,
    #[error("the template chains more operators than the limit of 256")]
    TemplateChain,
    #[error("the template has more names and operators than the limit of 500,000")]
    TemplateTokens,
    #[error("the template makes more text than the limit of 32 MiB")]
    TemplateBytes,
    #[error("the template takes more steps than the limit of 8,000,000")]
    TemplateSteps,
    #[error("the paths and commands of all tasks make more text than the limit of 256 MiB")]
    WorkflowBytes,
    #[error("the templates of all tasks take more steps than the limit of 50,000,000")]
    WorkflowSteps,
}

/// What a file may still use up, over all its parts and all threads.
#[derive(Debug)]
pub(crate) struct Budget {
    pub(crate) alias_nodes: Allowance,
    pub(crate) alias_bytes: Allowance,
    pub(crate) inherited_nodes: Allowance,
    pub(crate) rendered_bytes: Allowance,
    pub(crate) steps: Allowance,
}

impl Budget {
    pub(crate) fn for_text(text: &str) -> Self {
        Self {
            alias_nodes: Allowance::new(ALIAS_NODES, Limit::AliasNodes),
            alias_bytes: Allowance::new(ALIAS_BYTES, Limit::AliasBytes),
            inherited_nodes: Allowance::new(INHERITED_NODES, Limit::InheritedNodes),
            rendered_bytes: Allowance::new(WORKFLOW_BYTES, Limit::WorkflowBytes),
            // Work in proportion to the file is not runaway.
            steps: Allowance::new(WORKFLOW_STEPS + text.len(), Limit::WorkflowSteps),
        }
    }

    /// Draws on the same allowances, and counts its own [`usage`](Self::usage).
    pub(crate) fn share(&self) -> Self {
        let [alias_nodes, alias_bytes, inherited_nodes, rendered_bytes, steps] =
            self.all().map(Allowance::share);
        Self { alias_nodes, alias_bytes, inherited_nodes, rendered_bytes, steps }
    }

    pub(crate) fn usage(&self) -> Usage {
        self.all().map(|allowance| allowance.spent_here.load(Ordering::Relaxed))
    }

    pub(crate) fn spend(&self, usage: Usage) -> Result<(), Limit> {
        self.all().into_iter().zip(usage).try_for_each(|(allowance, used)| allowance.spend(used))
    }

    fn all(&self) -> [&Allowance; 5] {
        [
            &self.alias_nodes,
            &self.alias_bytes,
            &self.inherited_nodes,
            &self.rendered_bytes,
            &self.steps,
        ]
    }
}

/// An amount for each allowance of a [`Budget`].
pub(crate) type Usage = [usize; 5];

#[derive(Debug)]
pub(crate) struct Allowance {
    /// Through all shares.
    spent: Arc<AtomicUsize>,
    spent_here: AtomicUsize,
    most: usize,
    limit: Limit,
}

impl Allowance {
    fn new(most: usize, limit: Limit) -> Self {
        Self { spent: Arc::default(), spent_here: AtomicUsize::new(0), most, limit }
    }

    fn share(&self) -> Self {
        Self { spent: Arc::clone(&self.spent), spent_here: AtomicUsize::new(0), ..*self }
    }

    /// For work that the file has asked for, and that is therefore not runaway.
    pub(crate) fn refund(&self, amount: usize) {
        let less = |spent: usize| Some(spent.saturating_sub(amount));
        let _always_some = self.spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, less);
    }

    pub(crate) fn spend(&self, amount: usize) -> Result<(), Limit> {
        self.spent_here.fetch_add(amount, Ordering::Relaxed);
        let spent = self.spent.fetch_add(amount, Ordering::Relaxed).saturating_add(amount);
        if spent > self.most { Err(self.limit) } else { Ok(()) }
    }
}
