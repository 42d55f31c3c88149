//! Brings a database to the present schema. Its version is SQLite's `user_version`.

use rusqlite::Connection;

use super::{DATABASE, History};
use crate::Result;

/// Each leads from the version that is its place to the next. A released one never changes.
const MIGRATIONS: [&str; 1] = [include_str!("schema.sql")];

impl History {
    pub(super) fn migrate(&self) -> Result<()> {
        // The journal stays a rollback journal: WAL needs shared memory, which NFS lacks.
        self.read(|it| it.pragma_update(None, "synchronous", "NORMAL"))?;
        let found = self.read(version)?;
        if found > MIGRATIONS.len() {
            let path = self.home.join(DATABASE);
            return Err(flo_state::Error::NewerFormat { path, version: found as u64 }.into());
        }
        if found == MIGRATIONS.len() {
            return Ok(());
        }
        self.write(|transaction| {
            // Another flo may have been quicker.
            for (migration, next) in MIGRATIONS.iter().zip(1..).skip(version(transaction)?) {
                transaction.execute_batch(migration)?;
                transaction.pragma_update(None, "user_version", next)?;
            }
            Ok(())
        })
    }
}

fn version(connection: &Connection) -> rusqlite::Result<usize> {
    connection.pragma_query_value(None, "user_version", |row| Ok(row.get::<_, u32>(0)? as usize))
}
