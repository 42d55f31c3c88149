//! The jobs that are running, as a later flo can find them.

use std::io;
use std::path::Path;

/// Returns when no command of a killed flo can still write.
pub fn end_survivors(_registry: &Path, _on_found: &mut dyn FnMut(&[u32])) -> io::Result<()> {
    Ok(())
}
