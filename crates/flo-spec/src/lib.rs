//! Reads a workflow file into checked tasks.
//!
//! A [`Location`] says where the file is, a [`WorkflowFile`] holds its bytes, and
//! [`WorkflowFile::parse`] turns them into a [`Workflow`] or an [`Error`] with an [`Excerpt`].
//!
//! On the way, `encoding` makes text of the bytes, `yaml` makes nodes of the text, and `load` makes
//! tasks of the nodes. It renders them with `template`, whose output tells code from data
//! (`marked`), so that `shell` can quote the data for the place where it stands.

mod closest;
mod encoding;
mod error;
mod excerpt;
mod file;
mod ignore;
mod limits;
mod load;
mod location;
mod marked;
mod path;
mod path_table;
mod problem;
mod python2;
mod shell;
mod table;
mod template;
mod typography;
mod workflow;
mod yaml;

pub use closest::closest;
pub use error::Error;
pub use excerpt::Excerpt;
pub use file::WorkflowFile;
pub use ignore::Ignore;
pub use load::flo_1::Flo1Task;
pub use load::memo::Memo;
pub use location::Location;
pub use path::ProjectPath;
pub use path_table::{PathId, PathTable};
pub use shell::words_read_by;
pub use workflow::{Field, Jobs, Origin, Task, TaskId, Workflow};
