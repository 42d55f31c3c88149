//! All runs of a project, in SQLite.
//!
//! `flo run` does not write to the database as it goes. It appends to an `inbox`, which whoever
//! opens the history takes in, in one transaction. So a task never waits for the database's lock,
//! and a kill loses nothing.

mod content;
pub(crate) mod inbox;
mod pins;
mod purge;
mod room;
mod rows;
mod schema;
mod verify;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use flo_state::{Action, Meter, Root, Store, home_of_runs};
use parking_lot::Mutex;
use rusqlite::{Connection, ErrorCode, Transaction, TransactionBehavior};

pub use content::{Attachment, Whereabouts};
pub use pins::Pin;
pub use purge::Purged;
pub use room::{Holdings, USUAL_CAP, cap_of};
pub use verify::{DamagedContent, Verdict};

use crate::{Error, Result};

const DATABASE: &str = "history.db";
/// Every holder of the lock is brief, unless it is a person's `sqlite3`.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub struct History {
    root: Root,
    home: PathBuf,
    store: Store,
    meter: Meter,
    connection: Mutex<Connection>,
}

impl History {
    /// To read, and to change runs that are there. In a project without any it creates nothing.
    pub fn open(root: &Root, meter: Meter) -> Result<Self> {
        let home = home_of_runs(root);
        let is_used = home.join(DATABASE).exists() || home.join(inbox::DIRECTORY).exists();
        Self::connect(root, home, meter, is_used, PATIENCE)
    }

    /// To add runs.
    pub fn create(root: &Root, meter: Meter) -> Result<Self> {
        Self::create_within(root, meter, PATIENCE)
    }

    pub(crate) fn create_within(root: &Root, meter: Meter, patience: Duration) -> Result<Self> {
        let home = home_of_runs(root);
        root.create_internal()?;
        fs::create_dir_all(&home).map_err(Action::Create.on(&home))?;
        Self::connect(root, home, meter, true, patience)
    }

    pub fn root(&self) -> &Root {
        &self.root
    }

    /// The directory of the database, the store and the attachments.
    pub fn home(&self) -> &Path {
        &self.home
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub(crate) fn meter(&self) -> &Meter {
        &self.meter
    }

    /// For queries on runs that are not this history's.
    pub(crate) fn blank_in_memory(&self) -> Result<Self> {
        Self::attach(&self.root, self.home.clone(), self.meter.clone(), false, PATIENCE)
    }

    /// If not, it is empty, and stays so whatever runs.
    pub(crate) fn is_on_disk(&self) -> bool {
        self.connection.lock().path() != Some("")
    }

    /// Has SQLite read all of the database.
    pub fn check(&self) -> Result<()> {
        let verdict: String =
            self.read(|it| it.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0)))?;
        if verdict == "ok" { Ok(()) } else { Err(damaged(&self.home, verdict)) }
    }

    pub(crate) fn read<T>(
        &self,
        read: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T> {
        read(&self.connection.lock()).map_err(|cause| fault(&self.home, cause))
    }

    /// In one transaction.
    pub(crate) fn write<T>(
        &self,
        write: impl FnOnce(&Transaction<'_>) -> rusqlite::Result<T>,
    ) -> Result<T> {
        let mut connection = self.connection.lock();
        let attempt = || {
            let transaction =
                connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let result = write(&transaction)?;
            transaction.commit().map(|()| result)
        };
        attempt().map_err(|cause| fault(&self.home, cause))
    }

    fn connect(
        root: &Root,
        home: PathBuf,
        meter: Meter,
        is_on_disk: bool,
        patience: Duration,
    ) -> Result<Self> {
        let history = Self::attach(root, home, meter, is_on_disk, patience)?;
        history.catch_up().map(|()| history)
    }

    fn attach(
        root: &Root,
        home: PathBuf,
        meter: Meter,
        is_on_disk: bool,
        patience: Duration,
    ) -> Result<Self> {
        let opened = match is_on_disk {
            true => Connection::open(home.join(DATABASE)),
            false => Connection::open_in_memory(),
        };
        let connection = opened
            .and_then(|it| it.busy_timeout(patience).map(|()| it))
            .and_then(|it| crate::query::add_functions(&it).map(|()| it))
            .map_err(|cause| fault(&home, cause))?;
        let store = Store::within(&home, meter.clone());
        let history =
            Self { root: root.try_clone()?, home, store, meter, connection: connection.into() };
        history.migrate()?;
        Ok(history)
    }
}

fn fault(home: &Path, cause: rusqlite::Error) -> Error {
    use rusqlite::Error::{FromSqlConversionFailure, InvalidColumnType, Utf8Error};
    let is_damage =
        matches!(
            cause.sqlite_error_code(),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)
        ) || matches!(cause, FromSqlConversionFailure(..) | InvalidColumnType(..) | Utf8Error(..));
    // SQLite has no code of its own for this.
    let lacks_table = cause.to_string().starts_with("no such table");
    if is_damage || lacks_table {
        damaged(home, cause.to_string())
    } else {
        Error::Database { path: home.join(DATABASE), cause }
    }
}

fn damaged(home: &Path, cause: String) -> Error {
    Error::DamagedHistory { path: home.join(DATABASE), cause }
}
