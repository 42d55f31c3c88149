//! The bytes of a workflow file.

use std::fmt;

use bytes::Bytes;

use crate::limits::{self, Limit};
use crate::load::Sources;
use crate::problem::Problem;
use crate::{
    Disk, Error, Excerpt, Field, Flo1Task, Given, Included, Key, Location, Memo, Origin,
    PastOutputs, Workflow, disk, error::Fault, load,
};

/// A workflow file that has been read, but not yet decoded.
pub struct WorkflowFile {
    location: Location,
    bytes: Bytes,
    given: Given,
}

/// All that a workflow follows from, beside its file and the root's path.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub disk: &'a dyn Disk,
    pub past_outputs: PastOutputs<'a>,
    /// Files that are not to be read again, so that an edit of one does not reach into a run.
    pub included: &'a [Included],
}

impl WorkflowFile {
    pub fn read(location: Location) -> Result<Self, Error> {
        match disk::read_up_to_limit(&location.path()) {
            Ok(bytes) => Ok(Self::from_bytes(location, bytes)),
            Err(cause) => Err(Problem::unreadable(location.shown, cause).into()),
        }
    }

    pub fn from_bytes(location: Location, bytes: Vec<u8>) -> Self {
        Self { location, bytes: bytes.into(), given: Given::default() }
    }

    /// The same file, as a command line changes it.
    pub fn with_given(&self, given: Given) -> Self {
        Self { location: self.location.clone(), bytes: self.bytes.clone(), given }
    }

    pub fn given(&self) -> &Given {
        &self.given
    }

    pub fn location(&self) -> &Location {
        &self.location
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The checked workflow, as if nothing had ever run.
    pub fn parse(&self) -> Result<Workflow, Error> {
        Ok(self.parse_with(Surroundings::bare(&self.location.root), Memo::default)?.0)
    }

    /// It is sooner done if `memo` gives one from an earlier version of the file. That is called
    /// only for a long file. A memo that is returned should take its place.
    pub fn parse_with(
        &self,
        surroundings: Surroundings<'_>,
        memo: impl FnOnce() -> Memo,
    ) -> Result<(Workflow, Option<Memo>), Error> {
        load::workflow(&self.sources()?, &self.given, surroundings, memo)
    }

    /// The tasks that flo 1.0 could have run, as it knew them, in the order of their origins.
    pub fn flo_1_tasks(&self) -> Result<Vec<Flo1Task>, Error> {
        let sources = self.sources()?;
        load::flo_1::tasks(&sources).map_err(|fault| sources.error(fault))
    }

    /// Where a part of a task is written, which may be at the top level or at an anchor.
    ///
    /// This reads the text again, so that good files pay nothing for positions.
    pub fn excerpt(&self, workflow: &Workflow, origin: Origin, field: Field) -> Option<Excerpt> {
        let sources = self.sources().ok()?;
        load::excerpt(&sources.with(&workflow.included).ok()?, origin, field, None)
    }

    /// Where a param of a task is declared.
    pub fn excerpt_of_param(
        &self,
        workflow: &Workflow,
        origin: Origin,
        name: &str,
    ) -> Option<Excerpt> {
        let sources = self.sources().ok()?;
        load::excerpt(
            &sources.with(&workflow.included).ok()?,
            origin,
            Key::Params.at(0),
            Some(name),
        )
    }

    fn sources(&self) -> Result<Sources<'_>, Error> {
        if self.bytes.len() > limits::FILE_BYTES {
            return Err(Fault::from(Limit::FileBytes).into_error(&self.location.shown, ""));
        }
        Sources::new(&self.location, &self.bytes)
    }
}

impl<'a> Surroundings<'a> {
    /// Those of a project in which nothing has run.
    pub fn bare(disk: &'a dyn Disk) -> Self {
        Self { disk, past_outputs: &Vec::new, included: &[] }
    }
}

impl fmt::Debug for WorkflowFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorkflowFile").field("location", &self.location).finish_non_exhaustive()
    }
}

impl fmt::Debug for Surroundings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surroundings").finish_non_exhaustive()
    }
}
