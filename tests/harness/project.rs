//! A project in a scratch directory, and the ways to run things in it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Once};
use std::{env, fs};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGTSTP};
use signal_hook::flag::register_conditional_default;
use tempfile::TempDir;

use super::{Gate, Outcome, Pty, Running, Status, repository};

const FLO: &str = env!("CARGO_BIN_EXE_flo");

pub(crate) struct Project {
    root: PathBuf,
    outside: PathBuf,
    flo: PathBuf,
    variables: Vec<(String, String)>,
    /// Directories that come first on the `PATH`.
    programs: Vec<PathBuf>,
    _scratch: TempDir,
}

/// Setting up.
impl Project {
    /// A project whose `flo.yaml` is `workflow`, without its indentation and leading line break.
    pub(crate) fn new(workflow: &str) -> Self {
        Self::empty().with_workflow(workflow)
    }

    pub(crate) fn with_workflow(self, workflow: &str) -> Self {
        self.with_file("flo.yaml", &unindent(workflow))
    }

    pub(crate) fn empty() -> Self {
        Self::in_directory("project")
    }

    /// An empty one, whose root has this name.
    pub(crate) fn in_directory(name: &str) -> Self {
        let scratch = TempDir::new().unwrap();
        // The temporary directory may lie behind a link, as on macOS.
        let base = scratch.path().canonicalize().unwrap();
        let (root, outside) = (base.join(name), base.join("outside"));
        fs::create_dir(&root).unwrap();
        fs::create_dir(&outside).unwrap();
        let (variables, programs) = Default::default();
        Self { root, outside, flo: FLO.into(), variables, programs, _scratch: scratch }
    }

    pub(crate) fn with_file(self, path: &str, content: &str) -> Self {
        self.write(path, content);
        self
    }

    /// Adds to the environment of all that runs in the project.
    pub(crate) fn with_variable(mut self, name: &str, value: &str) -> Self {
        self.variables.push((name.into(), value.into()));
        self
    }

    /// The programs in `directory` hide all others of their names.
    pub(crate) fn with_programs(mut self, directory: PathBuf) -> Self {
        self.programs.insert(0, directory);
        self
    }

    /// Has another program stand in for the flo under test.
    pub(crate) fn with_flo(self, flo: PathBuf) -> Self {
        Self { flo, ..self }
    }

    /// The project after a first, successful run.
    #[track_caller]
    pub(crate) fn built(self) -> Self {
        self.flo("run").succeeded();
        self
    }
}

/// Files, by their path from the root.
impl Project {
    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    pub(crate) fn has(&self, path: &str) -> bool {
        self.path(path).symlink_metadata().is_ok()
    }

    #[track_caller]
    pub(crate) fn read(&self, path: &str) -> String {
        match fs::read_to_string(self.path(path)) {
            Ok(content) => content,
            Err(error) => panic!("cannot read `{path}`: {error}"),
        }
    }

    pub(crate) fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    #[track_caller]
    pub(crate) fn replace(&self, path: &str, old: &str, new: &str) {
        let content = self.read(path);
        assert!(content.contains(old), "`{path}` has no {old:?} to replace");
        self.write(path, content.replace(old, new));
    }

    /// Removes a file or a whole directory.
    #[track_caller]
    pub(crate) fn remove(&self, path: &str) {
        let path = self.path(path);
        let is_directory = path.symlink_metadata().unwrap().is_dir();
        if is_directory { fs::remove_dir_all(path) } else { fs::remove_file(path) }.unwrap();
    }
}

/// Processes. Arguments for flo are split at spaces.
impl Project {
    #[track_caller]
    pub(crate) fn flo(&self, arguments: &str) -> Outcome {
        self.start(arguments).finish()
    }

    #[track_caller]
    pub(crate) fn flo_in(&self, directory: &str, arguments: &str) -> Outcome {
        self.start_in(directory, arguments).finish()
    }

    pub(crate) fn start(&self, arguments: &str) -> Running {
        self.start_in(".", arguments)
    }

    /// Does `flo run`, and calls `meddle` while a command waits at `gate NAME`.
    #[track_caller]
    pub(crate) fn run_pausing_at(&self, name: &str, meddle: impl FnOnce()) -> Outcome {
        let gate = self.gate(name);
        let run = self.start("run");
        let command = gate.reached();
        meddle();
        command.release();
        run.finish()
    }

    pub(crate) fn gate(&self, name: &str) -> Gate {
        Gate::shut(self.outside.join(format!("{name}.gate")))
    }

    #[track_caller]
    pub(crate) fn status(&self) -> Status {
        self.status_with("")
    }

    #[track_caller]
    pub(crate) fn status_with(&self, arguments: &str) -> Status {
        let outcome = self.flo(&format!("status --json {arguments}"));
        outcome.ran_nothing();
        serde_json::from_str(&outcome.stdout).unwrap_or_else(|error| panic!("{error}\n{outcome}"))
    }

    /// Runs a script in the root, with `flo` on the `PATH`. It must succeed.
    #[track_caller]
    pub(crate) fn sh(&self, script: &str) -> Outcome {
        let outcome = self.try_sh(&format!("set -e; {script}"));
        outcome.succeeded();
        outcome
    }

    #[track_caller]
    pub(crate) fn try_sh(&self, script: &str) -> Outcome {
        self.start_sh(script).finish()
    }

    /// A shell in the root, on a terminal of its own.
    pub(crate) fn pty(&self) -> Pty {
        let mut shell = Command::new("/bin/sh");
        self.isolate(shell.current_dir(&self.root));
        Pty::start(shell)
    }

    pub(crate) fn start_sh(&self, script: &str) -> Running {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", script]).current_dir(&self.root);
        self.spawn(script.to_owned(), command)
    }

    fn start_in(&self, directory: &str, arguments: &str) -> Running {
        let mut command = Command::new(&self.flo);
        command.args(arguments.split_whitespace()).current_dir(self.path(directory));
        self.spawn(format!("{} {arguments}", self.flo.display()), command)
    }

    fn spawn(&self, description: String, mut command: Command) -> Running {
        self.isolate(&mut command);
        Running::start(description, command, self.outside.join("ran"))
    }

    fn isolate(&self, command: &mut Command) {
        pass_on_no_ignored_signal();
        command
            .env_clear()
            .envs(self.variables.iter().cloned())
            .env("PATH", search_path(&self.programs))
            .env("HOME", &self.outside)
            .env("OUTSIDE", &self.outside)
            .env("LC_ALL", "C");
    }
}

/// The tests may have been started under `nohup` or with `&`. A child inherits an ignored signal,
/// but not a handler.
fn pass_on_no_ignored_signal() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        for signal in [SIGHUP, SIGINT, SIGTERM, SIGTSTP] {
            register_conditional_default(signal, Arc::new(true.into())).unwrap();
        }
    });
}

fn search_path(first: &[PathBuf]) -> OsString {
    let ours = [Path::new(FLO).parent().unwrap().into(), repository().join("tests/harness/bin")];
    let inherited = env::var_os("PATH").unwrap_or_default();
    env::join_paths(first.iter().cloned().chain(ours).chain(env::split_paths(&inherited))).unwrap()
}

fn unindent(text: &str) -> String {
    let text = text.trim_start_matches('\n').trim_end();
    let margin = &text[..text.len() - text.trim_start().len()];
    text.lines().flat_map(|line| [line.strip_prefix(margin).unwrap_or(line), "\n"]).collect()
}
