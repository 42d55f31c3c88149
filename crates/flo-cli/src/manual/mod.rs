//! The manual page: what `--help` says of each command, between an introduction and a reference.
//!
//! clap_mangen makes a page for each command. flo takes their lists of options, and makes one page.

use std::io::{self, Write};

use clap::{Arg, ArgAction, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};
use foldhash::HashMap;
use indexmap::IndexSet;

use crate::args::Arguments;

pub(crate) fn write(out: &mut dyn Write) -> io::Result<()> {
    let mut flo = Arguments::command().disable_help_subcommand(true);
    flo.build();
    let (source, about) = (flo.render_version(), about(&flo));
    Roff::new()
        // It has no date, so that each build of a version gives the same page.
        .control("TH", ["FLO", "1", "\"\"", source.trim(), "User Commands"])
        .control("SH", ["NAME"])
        .text([roman(format!("flo - {about}"))])
        .to_writer(out)?;
    out.write_all(include_bytes!("introduction.roff"))?;
    writeln!(out, ".SH OPTIONS\n{}.SH COMMANDS", options(&flo, |_| true)?)?;
    Commands { out, groups: HashMap::default() }.write_all_below(&flo)?;
    out.write_all(include_bytes!("reference.roff"))
}

struct Commands<'a> {
    out: &'a mut dyn Write,
    /// For the text of each group of options with a heading, the first command that had it.
    groups: HashMap<String, String>,
}

impl Commands<'_> {
    fn write_all_below(&mut self, parent: &Command) -> io::Result<()> {
        for command in parent.get_subcommands().filter(|it| !it.is_hide_set()) {
            self.write(command)?;
            self.write_all_below(command)?;
        }
        Ok(())
    }

    fn write(&mut self, command: &Command) -> io::Result<()> {
        let name = command.get_bin_name().unwrap_or_default();
        let usage = command.clone().render_usage().to_string();
        let operands = usage.split_once(name).map_or("", |(_, rest)| rest);
        self.put(
            Roff::new()
                .control("SS", [name])
                .text([bold(name), roman(operands)])
                .control("PP", [])
                .text([roman(about(command))]),
        )?;

        let own = |heading| move |it: &Arg| is_own(it) && it.get_help_heading() == heading;
        self.out.write_all(options(command, own(None))?.as_bytes())?;
        let headings = command.get_arguments().filter(|it| is_own(it));
        for heading in headings.filter_map(Arg::get_help_heading).collect::<IndexSet<_>>() {
            let group = options(command, own(Some(heading)))?;
            let first = self.groups.entry(group.clone()).or_insert_with(|| name.into()).clone();
            let mut title = Roff::new();
            title.control("PP", []);
            if first == name {
                self.put(title.text([italic(heading), roman(":")]))?;
                self.out.write_all(group.as_bytes())?;
            } else {
                self.put(title.text([
                    italic(heading),
                    roman(": as for "),
                    bold(first),
                    roman("."),
                ]))?;
            }
        }
        Ok(())
    }

    fn put(&mut self, roff: &Roff) -> io::Result<()> {
        self.out.write_all(without_preamble(&roff.render()).as_bytes())
    }
}

fn about(command: &Command) -> String {
    command.get_about().map(ToString::to_string).unwrap_or_default()
}

/// Those that every command takes stand once, at the top.
fn is_own(argument: &Arg) -> bool {
    !(argument.is_hide_set()
        || argument.is_global_set()
        || matches!(argument.get_action(), ArgAction::Help))
}

/// The list of those that are `wanted`, without a heading.
fn options(command: &Command, wanted: impl Fn(&Arg) -> bool) -> io::Result<String> {
    let narrowed = command.clone().mut_args(|it| {
        let is_hidden = it.is_hide_set() || !wanted(&it);
        it.hide(is_hidden).help_heading(None)
    });
    let mut section = Vec::new();
    Man::new(narrowed).render_options_section(&mut section)?;
    Ok(without_preamble(&String::from_utf8_lossy(&section)).replacen(".SH OPTIONS\n", "", 1))
}

/// Each piece starts with the same definitions, which a page needs once.
fn without_preamble(piece: &str) -> &str {
    piece.strip_prefix(&Roff::new().render()).unwrap_or(piece)
}
