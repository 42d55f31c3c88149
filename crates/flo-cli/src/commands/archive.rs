//! `flo archive`

use std::path::{Path, PathBuf};

use flo_archive::{Archive, Checked, Inventory, Watch};
use flo_exec::Signals;
use flo_state::Root;

use super::{Context, Outcome};
use crate::problem::{Problem, SUCCESS};
use crate::terminal::Terminal;
use crate::words::{self, archives};

#[derive(Debug, clap::Args)]
#[group(multiple = false)]
pub(crate) struct Args {
    /// Leave out the records and the durations
    #[arg(long)]
    exclude_internals: bool,

    /// Put the project back as this archive has it, with newer work in the trash [default: the newest]
    #[arg(long, value_name = "ARCHIVE")]
    restore: Option<Option<PathBuf>>,

    /// List the archives, oldest first
    #[arg(long)]
    list: bool,
}

pub(super) fn archive(context: &Context<'_>, arguments: &Args) -> Outcome {
    match &arguments.restore {
        Some(name) => restore(context, name.as_deref())?,
        None if arguments.list => {
            context.terminal.insist(&archives::list(&Archive::all(&context.root_of_internals()?)?));
        }
        None => write(context, !arguments.exclude_internals)?,
    }
    Ok(SUCCESS)
}

fn write(context: &Context<'_>, with_internals: bool) -> Result<(), Problem> {
    let terminal = context.terminal;
    let writer = context.writer(context.root()?, "archive")?;
    let project = context.open()?;
    project.check_no_original_waits()?;
    let inventory = Inventory::of(project)?;
    archives::left_out(&inventory, "archived").iter().for_each(|note| terminal.complain(note));
    terminal.set_verb("archived");
    let archive = inventory.write(writer, with_internals, &watch(terminal)?)?;
    terminal.say(&archives::written(&archive, inventory.size()));
    Ok(())
}

fn restore(context: &Context<'_>, name: Option<&Path>) -> Result<(), Problem> {
    let (terminal, current) = (context.terminal, &context.current_directory);
    let root = match context.root_of_internals() {
        // An archive from elsewhere makes a project of the current directory.
        Err(_) if name.is_some_and(Path::is_file) && context.config().is_none() => {
            Root::open(current)?
        }
        root => root?,
    };
    let writer = context.writer(root, "archive --restore")?;
    let archive = match name {
        Some(name) => Archive::named(writer.root(), current, name)?,
        None => Archive::newest(writer.root())?,
    };
    terminal.set_verb("checked");
    let checked = Checked::read(writer.root(), archive.clone(), watch(terminal)?)?;
    terminal.set_verb("restored");
    let restored = checked.restore(writer, |undone| {
        words::undone(undone).iter().for_each(|note| terminal.complain(note));
    })?;
    restored.trashed.iter().for_each(|shelved| terminal.complain(&words::trashed(shelved)));
    terminal.say(&archives::restored(&archive, &restored));
    Ok(())
}

/// From now on a signal has the work taken back, and does not just end flo.
pub(super) fn watch(terminal: &Terminal) -> Result<Watch, Problem> {
    let signals = Signals::watch().map_err(Problem::Signals)?;
    terminal.heed(&signals);
    Ok(Watch::new(terminal.meter(), signals))
}
