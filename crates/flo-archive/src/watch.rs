//! How long work is followed, and how it is stopped.

use std::io::{self, Read, Write};

use flo_exec::Signals;
use flo_state::Meter;

use crate::{Error, Result};

/// After a signal the work is taken back, and ends with [`Error::Interrupted`].
#[derive(Clone, Debug)]
pub struct Watch {
    pub(crate) meter: Meter,
    pub(crate) signals: Signals,
}

/// A stream that fails once a signal has come. [`Watch::check`] tells that from other failures.
pub(crate) struct Stoppable<'a, T> {
    stream: T,
    signals: &'a Signals,
}

impl Watch {
    pub fn new(meter: Meter, signals: Signals) -> Self {
        let watched = signals.clone();
        meter.give_up_when(move || watched.received().is_some());
        Self { meter, signals }
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.signals.received().map_or(Ok(()), |signal| Err(Error::Interrupted(signal)))
    }

    /// For the uncompressed side, since a few compressed bytes can stand for gigabytes.
    pub(crate) fn stoppable<T>(&self, stream: T) -> Stoppable<'_, T> {
        Stoppable { stream, signals: &self.signals }
    }
}

impl<T> Stoppable<'_, T> {
    fn stream(&mut self) -> io::Result<&mut T> {
        match self.signals.received() {
            None => Ok(&mut self.stream),
            // `ErrorKind::Interrupted` would mean "try again".
            Some(_) => Err(io::ErrorKind::Other.into()),
        }
    }
}

impl<T: Read> Read for Stoppable<'_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream()?.read(buffer)
    }
}

impl<T: Write> Write for Stoppable<'_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream()?.flush()
    }
}
