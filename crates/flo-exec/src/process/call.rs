//! The call of `/bin/sh`, of another interpreter, or of a program.

use std::env;
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::path::{self, Path};
use std::process::Command;

use super::Child;
use super::script::Script;
use crate::Program;

/// Linux refuses an argument of 128 KiB, so a longer command goes through a file.
const LONGEST_ARGUMENT: usize = 64 << 10;

pub(crate) struct Call {
    pub(crate) command: Command,
    script: Option<Script>,
}

impl Call {
    pub(crate) fn new(
        program: Program<'_>,
        directory: &Path,
        environment: &[(&str, &OsStr)],
    ) -> io::Result<Self> {
        let mut call = match program {
            Program::Script { command, interpreter: [] } => Self::of_shell(command)?,
            Program::Script { command, interpreter } => {
                Self::with_script(command_of(interpreter, directory)?, command)?
            }
            Program::Call(words) => Self { command: command_of(words, directory)?, script: None },
        };
        call.command.current_dir(directory).envs(environment.iter().copied());
        Ok(call)
    }

    /// Consumes the call, which holds the writing ends of the child's pipes.
    pub(crate) fn spawn(mut self) -> io::Result<Child> {
        let process = self.command.spawn().map_err(|error| self.explain(error))?;
        Ok(Child::new(process, self.script))
    }

    fn of_shell(code: &str) -> io::Result<Self> {
        let shell = shell_for(code);
        let mut command = Command::new(shell[0]);
        command.args(&shell[1..]);
        if needs_file(code) {
            return Self::with_script(command, code);
        }
        command.args(["-c", "--", code]);
        Ok(Self { command, script: None })
    }

    fn with_script(mut command: Command, code: &str) -> io::Result<Self> {
        let script = Script::new(code)?;
        command.arg(path::absolute(script.path())?);
        Ok(Self { command, script: Some(script) })
    }

    /// The system does not say which file it could not find or use.
    fn explain(&self, error: io::Error) -> io::Error {
        if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::PermissionDenied) {
            return error;
        }
        let directory = self.command.get_current_dir().unwrap_or(Path::new("."));
        let program = self.command.get_program().display();
        if !directory.is_dir() {
            io::Error::other(format!("cannot enter `{}`: {error}", directory.display()))
        } else if self.is_missing_from_path(directory) {
            // One directory that may not be searched is enough for `PermissionDenied`.
            io::Error::new(ErrorKind::NotFound, format!("there is no `{program}` on the PATH"))
        } else {
            io::Error::new(error.kind(), format!("cannot start `{program}`: {error}"))
        }
    }

    fn is_missing_from_path(&self, directory: &Path) -> bool {
        let program = Path::new(self.command.get_program());
        let given = self.command.get_envs().find(|&(name, _)| name == "PATH");
        let path = given.and_then(|(_, path)| path).map(OsStr::to_owned);
        let path = path.or_else(|| env::var_os("PATH")).unwrap_or_default();
        program.is_relative()
            && !env::split_paths(&path).any(|place| directory.join(place).join(program).is_file())
    }
}

/// The usual shell. It is not to pass over a failed line.
pub(crate) fn shell_for(code: &str) -> &'static [&'static str] {
    if code.trim().contains('\n') { &["/bin/sh", "-e"] } else { &["/bin/sh"] }
}

pub(crate) fn needs_file(code: &str) -> bool {
    code.len() > LONGEST_ARGUMENT
}

fn command_of(words: &[String], directory: &Path) -> io::Result<Command> {
    let [program, arguments @ ..] = words else {
        return Err(io::Error::new(ErrorKind::InvalidInput, "no program is named"));
    };
    // `Command` leaves it open which directory a relative program is found from.
    let mut command = if program.contains('/') {
        Command::new(path::absolute(directory.join(program))?)
    } else {
        Command::new(program)
    };
    command.args(arguments);
    Ok(command)
}
