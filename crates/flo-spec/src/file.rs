//! The bytes of a workflow file.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};

use crate::error::{Fault, Place};
use crate::limits::{self, Limit};
use crate::problem::Problem;
use crate::{Error, Excerpt, Field, Flo1Task, Location, Memo, Origin, Workflow, encoding, load};

/// A workflow file that has been read, but not yet decoded.
pub struct WorkflowFile {
    location: Location,
    bytes: Vec<u8>,
}

impl WorkflowFile {
    pub fn read(location: Location) -> Result<Self, Error> {
        match read_up_to_limit(&location) {
            Ok(Some(bytes)) => Ok(Self { location, bytes }),
            Ok(None) => Err(too_big(&location)),
            Err(cause) => Err(Problem::unreadable(location.shown, cause).into()),
        }
    }

    pub fn from_bytes(location: Location, bytes: Vec<u8>) -> Self {
        Self { location, bytes }
    }

    pub fn location(&self) -> &Location {
        &self.location
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The checked workflow: a function of the bytes and the root's path alone.
    pub fn parse(&self) -> Result<Workflow, Error> {
        Ok(self.parse_with(Memo::default)?.0)
    }

    /// The same, but sooner if `memo` gives one from an earlier version of the file. It is called
    /// only for a long file. A memo that is returned should take its place.
    pub fn parse_with(
        &self,
        memo: impl FnOnce() -> Memo,
    ) -> Result<(Workflow, Option<Memo>), Error> {
        self.with_text(|text| load::workflow(text, &self.location.root, memo))
    }

    /// The tasks of [`parse`](Self::parse) in the same order, as flo 1.0 knew them.
    pub fn flo_1_tasks(&self) -> Result<Vec<Flo1Task>, Error> {
        self.with_text(load::flo_1::tasks)
    }

    fn with_text<T>(&self, load: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T, Error> {
        if self.bytes.len() > limits::FILE_BYTES {
            return Err(too_big(&self.location));
        }
        let (text, damage) = encoding::decode(&self.bytes);
        let report = |fault: Fault| fault.into_error(&self.location, &text);
        match damage {
            Some(fault) => Err(report(fault)),
            None => load(&text).map_err(report),
        }
    }

    /// Where a part of a task is written, which may be at the top level or at an anchor.
    ///
    /// This reads the text again, so that good files pay nothing for positions.
    pub fn excerpt(&self, origin: Origin, field: Field) -> Option<Excerpt> {
        let (text, None) = encoding::decode(&self.bytes) else { return None };
        let place: Place = load::place_of(&text, origin, field)?;
        Some(Excerpt::new(&self.location, &text, place.span_in(&text)?))
    }
}

impl fmt::Debug for WorkflowFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorkflowFile").field("location", &self.location).finish_non_exhaustive()
    }
}

fn read_up_to_limit(location: &Location) -> io::Result<Option<Vec<u8>>> {
    let limit = limits::FILE_BYTES as u64;
    let file = File::open(location.path())?;
    let size = file.metadata()?.len();
    if size > limit {
        return Ok(None);
    }
    // The file may grow while it is read.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limits::FILE_BYTES).then_some(bytes))
}

fn too_big(location: &Location) -> Error {
    Fault::from(Limit::FileBytes).into_error(location, "")
}
