//! Words for remotes, and for the runs that go there and come from there.

use flo_runs::Holdings;
use flo_runs::remote::{Address, Flaw, Mishap, RemoteError, Setback, Transfer};
use indicatif::HumanBytes;

use super::quantity::{count, first_few, size};
use super::style::{printable, quoted};
use super::{Diagnostic, history};

/// How many bad runs get an error of their own.
const MOST_SETBACKS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Push,
    Pull,
    Export,
    Import,
}

impl Way {
    pub(crate) fn is_out(self) -> bool {
        matches!(self, Self::Push | Self::Export)
    }

    pub(crate) fn verb(self) -> &'static str {
        match self {
            Self::Push => "pushed",
            Self::Pull => "pulled",
            Self::Export => "exported",
            Self::Import => "imported",
        }
    }
}

pub(crate) fn transferred(transfer: &Transfer, way: Way, address: &Address) -> String {
    let Transfer { chosen, runs, noted, content, .. } = *transfer;
    let (verb, remote) = (way.verb(), quoted(&address.to_string()));
    let place = format!("{} {remote}", if way.is_out() { "to" } else { "from" });
    let parts = [
        (runs > 0).then(|| count(runs, "run")),
        (noted > 0).then(|| format!("the notes of {}", count(noted, "run"))),
        (content.files > 0).then(|| size(content)),
    ];
    match &parts.into_iter().flatten().collect::<Vec<_>>()[..] {
        [] if !transfer.setbacks.is_empty() => format!("Nothing was {verb} {place}"),
        [] if chosen == 0 => format!("Nothing was {verb} {place}: there is no run to choose"),
        [] if way.is_out() => format!("{remote} is up to date with {}", count(chosen, "run")),
        [] => format!("The history is up to date with {} of {remote}", count(chosen, "run")),
        parts => {
            let (initial, rest) = verb.split_at(1);
            format!("{}{rest} {place}: {}", initial.to_uppercase(), parts.join(", "))
        }
    }
}

/// What is less than a person may expect, and no fault.
pub(crate) fn shortfalls(transfer: &Transfer, way: Way) -> Vec<Diagnostic> {
    let Transfer { unfinished, incomplete, .. } = transfer;
    let unfinished = (*unfinished > 0)
        .then(|| Diagnostic::note(format!("left out {}", count(*unfinished, "unfinished run"))));
    let incomplete = (!incomplete.is_empty()).then(|| {
        let ids = first_few(incomplete.iter().map(|id| format!("{id:.8}")));
        let help = match way.is_out() {
            true => "they were edited or cleaned, or the store has dropped them",
            false => "whoever still has them can push them",
        };
        let runs = count(incomplete.len(), "run");
        Diagnostic::note(format!("some files of {runs} are neither here nor there: {ids}"))
            .help(help.to_owned())
    });
    unfinished.into_iter().chain(incomplete).collect()
}

pub(crate) fn setbacks(mut all: Vec<Setback>, address: &Address) -> Vec<Diagnostic> {
    let hidden = all.split_off(all.len().min(MOST_SETBACKS));
    let ids = first_few(hidden.iter().map(|it| format!("{:.8}", it.run)));
    let rest = (!hidden.is_empty()).then(|| Diagnostic::error(format!("likewise for {ids}")));
    all.into_iter().map(|setback| history::problem(&setback.at(address))).chain(rest).collect()
}

pub(crate) fn over_cap(holdings: &Holdings, cap: u64) -> Option<Diagnostic> {
    let (excess, cap) = (holdings.doomed(), HumanBytes(cap));
    let headline = format!("the store is over its cap of {cap}, and will drop {}", size(excess));
    let help = "before the next `flo run`, raise `store_size` or mark the runs that you need";
    (excess.files > 0).then(|| Diagnostic::warning(headline).help(help.to_owned()))
}

pub(crate) fn interrupted() -> Diagnostic {
    Diagnostic::error("interrupted")
        .help("the same command goes on with what is missing".to_owned())
}

pub(super) fn mishap(mishap: &Mishap) -> Diagnostic {
    use RemoteError::*;
    let help = match &mishap.cause {
        NotSet => Some("set `remote:` in the workflow file or `FLO_REMOTE`, or give `--remote`"),
        BadAddress(_) => Some("a remote is a directory, or `s3://BUCKET/PREFIX`"),
        NoCredentials => Some(
            "set `AWS_ACCESS_KEY_ID` and `AWS_SECRET_ACCESS_KEY`, or for the role of an EC2 \
            instance `AWS_EC2_METADATA_DISABLED=false`; flo does not read `~/.aws`",
        ),
        NoDirectory => Some("if its disk is mounted, the first `flo runs push` makes it"),
        NotARemote => Some("name the directory that runs were pushed or exported to"),
        BadMarker => Some("remove that file; the next `flo runs push` writes it again"),
        NewerFormat(_) => Some("upgrade flo; this one has not changed the remote"),
        Silent(_) | Unreachable(_) => Some("check the network, and for S3 `AWS_ENDPOINT_URL`"),
        Denied(_) => Some("check your permissions, and for S3 the credentials and `AWS_REGION`"),
        BadFile(file) => match file.flaw {
            Flaw::WrongHash | Flaw::WrongSize { .. } | Flaw::Invalid(_) => {
                Some("flo has not used it; remove it there, and have it pushed again")
            }
            Flaw::NoRoom { .. } => Some("free some space, as `flo gc` does"),
            Flaw::TooBig { .. } | Flaw::Unreadable(_) => None,
        },
        Local(_) | BadVariable { .. } | Failed(_) | Interrupted => None,
    };
    Diagnostic::error(printable(&mishap.to_string())).help(help.map(str::to_owned))
}
