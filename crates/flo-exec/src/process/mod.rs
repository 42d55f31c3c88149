//! What jobs and queries share: a [`Call`] starts a [`Child`], whose output a [`Relay`] passes on.

mod call;
mod child;
mod relay;
mod script;

use std::time::Duration;

pub(crate) use self::call::{Call, needs_file, shell_for};
pub(crate) use self::child::{Child, exit_of};
pub(crate) use self::relay::{Relay, Stream};
pub(crate) use self::script::Script;

/// A shell's end closes its pipe, which wakes flo at once. Only if a background child holds the
/// pipe does it take a glance at the shell to notice.
pub(crate) const GLANCE: Duration = Duration::from_millis(100);
/// How long such a child may go on printing, as `> >(tee log)` does, after a success.
pub(crate) const LINGER: Duration = Duration::from_millis(1500);
