//! How a process ended. Each assertion returns the outcome, so that they chain.

use std::fmt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

pub(crate) struct Outcome {
    pub(super) description: String,
    pub(crate) exit: ExitStatus,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
    /// What commands passed to `ran`, in order.
    pub(crate) commands: Vec<String>,
}

impl Outcome {
    /// Succeeded, having started exactly these commands in this order.
    #[track_caller]
    pub(crate) fn ran<const N: usize>(&self, commands: [&str; N]) -> &Self {
        self.succeeded().started(commands)
    }

    #[track_caller]
    pub(crate) fn ran_in_any_order<const N: usize>(&self, mut commands: [&str; N]) -> &Self {
        commands.sort_unstable();
        assert_eq!(self.sorted_commands(), commands, "{self}");
        self.succeeded()
    }

    #[track_caller]
    pub(crate) fn ran_nothing(&self) -> &Self {
        self.ran([])
    }

    /// By flo's own word. After a kill, a command that lives on may still call `ran`.
    #[track_caller]
    pub(crate) fn had_nothing_to_do(&self) -> &Self {
        self.succeeded().says("No tasks are out of sync")
    }

    /// Started exactly these commands in this order, however it ended.
    #[track_caller]
    pub(crate) fn started<const N: usize>(&self, commands: [&str; N]) -> &Self {
        assert_eq!(self.commands, commands, "{self}");
        self
    }

    /// Ended as for a fault in the workflow, before any command.
    #[track_caller]
    pub(crate) fn refused(&self) -> &Self {
        self.exited(1).started([]).says("error")
    }

    #[track_caller]
    pub(crate) fn succeeded(&self) -> &Self {
        self.exited(0)
    }

    #[track_caller]
    pub(crate) fn exited(&self, code: i32) -> &Self {
        assert_eq!(self.exit.code(), Some(code), "{self}");
        self
    }

    #[track_caller]
    pub(crate) fn says(&self, words: &str) -> &Self {
        assert!(self.lines().any(|line| line.contains(words)), "expected {words:?}\n{self}");
        self
    }

    #[track_caller]
    pub(crate) fn never_says(&self, words: &str) -> &Self {
        assert!(!self.lines().any(|line| line.contains(words)), "unexpected {words:?}\n{self}");
        self
    }

    /// Gave exactly one warning, whose first line has these words.
    #[track_caller]
    pub(crate) fn warns_once(&self, words: &str) -> &Self {
        let warnings: Vec<_> = self.lines().filter(|line| line.starts_with("warning")).collect();
        let found = matches!(warnings[..], [warning] if warning.contains(words));
        assert!(found, "expected one warning about {words:?}\n{self}");
        self
    }

    #[track_caller]
    pub(crate) fn never_warns(&self) -> &Self {
        self.never_says("warning")
    }

    #[track_caller]
    pub(crate) fn hints(&self, words: &str) -> &Self {
        let found = self.lines().any(|line| line.contains("help:") && line.contains(words));
        assert!(found, "expected a hint with {words:?}\n{self}");
        self
    }

    /// Names this line of `flo.yaml`, and quotes it.
    #[track_caller]
    pub(crate) fn points_at(&self, line: usize, excerpt: &str) -> &Self {
        let gutter = format!("{line} |");
        let quoted = self.lines().any(|it| it.contains(&gutter) && it.contains(excerpt));
        assert!(quoted, "expected an excerpt of line {line} with {excerpt:?}\n{self}");
        self.says(&format!("flo.yaml:{line}:"))
    }

    /// `$?`, which does not tell an exit code from death by a signal.
    pub(crate) fn code_in_a_shell(&self) -> i32 {
        self.exit.code().unwrap_or_else(|| 128 + self.exit.signal().unwrap())
    }

    pub(crate) fn sorted_commands(&self) -> Vec<&str> {
        let mut commands: Vec<_> = self.commands.iter().map(String::as_str).collect();
        commands.sort_unstable();
        commands
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        self.stdout.lines().chain(self.stderr.lines())
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { description, exit, stdout, stderr, .. } = self;
        write!(f, "`{description}`: {exit}\n-- stdout\n{stdout:.4000}-- stderr\n{stderr:.4000}")
    }
}
