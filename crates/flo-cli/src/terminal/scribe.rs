//! Writes a file on a thread of its own. Output goes to two logs, and to write a flood of it twice
//! on one thread would hold the command up.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use tracing::debug;

/// How many pieces may wait, which bounds the memory.
const BACKLOG: usize = 16;

/// The file is whole once this is dropped.
pub(super) struct Scribe(Option<(SyncSender<Vec<u8>>, JoinHandle<()>)>);

impl Scribe {
    pub(super) fn start(file: &File) -> io::Result<Self> {
        let (mut file, (pieces, received)) = (file.try_clone()?, sync_channel::<Vec<u8>>(BACKLOG));
        let thread = thread::Builder::new().name("log".into()).spawn(move || {
            if let Err(error) = received.iter().try_for_each(|piece| file.write_all(&piece)) {
                debug!(%error, "giving up a log");
            }
        })?;
        Ok(Self(Some((pieces, thread))))
    }

    pub(super) fn write(&self, bytes: &[u8]) {
        if let Some((pieces, _)) = &self.0 {
            let _fails_if_it_has_given_up = pieces.send(bytes.to_vec());
        }
    }
}

impl Drop for Scribe {
    fn drop(&mut self) {
        if let Some((pieces, thread)) = self.0.take() {
            drop(pieces);
            let _it_has_no_result = thread.join();
        }
    }
}
