//! The signal settings that flo was started with, which its commands would inherit in turn.

use std::mem::MaybeUninit;
use std::sync::Arc;
use std::{io, ptr};

use nix::sys::signal::SigSet;
use rustix::process::Signal;

#[expect(unsafe_code, reason = "no safe crate reads a signal's action without replacing it")]
pub(super) fn is_ignored(signal: Signal) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action, the call only writes to `action`, which is valid even as zeros.
    let action = unsafe {
        libc::sigaction(signal.as_raw(), ptr::null(), action.as_mut_ptr());
        action.assume_init()
    };
    action.sa_sigaction == libc::SIG_IGN
}

/// Undoes what no parent means to pass on. It holds for this thread and those that it starts.
pub(crate) fn undo_accidents() -> io::Result<()> {
    // The system would reap the shells before flo has seen how they ended.
    if is_ignored(Signal::CHILD) {
        signal_hook::flag::register(Signal::CHILD.as_raw(), Arc::default())?;
    }
    Ok(SigSet::empty().thread_set_mask()?)
}
