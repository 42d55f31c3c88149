//! `.flo/lock`: one command at a time may write to a project.
//!
//! The lock is the system's, so it dies with its process. The file only says who holds it.

use std::ffi::OsString;
use std::fs::{File, TryLockError};
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;

use rustix::fs::OFlags;
use tracing::warn;

use crate::line::{self, Fields, Format, Writer};
use crate::{Action, AttemptId, Error, Result, Root, Stat};

const PATH: &str = ".flo/lock";
const FORMAT: Format = Format { name: "flo-lock", version: 1 };

/// The variable by which a command knows the locks of the flo processes above it.
const LOCKS_ABOVE: &str = "FLO_LOCKS";

#[derive(Debug)]
pub struct Lock {
    _file: File,
    id: AttemptId,
    /// The value of [`LOCKS_ABOVE`] for commands.
    tokens: OsString,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Holder {
    pub command: String,
    pub process: u32,
    pub host: String,
    token: String,
}

impl Lock {
    pub(crate) const PATH: &str = PATH;

    /// Waits for the lock, after a call of `on_wait`. `command` is what others will be told.
    pub fn acquire(
        root: &Root,
        command: &str,
        on_wait: impl FnOnce(Option<&Holder>),
    ) -> Result<Self> {
        let mut on_wait = Some(on_wait);
        loop {
            root.create_internal()?;
            let file = root.open_with(Path::new(PATH), OFlags::RDWR | OFlags::CREATE);
            let file = File::from(file.map_err(Action::Write.on(PATH))?);
            match file.try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => {
                    let holder = Holder::read(&file);
                    if let Some(holder) = holder.as_ref().filter(|holder| holder.is_above_us()) {
                        return Err(Error::Nested(holder.clone()));
                    }
                    if let Some(on_wait) = on_wait.take() {
                        on_wait(holder.as_ref());
                    }
                    wait_for(&file).map_err(Action::Lock.on(PATH))?;
                }
                // Some cluster file systems have no locks, and flo must still work there.
                Err(TryLockError::Error(error)) => warn!(%error, "going on without the lock"),
            }

            // The holder may have removed `.flo/`, and then this is the lock of nothing.
            let held = Stat::from(rustix::fs::fstat(&file).map_err(Action::Read.on(PATH))?);
            if root.stat(PATH)?.is_some_and(|named| named.stamp.inode == held.stamp.inode) {
                return Ok(Self::sign(file, command));
            }
        }
    }

    pub fn id(&self) -> AttemptId {
        self.id
    }

    /// What a command must have in its environment, so that a flo that it starts does not wait for
    /// this one.
    pub fn environment(&self) -> (&'static str, &std::ffi::OsStr) {
        (LOCKS_ABOVE, &self.tokens)
    }

    fn sign(file: File, command: &str) -> Self {
        let id = AttemptId::fresh();
        let token = id.to_string();
        let mut text = FORMAT.header().into_bytes();
        let process = std::process::id().to_string();
        Writer::begin(&mut text, "holder")
            .text(command)
            .text(process)
            .text(host())
            .text(&token)
            .end();
        // A full disk must not keep `flo gc` from freeing it.
        let _only_for_messages =
            file.write_all_at(&text, 0).and_then(|()| file.set_len(text.len() as u64));

        let mut tokens = std::env::var_os(LOCKS_ABOVE).unwrap_or_default();
        tokens.push(format!(":{token}"));
        Self { _file: file, id, tokens }
    }
}

impl Holder {
    fn read(mut file: &File) -> Option<Self> {
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).ok()?;
        let mut fields = Fields::checked(line::split(&bytes).get(1)?)?;
        fields.raw()?;
        Some(Self {
            command: fields.text()?.into(),
            process: fields.text()?.parse().ok()?,
            host: fields.text()?.into(),
            token: fields.text()?.into(),
        })
    }

    /// Whether it waits for this process. A command may have cleared its environment (`sudo`,
    /// `env -i`), so the line of parents is asked too, where the system shows it.
    fn is_above_us(&self) -> bool {
        let mut parents =
            std::iter::successors(Some(std::os::unix::process::parent_id()), |&p| parent_of(p));
        std::env::var(LOCKS_ABOVE).is_ok_and(|tokens| tokens.contains(&self.token))
            || (self.host == host() && parents.any(|parent| parent == self.process))
    }
}

fn wait_for(file: &File) -> io::Result<()> {
    loop {
        match file.lock() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            other => return other,
        }
    }
}

fn parent_of(process: u32) -> Option<u32> {
    let status = std::fs::read(format!("/proc/{process}/status")).ok()?;
    let status = String::from_utf8_lossy(&status);
    status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
}

/// The name of this machine.
pub fn host() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}
