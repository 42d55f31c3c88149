//! `flo completions`

use super::{Context, Outcome};
use crate::completion::{self, Answer, Question, Shell};
use crate::problem::{Problem, SUCCESS};

/// Tells the script to let its shell complete a file name.
const WANTS_FILE: u8 = 3;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The shell that is to load the script
    shell: Shell,

    /// What the script asks at each Tab: the fields of a [`Question`].
    #[arg(last = true, hide = true)]
    question: Vec<String>,
}

pub(super) fn completions(context: &Context<'_>, arguments: &Args) -> Outcome {
    let (shell, directory) = (arguments.shell, &context.current_directory);
    let text = match &arguments.question[..] {
        [before, after, replaced] => {
            match completion::answer(shell, Question { before, after, replaced }, directory) {
                Answer::Lines(lines) => lines,
                Answer::File => return Ok(WANTS_FILE),
            }
        }
        _ => shell.script().to_owned(),
    };
    context.terminal.print(|out| out.write_all(text.as_bytes())).map_err(Problem::Stdout)?;
    Ok(SUCCESS)
}
