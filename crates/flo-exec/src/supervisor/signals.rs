//! Catches the signals that ask flo to end or to pause.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, OnceLock};
use std::time::Instant;
use std::{io, thread};

use rustix::process::Signal;
use signal_hook::flag::register_usize;
use signal_hook::iterator::SignalsInfo;
use signal_hook::iterator::exfiltrator::WithRawSiginfo;

use super::{Message, inherited};

const ENDING: [Signal; 3] = [Signal::INT, Signal::TERM, Signal::HUP];

#[derive(Clone, Copy, Debug)]
pub(super) struct Caught {
    pub(super) signal: Signal,
    /// If so, the terminal has sent it to flo's whole process group.
    pub(super) is_typed: bool,
    pub(super) time: Instant,
}

/// What the handlers note on the spot. A message takes a moment, in which a command may already
/// have died of the same Ctrl-C.
#[derive(Debug, Default)]
pub(super) struct Notes {
    first_ending: OnceLock<Signal>,
    last_ending: Arc<AtomicUsize>,
    last_pause_or_resume: Arc<AtomicUsize>,
}

impl Notes {
    pub(super) fn interrupt(&self) -> Option<Signal> {
        let noted = || Some(self.settle_on(load(&self.last_ending)?));
        self.first_ending.get().copied().or_else(noted)
    }

    /// Makes `signal` the reason why flo ends, unless there is one already. Returns the reason.
    pub(super) fn settle_on(&self, signal: Signal) -> Signal {
        *self.first_ending.get_or_init(|| signal)
    }

    pub(super) fn was_continued(&self) -> bool {
        load(&self.last_pause_or_resume) == Some(Signal::CONT)
    }

    pub(super) fn wants_pause(&self) -> bool {
        load(&self.last_pause_or_resume) == Some(Signal::TSTP)
    }
}

/// From now on, the signals go to `notes` and `messages`, except those that were ignored.
pub(super) fn catch(notes: &Notes, messages: Sender<Message>) -> io::Result<()> {
    let heeded = |signal: &Signal| !inherited::is_ignored(*signal);
    let ending: Vec<_> = ENDING.into_iter().filter(heeded).collect();
    let pausing = Some(Signal::TSTP).filter(heeded);

    // Handlers run in this order. A pause must be noted before its message is read, and an ending
    // must never be noted without a message.
    note(pausing.into_iter().chain([Signal::CONT]), &notes.last_pause_or_resume)?;
    let numbers = ending.iter().chain(&pausing).map(|signal| signal.as_raw());
    let mut incoming = SignalsInfo::<WithRawSiginfo>::new(numbers)?;
    note(ending, &notes.last_ending)?;

    thread::Builder::new().name("signals".into()).spawn(move || {
        let mut caught = incoming.forever().filter_map(|info| Caught::new(&info));
        caught.try_for_each(|caught| messages.send(Message::Signal(caught)))
    })?;
    Ok(())
}

fn note(signals: impl IntoIterator<Item = Signal>, cell: &Arc<AtomicUsize>) -> io::Result<()> {
    for number in signals.into_iter().map(Signal::as_raw) {
        register_usize(number, Arc::clone(cell), number as usize)?;
    }
    Ok(())
}

fn load(cell: &AtomicUsize) -> Option<Signal> {
    Signal::from_named_raw(cell.load(Ordering::SeqCst) as i32)
}

impl Caught {
    fn new(info: &libc::siginfo_t) -> Option<Self> {
        #[cfg(target_os = "linux")]
        let is_from_kernel = info.si_code == libc::SI_KERNEL;
        #[cfg(not(target_os = "linux"))]
        let is_from_kernel = info.si_pid == 0;

        let signal = Signal::from_named_raw(info.si_signo)?;
        // The kernel sends HUP to the leader of a session alone.
        let is_typed = is_from_kernel && signal != Signal::HUP;
        Some(Self { signal, is_typed, time: Instant::now() })
    }
}
