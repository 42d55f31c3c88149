//! `flo gc`

use flo_state::{Area, Garbage};

use super::{Context, Outcome};
use crate::problem::SUCCESS;
use crate::words;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Only show what would go
    #[arg(short = 'n', long)]
    dry_run: bool,
}

pub(super) fn gc(context: &Context<'_>, arguments: &Args) -> Outcome {
    let root = context.root_of_internals()?;
    let (root, old_trash) = if arguments.dry_run {
        (&root, Area::Trash.bins(&root)?)
    } else {
        // Neither a trial's results nor the real ones are garbage, so a trial goes on.
        let lock = context.lock(&root, "gc")?;
        let old_trash = Area::Trash.bins(&root)?;
        (context.take_over(root, lock)?.root(), old_trash)
    };
    let mut sizes = Vec::new();
    for garbage in Garbage::find(root, old_trash)? {
        let size = garbage.size(root);
        context.terminal.say(&words::garbage(&garbage.path(), size));
        if !arguments.dry_run {
            garbage.remove(root)?;
        }
        sizes.push(size);
    }
    context.terminal.say(&words::freed(sizes.into_iter().sum(), arguments.dry_run));
    Ok(SUCCESS)
}
