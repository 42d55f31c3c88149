//! Words for `flo runs lineage`.

use flo_runs::{Generation, Ingredient, Provenance, Run};

use super::{assignments, local_time, short, title};
use crate::words::style::{COMMAND, quoted};
use crate::words::{Diagnostic, printable};

/// A paragraph for each run. A tree would repeat the runs that have fed several.
pub(crate) fn lineage(generations: &[Generation]) -> String {
    let mut text = String::new();
    for Generation { run, ingredients } in generations {
        let facts = format!("{}  {}", local_time(run.started), assignments(&run.params));
        text += &format!("{COMMAND}{}{COMMAND:#}  {}\n", title(run), printable(facts.trim_end()));
        text.extend(ingredients.iter().map(|it| format!("  {}\n", ingredient(it))));
    }
    text
}

fn ingredient(Ingredient { name, provenance }: &Ingredient) -> String {
    let origin = match provenance {
        Provenance::Run(run) => format!("from {}", title(run)),
        Provenance::UnknownRun(id) => format!("from {}, which is not in the history", short(*id)),
        Provenance::Source { is_copied: true } => "is a source".to_owned(),
        Provenance::Source { is_copied: false } => "is an input, with no copy".to_owned(),
        Provenance::Forgotten => "is named by the command alone".to_owned(),
        Provenance::Fact => "was looked up".to_owned(),
    };
    format!("{} {origin}", printable(name.as_deref().unwrap_or("a result")))
}

pub(crate) fn edited_since(path: &str, run: &Run) -> Diagnostic {
    Diagnostic::warning(format!("{} is no longer as run {} left it", quoted(path), short(run.id)))
}
