//! What can go wrong with a remote as a whole, and with one file of it.

use std::error::Error as StdError;
use std::fmt;
use std::io::{self, ErrorKind};
use std::time::Duration;

use object_store::client::HttpError;

use super::Address;
use crate::RunId;

pub(super) type Result<T, E = RemoteError> = std::result::Result<T, E>;

/// None of these names the remote, which the caller knows.
#[derive(Debug, thiserror::Error)]
pub enum RemoteError {
    /// In the project, and not on the remote.
    #[error(transparent)]
    Local(crate::Error),
    #[error("none is set")]
    NotSet,
    #[error("{0}")]
    BadAddress(String),
    #[error("`{name}` must be {expected}")]
    BadVariable { name: String, expected: &'static str },
    #[error("no AWS credentials are set")]
    NoCredentials,
    #[error("there is no such directory")]
    NoDirectory,
    #[error("it has other files, and no `flo-remote`")]
    NotARemote,
    #[error("its file `flo-remote` is damaged")]
    BadMarker,
    #[error("it has format version {0}, which a newer flo wrote")]
    NewerFormat(u64),
    #[error("it has not answered for {} s", .0.as_secs())]
    Silent(Duration),
    #[error("{0}")]
    Unreachable(String),
    #[error("{0}")]
    Denied(String),
    #[error("{0}")]
    Failed(String),
    #[error(transparent)]
    BadFile(#[from] BadFile),
    #[error("interrupted")]
    Interrupted,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("`{key}` {flaw}")]
pub struct BadFile {
    /// Its path within the remote.
    pub key: String,
    pub flaw: Flaw,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Flaw {
    #[error("does not match its hash")]
    WrongHash,
    #[error("has {found} bytes, and was pushed with {expected}")]
    WrongSize { found: u64, expected: u64 },
    #[error("has {found} bytes, and the limit is {most}")]
    TooBig { found: u64, most: u64 },
    #[error("has {found} bytes, and this disk has room for {free}")]
    NoRoom { found: u64, free: u64 },
    #[error("is not valid: {0}")]
    Invalid(String),
    #[error("cannot be read: {0}")]
    Unreadable(String),
}

/// What has gone wrong with one run, while the others went on.
#[derive(Debug)]
pub struct Setback {
    pub run: RunId,
    pub cause: RemoteError,
}

/// An error with the remote and the run that it is about.
#[derive(Debug, thiserror::Error)]
pub struct Mishap {
    remote: Option<Address>,
    run: Option<RunId>,
    pub cause: RemoteError,
}

impl RemoteError {
    /// Whether it is about a run's file or record, here or there.
    pub(super) fn is_of_one_run(&self) -> bool {
        use crate::Error::{DamagedRun, Disk, NotKept};
        matches!(self, Self::BadFile(_) | Self::Local(Disk(_) | DamagedRun(_) | NotKept { .. }))
    }

    pub fn at(self, remote: Option<&Address>) -> crate::Error {
        match self {
            Self::Local(error) => error,
            cause => Box::new(Mishap { remote: remote.cloned(), run: None, cause }).into(),
        }
    }
}

impl Setback {
    pub fn at(self, remote: &Address) -> crate::Error {
        let Self { run, cause } = self;
        Box::new(Mishap { remote: Some(remote.clone()), run: Some(run), cause }).into()
    }
}

impl fmt::Display for Mishap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.run, &self.remote, &self.cause) {
            (Some(run), _, RemoteError::Local(cause)) => write!(f, "run {run:.8}: {cause}"),
            (Some(run), Some(at), cause) => write!(f, "run {run:.8} in `{at}`: {cause}"),
            (None, Some(at), cause) => write!(f, "cannot use the remote `{at}`: {cause}"),
            (_, None, cause) => write!(f, "cannot use a remote: {cause}"),
        }
    }
}

impl Flaw {
    pub(super) fn of(self, key: &impl ToString) -> BadFile {
        BadFile { key: key.to_string(), flaw: self }
    }
}

/// Sets the failure of one file apart from those that end all work.
pub(super) fn contain<T>(result: Result<T>) -> Result<Result<T, BadFile>> {
    match result {
        Err(RemoteError::BadFile(file)) => Ok(Err(file)),
        other => other.map(Ok),
    }
}

impl From<crate::Error> for RemoteError {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::Disk(error) if error.is_interrupted() => Self::Interrupted,
            error => Self::Local(error),
        }
    }
}

impl From<flo_state::Error> for RemoteError {
    fn from(error: flo_state::Error) -> Self {
        crate::Error::from(error).into()
    }
}

impl From<object_store::Error> for RemoteError {
    fn from(error: object_store::Error) -> Self {
        use object_store::Error::{PermissionDenied, Unauthenticated};
        let causes = || std::iter::successors(Some(&error as &dyn StdError), |&it| it.source());
        let text = causes().last().map(ToString::to_string).unwrap_or_default();
        let kind = causes().find_map(|it| it.downcast_ref()).map(io::Error::kind);
        // A refused listing is not told apart from other failures, but by its text.
        let is_denied = matches!(error, PermissionDenied { .. } | Unauthenticated { .. })
            || text.contains("403 Forbidden")
            || kind == Some(ErrorKind::PermissionDenied);
        if causes().any(|it| it.is::<HttpError>()) {
            Self::Unreachable(gist(&text))
        } else if is_denied {
            Self::Denied(gist(&text))
        } else {
            Self::Failed(gist(&text))
        }
    }
}

/// One short line. S3 explains itself in XML, and a proxy may send a whole page.
fn gist(text: &str) -> String {
    let element = |name| {
        let (_, rest) = text.split_once(&format!("<{name}>"))?;
        rest.split_once('<').map(|(inside, _)| inside)
    };
    let text = match (element("Message"), element("Code")) {
        (Some(message), Some(code)) => format!("{} ({code})", message.trim_end_matches('.')),
        _ => text.split('<').next().unwrap_or(text).trim_end_matches([' ', '\n', ':']).to_owned(),
    };
    text.lines().next().unwrap_or_default().chars().take(300).collect()
}
