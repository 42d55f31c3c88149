//! What keeps a download from its target. No error holds a URL, so none can show a password.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ureq_proto::http::StatusCode;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Each is displayed as one line that includes its cause. A `peer` is a server or a proxy.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the download was stopped")]
    Stopped,
    #[error("the URL is not valid: {0}")]
    BadUrl(String),
    #[error("`{variable}` names no proxy that flo can use: {reason}")]
    BadProxy { variable: &'static str, reason: String },
    #[error("cannot connect to {peer}: {cause}")]
    Unreachable { peer: String, cause: io::Error },
    #[error("found no certificates to trust: {0}")]
    NoCertificates(String),
    #[error("the certificate of {peer} is not trusted: {reason}")]
    Untrusted { peer: String, reason: String },
    #[error("cannot make a secure connection to {peer}: {reason}")]
    Tls { peer: String, reason: String },
    #[error("the transfer was cut short: {0}")]
    Cut(io::Error),
    #[error("the server sent nothing for {0:?}")]
    Stalled(Duration),
    #[error("the server's answer is not valid HTTP: {0}")]
    Garbled(String),
    #[error("the server answered {}", status_line(*.0))]
    Status(u16),
    #[error("the proxy answered {}", status_line(*.0))]
    ProxyStatus(u16),
    #[error("the server redirected more than {0} times")]
    TooManyRedirects(usize),
    #[error("the server redirected to a URL that flo does not follow: {0}")]
    BadRedirect(String),
    #[error("the download has the sha256 {actual}, but {expected} was expected")]
    WrongChecksum { expected: String, actual: String },
    #[error("cannot unpack the download: it is {looks_like}, not an archive or a compressed file")]
    NotPacked { looks_like: &'static str },
    #[error("cannot unpack the download: it is damaged or cut short ({})", one_line(.0))]
    Damaged(io::Error),
    #[error("cannot unpack the download: {0}")]
    Unsupported(String),
    #[error("refused to unpack the archive: `{}` {refusal}", one_line(.member.display()))]
    Refused { member: PathBuf, refusal: Refusal },
    #[error("cannot write `{}`: {cause}", one_line(.path.display()))]
    Disk { path: PathBuf, cause: io::Error },
}

/// What is wrong with a member of an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("is an absolute path")]
    Absolute,
    #[error("has `..` in its path")]
    Climbs,
    #[error("has a name that flo keeps for its own files")]
    Internal,
    #[error("would be written through a link")]
    ThroughLink,
    #[error("is a link that leads outside the directory")]
    LeadsOutside,
    #[error("is a hard link to something that is no earlier file of the archive")]
    StrayHardLink,
    #[error("needs one path to be both a file and a directory")]
    FileAndDirectory,
    #[error("is a device or another special file")]
    Special,
}

impl Error {
    /// What the user can do about it.
    pub fn help(&self) -> Option<String> {
        let help = match self {
            Self::BadUrl(_) => {
                "write `http(s)://host/path`; in a login, `/`, `?` and `#` must be percent-encoded"
            }
            Self::BadProxy { .. } => "write `http://host:port`, or list the server in `no_proxy`",
            Self::NoCertificates(_) | Self::Untrusted { .. } => {
                "to trust an authority, name its certificate in `SSL_CERT_FILE` or `SSL_CERT_DIR`"
            }
            Self::Status(407) | Self::ProxyStatus(407) => {
                "a proxy's login goes in its variable: `http://user:password@host:port`"
            }
            Self::Status(401) => "a login goes in the URL: `https://user:password@host/path`",
            Self::Status(404 | 410) => "check the `url`",
            Self::WrongChecksum { actual, .. } => {
                return Some(format!("if the file was meant to change, set `sha256: {actual}`"));
            }
            Self::NotPacked { .. } => {
                "check that the `url` leads to the file itself, or leave out `unpack`"
            }
            Self::Unsupported(_) | Self::Refused { .. } => {
                "if you trust the archive, leave out `unpack` and unpack it in a task of its own"
            }
            _ => return None,
        };
        Some(help.to_owned())
    }

    /// Whether another try could go better.
    pub(crate) fn may_pass(&self) -> bool {
        match self {
            Self::Unreachable { .. } | Self::Cut(_) | Self::Stalled(_) => true,
            Self::Status(code) | Self::ProxyStatus(code) => matches!(code, 408 | 429 | 500..600),
            _ => false,
        }
    }

    pub(crate) fn disk(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Disk { path: path.to_owned(), cause }
    }

    /// For a failure to use a connection, which may already carry an error of ours.
    pub(crate) fn in_transfer(cause: io::Error) -> Self {
        cause.downcast().unwrap_or_else(Self::Cut)
    }
}

impl Refusal {
    pub(crate) fn of(self, member: &Path) -> Error {
        Error::Refused { member: member.to_owned(), refusal: self }
    }
}

fn status_line(code: u16) -> String {
    match StatusCode::from_u16(code).ok().and_then(|status| status.canonical_reason()) {
        Some(reason) => format!("{code} {reason}"),
        None => code.to_string(),
    }
}

/// Text from elsewhere must not steer the terminal.
pub(crate) fn one_line(text: impl ToString) -> String {
    text.to_string().replace(char::is_control, "\u{fffd}")
}
