//! Catches the signals that ask flo to end, and passes them on.

use std::sync::Arc;
use std::{io, thread};

use parking_lot::Mutex;
use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

#[derive(Clone, Debug, Default)]
pub struct Signals(Arc<Mutex<State>>);

#[derive(Debug, Default)]
struct State {
    received: Option<u8>,
    groups: Vec<Pid>,
}

impl Signals {
    /// From now on INT, TERM and HUP do not end flo, but its jobs. Call it once.
    pub fn watch() -> io::Result<Self> {
        let mut caught = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGHUP])?;
        let signals = Self::default();
        let shared = signals.clone();
        thread::Builder::new().spawn(move || {
            for signal in caught.forever().filter_map(Signal::from_named_raw) {
                let mut state = shared.0.lock();
                state.received.get_or_insert(signal.as_raw() as u8);
                state.groups.iter().for_each(|&group| _ = kill_process_group(group, signal));
            }
        })?;
        Ok(signals)
    }

    /// The first signal that asked flo to end.
    pub fn received(&self) -> Option<u8> {
        self.0.lock().received
    }

    pub(crate) fn pass_on_to(&self, group: Pid) {
        self.0.lock().groups.push(group);
    }

    pub(crate) fn forget(&self, group: Pid) {
        self.0.lock().groups.retain(|&other| other != group);
    }
}
