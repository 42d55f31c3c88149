//! The file `$FLO_VALUES`: a JSON object, or `key=value` lines.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::PathBuf;

use flo_spec::{Value, Values};
use flo_state::{AttemptId, Root};

use super::{MOST_BYTES, Shortfall};

/// Most tasks never write it, so flo does not make it.
#[derive(Debug)]
pub(crate) struct ValuesFile(PathBuf);

impl ValuesFile {
    pub(crate) fn new(root: &Root, attempt: AttemptId) -> Self {
        Self(Self::path(root, attempt))
    }

    pub(crate) fn path(root: &Root, attempt: AttemptId) -> PathBuf {
        root.draft(&format!("values-{attempt}"))
    }

    pub(crate) fn remove(self) {
        let _a_leftover_is_garbage = fs::remove_file(&self.0);
    }

    pub(crate) fn read(&self) -> Result<Values, Shortfall> {
        let metadata = match fs::metadata(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Values::new()),
            other => other,
        };
        let mut bytes = Vec::new();
        let read = metadata.and_then(|metadata| match metadata.is_file() {
            true => File::open(&self.0)?.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes),
            false => Err(std::io::Error::other("it is no regular file")),
        });
        let values = match read {
            Err(error) => Err(error.to_string()),
            Ok(length) if length > MOST_BYTES => {
                Err(format!("it is longer than {} MiB", MOST_BYTES >> 20))
            }
            Ok(_) => parse(&String::from_utf8_lossy(&bytes)),
        };
        values.map_err(Shortfall::BadFile)
    }
}

pub(super) fn parse(text: &str) -> Result<Values, String> {
    let text = text.trim_start_matches('\u{feff}');
    if text.trim_start().starts_with(['{', '[']) {
        return Value::objects_in(text);
    }
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let entries = lines.map(|(number, line)| {
        let entry = line.split_once('=').filter(|(key, _)| flo_spec::is_name(key.trim_end()));
        let (key, value) = entry.ok_or_else(|| format!("its line {number} is not `key=value`"))?;
        Ok((key.trim_end().to_owned(), Value::text(value.trim_start())))
    });
    entries.collect()
}
