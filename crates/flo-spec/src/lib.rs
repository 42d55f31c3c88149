//! Reads a workflow file into checked tasks.
//!
//! A [`Location`] says where the file is, a [`WorkflowFile`] holds its bytes, and
//! [`WorkflowFile::parse`] turns them into a [`Workflow`] or an [`Error`] with an [`Excerpt`].
//!
//! On the way, `encoding` makes text of the bytes, `yaml` makes nodes of the text, and `load` makes
//! tasks of the nodes, by the keys that `grammar` lists. It renders them with `template`, whose output
//! tells code from data (`marked`), so that `shell` can quote the data for the place where it stands.
//!
//! Patterns, tables and included files make a workflow depend on the [`Disk`]. Its [`Answers`] tell
//! whether it would still come out the same.

mod capture;
mod closest;
mod disk;
mod elsewhere;
mod encoding;
mod error;
mod excerpt;
mod file;
mod given;
mod glimpse;
mod grammar;
mod ignore;
mod limits;
mod load;
mod location;
mod lookups;
mod marked;
mod param;
mod path;
mod path_table;
mod pattern;
mod problem;
mod profile;
mod python2;
mod run_input;
mod script;
mod settings;
mod sheet;
mod shell;
mod table;
mod task;
mod template;
mod typography;
mod values;
mod workflow;
mod yaml;

pub use capture::{Capture, Matcher, Rule, is_name, key_and_number, length_without_key};
pub use closest::closest;
pub use disk::{DirectoryEntry, Disk, LITTER};
pub use elsewhere::{Image, Images, Venue};
pub use error::Error;
pub use excerpt::Excerpt;
pub use file::{Surroundings, WorkflowFile};
pub use given::{Assignment, ChosenRun, Given};
pub use glimpse::Glimpse;
pub use grammar::{Key, schema};
pub use ignore::Ignore;
pub use load::flo_1::Flo1Task;
pub use load::memo::Memo;
pub use load::value::parse_size;
pub use location::Location;
pub use lookups::{Answers, PastOutputs};
pub use param::{Param, ParamType, Tuning};
pub use path::ProjectPath;
pub use path_table::{PathId, PathTable};
pub use pattern::Wildcard;
pub use profile::{Profile, Substitute};
pub use run_input::{RUN_COPIES, RunInput, Wanted};
pub use script::{Deferred, Script, Unrendered};
pub use settings::{Download, Resources, Settings, Shell};
pub use sheet::Sheet;
pub use shell::words_read_by;
pub use task::{Fact, Field, Links, Origin, Role, Sparse, Task, TaskId, Tool};
pub use template::{Reading, Source};
pub use values::{Value, Values};
pub use workflow::{Hooks, Included, Jobs, Workflow};
