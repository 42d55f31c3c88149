//! The texts of the workflow file and of those that it includes. Faults know them by number.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use crate::error::Fault;
use crate::{Error, Included, Location, encoding};

pub(crate) struct Sources<'t> {
    pub(super) location: &'t Location,
    main: Cow<'t, str>,
    /// Each comes after the one that names it.
    included: Vec<(Included, String)>,
}

impl<'t> Sources<'t> {
    pub(crate) fn new(location: &'t Location, bytes: &'t [u8]) -> Result<Self, Error> {
        match encoding::decode(bytes) {
            (main, None) => Ok(Self { location, main, included: Vec::new() }),
            (main, Some(fault)) => Err(fault.into_error(&location.shown, &main)),
        }
    }

    /// The main text with these files.
    pub(crate) fn with(&self, included: &[Included]) -> Result<Sources<'_>, Fault> {
        let mut sources = self.main_alone();
        included.iter().try_for_each(|file| sources.add(file.clone()).map(drop))?;
        Ok(sources)
    }

    pub(super) fn main_alone(&self) -> Sources<'_> {
        Sources { location: self.location, main: self.main().into(), included: Vec::new() }
    }

    /// Returns the file's number.
    pub(super) fn add(&mut self, file: Included) -> Result<u16, Fault> {
        let (text, fault) = encoding::decode(&file.bytes);
        let text = text.into_owned();
        self.included.push((file, text));
        let number = self.included.len() as u16;
        fault.map_or(Ok(number), |fault| Err(fault.in_file(number)))
    }

    pub(crate) fn main(&self) -> &str {
        &self.main
    }

    pub(super) fn root(&self) -> &'t Path {
        &self.location.root
    }

    pub(super) fn included(&self) -> impl ExactSizeIterator<Item = &Included> {
        self.included.iter().map(|(file, _)| file)
    }

    pub(super) fn text(&self, file: u16) -> &str {
        self.get(file).map_or(self.main(), |(_, text)| text)
    }

    /// Normalised.
    pub(super) fn path(&self, file: u16) -> &str {
        self.get(file).map_or(&self.location.name, |(file, _)| &file.path)
    }

    /// Whether the normalised `path` is one of the files.
    pub(super) fn has(&self, path: &str) -> bool {
        path == self.location.name || self.included().any(|file| file.path == path)
    }

    pub(super) fn shown(&self, file: u16) -> PathBuf {
        self.location.show(self.path(file))
    }

    /// `file`, then the one that names it, and so on to the main file.
    pub(super) fn ancestry(&self, file: u16) -> impl Iterator<Item = u16> {
        std::iter::successors(Some(file), |&file| Some(self.get(file)?.0.parent))
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        let file = fault.file();
        fault.into_error(&self.shown(file), self.text(file))
    }

    fn get(&self, file: u16) -> Option<&(Included, String)> {
        self.included.get(usize::from(file).checked_sub(1)?)
    }
}
