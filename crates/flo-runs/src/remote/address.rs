//! Where a remote is.

use std::fmt;
use std::path::{Path, PathBuf};

use super::error::{RemoteError, Result};

const VARIABLE: &str = "FLO_REMOTE";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// As it was written.
    text: String,
    pub(super) place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Directory(PathBuf),
    S3 { bucket: String, prefix: object_store::path::Path },
}

impl Address {
    /// A relative path starts at `base`.
    pub fn parse(text: &str, base: &Path) -> Result<Self> {
        let place = match text.split_once("://") {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("s3") => in_s3(rest)?,
            Some(("file", _)) => Place::Directory(in_file_url(text)?),
            Some((scheme, _)) => return Err(bad(format!("flo does not know `{scheme}://`"))),
            None if text.is_empty() => return Err(bad("it is empty".into())),
            // Whoever writes `s3:/bucket` or `host:runs` does not want a directory of that name.
            None if text.split('/').next().is_some_and(|first| first.contains(':')) => {
                return Err(bad(format!("`{text}` is no URL, and as a path it needs `./`")));
            }
            None => Place::Directory(base.join(from_home(text))),
        };
        Ok(Self { text: text.into(), place })
    }

    /// `FLO_REMOTE`, if that is set. It comes before the workflow's `remote`.
    pub fn from_variable(project: &Path) -> Option<Result<Self>> {
        let text = std::env::var_os(VARIABLE).filter(|it| !it.is_empty())?;
        Some(match text.to_str() {
            Some(text) => {
                Self::parse(text, project).map_err(|it| bad(format!("in `{VARIABLE}`, {it}")))
            }
            None => Ok(Self::directory(text.as_ref(), project)),
        })
    }

    /// The workflow's `remote`.
    pub fn from_setting(text: &str, project: &Path) -> Result<Self> {
        Self::parse(text, project).map_err(|it| bad(format!("in `remote:`, {it}")))
    }

    pub fn directory(path: &Path, base: &Path) -> Self {
        Self { text: path.display().to_string(), place: Place::Directory(base.join(path)) }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

fn in_s3(rest: &str) -> Result<Place> {
    let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
    let is_name = bucket.starts_with(|c: char| c.is_ascii_alphanumeric())
        && bucket.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c));
    if !is_name || bucket.len() > 255 {
        // What stands there may be a password, so it is not repeated.
        return Err(bad("`s3://` must be followed by the name of a bucket".into()));
    }
    let parsed = object_store::path::Path::parse(prefix).ok().filter(|_| prefix.len() <= 900);
    let prefix = parsed.ok_or_else(|| bad(format!("`{prefix}` is no path within a bucket")))?;
    Ok(Place::S3 { bucket: bucket.into(), prefix })
}

fn in_file_url(text: &str) -> Result<PathBuf> {
    let path = reqwest::Url::parse(text).ok().and_then(|url| url.to_file_path().ok());
    path.ok_or_else(|| bad("`file://` must be followed by an absolute path".into()))
}

/// No shell has seen the `~` in a workflow file.
fn from_home(text: &str) -> PathBuf {
    match (Path::new(text).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

fn bad(reason: String) -> RemoteError {
    RemoteError::BadAddress(reason)
}
