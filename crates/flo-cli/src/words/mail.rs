//! The mail of `--notify`, and what flo says about it.

use std::path::Path;
use std::time::Duration;

use lettre::message::Mailbox;

use super::Diagnostic;
use super::quantity::duration;
use super::style::{printable, quoted_path};
use crate::mail::{BadSetting, BadUrl, FROM, Failure, Letter, Server, URL, Undelivered};
use crate::problem::SUCCESS;

/// How a run ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending<'a> {
    /// The workflow file, or else the directory in which none was found.
    pub(crate) place: &'a Path,
    pub(crate) code: u8,
    pub(crate) was_interrupted: bool,
    pub(crate) elapsed: Duration,
}

pub(crate) fn letter(ending: Ending<'_>, host: &str, log: &str) -> Letter {
    let Ending { place, code, was_interrupted, elapsed } = ending;
    let (result, how) = match code {
        SUCCESS => ("successfully finished", "finished"),
        _ if was_interrupted => ("FAILED", "was interrupted"),
        _ => ("FAILED", "failed"),
    };
    let (place, elapsed) = (quoted_path(place), duration(elapsed));
    Letter {
        subject: format!("flo {result} on '{}'", printable(host)),
        body: format!(
            "The run of {place} {how} after {elapsed}, with exit code {code}.\n\n\
             The end of its log:\n\n{log}"
        ),
    }
}

pub(crate) fn stopped_early() -> Diagnostic {
    Diagnostic::error("interrupted before any task started")
}

pub(crate) fn mailing(recipients: &[Mailbox]) -> String {
    format!("Mailing the result to {}", addresses(recipients))
}

pub(crate) fn unusable(server: &Server, failure: &Failure) -> Diagnostic {
    let (name, cause) = (server.name(), cause(failure));
    let help = help(failure).unwrap_or_else(|| format!("`{URL}` names the server and the login"));
    Diagnostic::warning(format!("cannot use the mail server {name}: {cause}"))
        .help(format!("{help}; flo will try again when the run ends"))
}

pub(crate) fn undelivered(server: &Server, mail: &Undelivered<'_>) -> Diagnostic {
    let (to, name, cause) = (addresses(mail.recipients), server.name(), cause(&mail.failure));
    Diagnostic::warning(format!("cannot mail {to} through {name}: {cause}"))
        .help(help(&mail.failure))
}

pub(super) fn bad_setting(setting: &BadSetting) -> Diagnostic {
    let (headline, help) = match setting {
        BadSetting::NotText(name) => return Diagnostic::error(format!("`{name}` is not UTF-8")),
        BadSetting::Sender => (
            format!("`{FROM}` is not one mail address"),
            "write it as `flo@example.org` or `Name <flo@example.org>`",
        ),
        BadSetting::Url(BadUrl::Form) => (
            format!("`{URL}` is not the URL of a mail server"),
            "write it as `smtp://HOST:PORT`, or with TLS and login as `smtps://USER:PASSWORD@HOST`",
        ),
        BadSetting::Url(BadUrl::Unescaped) => (
            format!("the login in `{URL}` has a character that must be escaped"),
            "write `/` as `%2F`, `?` as `%3F`, `#` as `%23` and `%` as `%25`",
        ),
        BadSetting::Url(BadUrl::NoPassword) => (
            format!("`{URL}` has a user but no password"),
            "write the login as `USER:PASSWORD@HOST`",
        ),
        BadSetting::Url(BadUrl::Parameter) => (
            format!("`{URL}` has an unknown parameter"),
            "`smtp://HOST` takes `?tls=required` or `?tls=opportunistic`",
        ),
    };
    Diagnostic::error(headline).help(help.to_owned())
}

fn cause(failure: &Failure) -> String {
    match failure {
        Failure::TooSlow(allowed) => format!("no answer within {}", duration(*allowed)),
        Failure::Refused(reply) => format!("it answered \"{}\"", printable(reply)),
        Failure::Untrusted(cause) | Failure::Other(cause) => printable(cause).into_owned(),
    }
}

fn help(failure: &Failure) -> Option<String> {
    matches!(failure, Failure::Untrusted(_))
        .then(|| "`SSL_CERT_FILE` can name the certificate of a private authority".to_owned())
}

fn addresses(recipients: &[Mailbox]) -> String {
    let addresses: Vec<_> = recipients.iter().map(|to| to.email.to_string()).collect();
    addresses.join(", ")
}
