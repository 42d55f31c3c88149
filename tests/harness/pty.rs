//! An interactive shell on a pseudo-terminal, and what a person would see there.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::Arc;
use std::thread;

use parking_lot::Mutex;
use rustix::fs::{Mode, OFlags, open};
use rustix::process::{ioctl_tiocsctty, setsid};
use rustix::pty::{grantpt, ptsname, unlockpt};
use rustix::stdio::stdin;
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use super::watchdog::eventually;

const ROWS: u16 = 24;
const COLUMNS: u16 = 60;
const PROMPT: &str = "[exit ";

pub(crate) const CTRL_C: &str = "\x03";
pub(crate) const CTRL_Z: &str = "\x1a";

pub(crate) struct Pty {
    keyboard: File,
    printed: Arc<Mutex<Vec<u8>>>,
    prompts_seen: usize,
    shell: Child,
}

impl Pty {
    pub(super) fn start(mut shell: Command) -> Self {
        let (keyboard, device) = open_pair();
        shell.arg("-i").env("TERM", "xterm").env("PS1", format!("{PROMPT}$?] "));
        shell.stdin(device.try_clone().unwrap()).stdout(device.try_clone().unwrap()).stderr(device);
        give_controlling_terminal(&mut shell);

        let printed = Arc::<Mutex<Vec<u8>>>::default();
        let (mut source, sink) = (keyboard.try_clone().unwrap(), Arc::clone(&printed));
        thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = source.read(&mut chunk) {
                sink.lock().extend(&chunk[..length]);
            }
        });
        let mut pty = Self { keyboard, printed, prompts_seen: 0, shell: shell.spawn().unwrap() };
        pty.returns(0);
        pty
    }

    pub(crate) fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub(crate) fn enter(&mut self, line: &str) -> &mut Self {
        self.press(&format!("{line}\n"))
    }

    /// Waits for `words` to appear.
    #[track_caller]
    pub(crate) fn shows(&mut self, words: &str) -> &mut Self {
        assert!(eventually(|| self.text().contains(words)), "expected {words:?}\n{}", self.text());
        self
    }

    /// Waits for the shell's next prompt, which must give this exit code.
    #[track_caller]
    pub(crate) fn returns(&mut self, code: i32) -> &mut Self {
        self.prompts_seen += 1;
        let latest = || {
            let text = self.text();
            text.split(PROMPT).nth(self.prompts_seen)?.split_once(']')?.0.parse().ok()
        };
        assert!(eventually(|| latest().is_some()), "expected a prompt\n{}", self.text());
        assert_eq!(latest(), Some(code), "{}", self.text());
        self
    }

    /// Shows nothing of the live display, and echoes what is typed.
    #[track_caller]
    pub(crate) fn is_clean(&mut self) -> &mut Self {
        let text = self.text();
        let is_live = |line: &str| line.contains(['█', '░']) || line.ends_with(" tasks");
        assert!(!text.lines().any(is_live), "the display was left behind\n{text}");
        assert!(tcgetattr(&self.keyboard).unwrap().local_modes.contains(LocalModes::ECHO));
        self
    }

    /// Whether any text has had a colour or a weight, also text that is gone by now.
    pub(crate) fn has_had_colour(&self) -> bool {
        let printed = String::from_utf8_lossy(&self.printed.lock()).into_owned();
        let is_argument = |it: char| it.is_ascii_digit() || it == ';';
        printed.split("\x1b[").skip(1).any(|it| it.trim_start_matches(is_argument).starts_with('m'))
    }

    /// The screen and all that has scrolled off it, with wrapped lines joined.
    pub(crate) fn text(&self) -> String {
        let mut terminal =
            avt::Terminal::with_scrollback(COLUMNS.into(), ROWS.into(), None).unwrap();
        terminal.feed(&*String::from_utf8_lossy(&self.printed.lock()));
        let lines: Vec<_> =
            terminal.screen().text().into_iter().map(|line| line.trim_end().to_owned()).collect();
        lines.join("\n").trim_end().to_owned()
    }
}

impl Drop for Pty {
    /// The system then hangs up on whatever is in the foreground.
    fn drop(&mut self) {
        self.shell.kill().unwrap();
        self.shell.wait().unwrap();
    }
}

/// The person's side, and the programs' side.
fn open_pair() -> (File, File) {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let keyboard = open("/dev/ptmx", flags, Mode::empty()).unwrap();
    grantpt(&keyboard).and_then(|()| unlockpt(&keyboard)).unwrap();
    let device = open(ptsname(&keyboard, Vec::new()).unwrap(), flags, Mode::empty()).unwrap();
    let size = Winsize { ws_row: ROWS, ws_col: COLUMNS, ws_xpixel: 0, ws_ypixel: 0 };
    tcsetwinsize(&device, size).unwrap();
    (keyboard.into(), device.into())
}

#[expect(unsafe_code, reason = "the standard library cannot start a process in a new session")]
fn give_controlling_terminal(command: &mut Command) {
    // SAFETY: two plain system calls, which neither allocate nor lock.
    unsafe { command.pre_exec(|| Ok(setsid().and_then(|_| ioctl_tiocsctty(stdin()))?)) };
}
