//! The script of one submission. It holds no word of the workflow: only paths, and flo's own ids.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::{Node, Spool};
use crate::scratch;

/// The places of this program. The first is in the spool, where every node sees it and no upgrade
/// replaces it. The second serves where the project's file system lets nothing be executed.
pub(super) struct Programs([PathBuf; 2]);

impl Programs {
    pub(super) fn place_in(spool: &Spool) -> io::Result<Self> {
        let original = env::current_exe()?;
        let name = format!("flo-{:08x}", scratch::token() as u32);
        let copy = spool.path().join(name);
        fs::copy(&original, &copy)?;
        Ok(Self([copy, original]))
    }

    pub(super) fn script(&self, spool: &Spool, ids: &[&str]) -> Vec<u8> {
        let choice = match ids {
            [id] => format!("job={id}\n"),
            _ => format!("set -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"\njob=$1\n", ids.join(" ")),
        };
        let [copy, original] = &self.0;
        let parts: [&[u8]; _] = [
            b"#!/bin/sh\n",
            choice.as_bytes(),
            b"flo=",
            &quoted(copy),
            b"\ntest -x \"$flo\" || flo=",
            &quoted(original),
            b"\nexec \"$flo\" ",
            Node::COMMAND.as_bytes(),
            b" ",
            &quoted(spool.path()),
            b" \"$job\"\n",
        ];
        parts.concat()
    }
}

/// `sbatch` refuses a script with a carriage return before a line feed, even within quotes.
fn quoted(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_bytes().iter().flat_map(|byte| match byte {
        b'\'' => br"'\''",
        b'\r' => &b"\r''"[..],
        other => std::slice::from_ref(other),
    });
    b"'".iter().chain(bytes).chain(b"'").copied().collect()
}
