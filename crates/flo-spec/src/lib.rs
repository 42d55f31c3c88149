//! Reads a workflow file into checked tasks.

mod path;
mod path_table;
mod workflow;

pub use path::ProjectPath;
pub use path_table::{PathId, PathTable};
pub use workflow::{Field, Jobs, Origin, Task, TaskId, Workflow};
