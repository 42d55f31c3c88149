//! `flo gc`

use flo_engine::IMAGE_ARCHIVES;
use flo_runs::{History, cap_of};
use flo_state::{Area, Garbage, Root, Size};

use super::{Context, Outcome};
use crate::problem::{Problem, SUCCESS};
use crate::words;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Only show what would go
    #[arg(short = 'n', long)]
    dry_run: bool,

    /// Shrink the store of old outputs to SIZE, such as 2G or 0 [default: `store_size`, else 10 GiB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    store_size: Option<u64>,
}

impl Args {
    /// A dry run is there for nothing but its words.
    fn tell(&self, context: &Context<'_>, text: &str) {
        if self.dry_run { context.terminal.insist(text) } else { context.terminal.say(text) }
    }
}

pub(super) fn gc(context: &Context<'_>, arguments: &Args) -> Outcome {
    let root = context.root_of_internals()?;
    let (root, old_trash) = if arguments.dry_run {
        (&root, Area::Trash.bins(&root)?)
    } else {
        // Neither a trial's results nor the real ones are garbage, so a trial goes on.
        let lock = context.lock(&root, "gc")?;
        let old_trash = Area::Trash.bins(&root)?;
        let writer = context.take_over(root, lock)?;
        context.collect_jobs(writer)?;
        (writer.root(), old_trash)
    };
    let mut sizes = Vec::new();
    let images = root.stat(IMAGE_ARCHIVES)?.map(|_| Garbage::Draft(IMAGE_ARCHIVES.into()));
    for garbage in Garbage::find(root, old_trash)?.into_iter().chain(images) {
        let size = garbage.size(root);
        arguments.tell(context, &words::garbage(&garbage.path(), size));
        if !arguments.dry_run {
            garbage.remove(root)?;
        }
        sizes.push(size);
    }
    let shrunk = shrink_store(context, root, arguments);
    sizes.extend(shrunk.as_ref().ok());
    arguments.tell(context, &words::freed(sizes.into_iter().sum(), arguments.dry_run));
    shrunk.map(|_| SUCCESS)
}

fn shrink_store(context: &Context<'_>, root: &Root, arguments: &Args) -> Result<Size, Problem> {
    let history = History::open(root, context.terminal.meter())?;
    // Without the workflow nobody knows the cap, which may be far above the usual one.
    let cap = arguments.store_size.or_else(|| Some(cap_of(context.glance().ok()?.workflow())));
    let holdings = history.holdings(cap.unwrap_or(u64::MAX))?;
    let own_size = history.own_size();
    if own_size > 0 || holdings.total().files > 0 {
        arguments.tell(context, &words::history::holdings(&holdings, cap, own_size));
    }
    Ok(if arguments.dry_run { holdings.doomed() } else { history.free(&holdings)? })
}

fn size(text: &str) -> Result<u64, &'static str> {
    flo_spec::parse_size(text).ok_or("expected a size, such as 500M, 2G or 0")
}
