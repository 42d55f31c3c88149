//! The status page. It only reads, and never prints.
//!
//! A [`Server`] asks its [`Source`] for an [`Outlook`], which is what `flo status` knows. With the
//! runs that are under way that makes a `Snapshot`, from which `views` answers the page's questions.
//! `live` keeps one snapshot until a file changes, and then tells the page to ask again.
//!
//! The server is a process of its own, and takes no lock. It learns of a run from the records and
//! the history alone, so nothing that a browser does can reach that run.
//!
//! The page is TypeScript in `page/`. `just page` builds it into `assets/`, which is committed.

mod guard;
mod live;
mod refusal;
mod routes;
mod server;
mod snapshot;
mod source;
mod views;

pub use guard::Token;
pub use server::{Error, Server};
pub use source::{Fault, Outlook, Source};
