//! What is wrong with the words of a sweep.

use flo_runs::sweep::{Error, Mistake, Rejection};

use crate::words::{Diagnostic, problems};

const AS_TEXT: &str = "to pass it as text, make it a list of one: `'NAME=[\"TEXT\"]'`";

pub(crate) fn problem(error: &Error) -> Diagnostic {
    let (mistake, excerpt) = match error {
        Error::Words { mistake, excerpt } => (mistake, excerpt.as_deref().cloned()),
        Error::Sheet(error) => return problems::workflow(error),
    };
    let help = match mistake {
        Mistake::UnclosedBracket => &format!("a list is one argument, `'NAME=[A, B]'`; {AS_TEXT}"),
        Mistake::UnclosedQuote => "a value in quotes ends before a comma or the closing bracket",
        Mistake::EmptyItem => &format!("an empty value is `\"\"`; {AS_TEXT}"),
        Mistake::UnknownFunction { closest } => {
            &format!("did you mean `{closest}`? If not, {AS_TEXT}")
        }
        Mistake::NoFunction => &format!("that is `range`, `uniform` or `loguniform`; {AS_TEXT}"),
        Mistake::Arguments(_) | Mistake::NoNumber => {
            "write it like `range[0.1:0.5:0.1]`, `uniform[0:1]` or `loguniform[1e-5:1e-1]`"
        }
        Mistake::TooManyDigits => "list the values, as in `[1e-50,1e-40]`",
        Mistake::EmptyInterval | Mistake::NoWholeNumber => "the bounds are `[LOW:HIGH]`",
        Mistake::NotPositive => "`uniform` takes any",
        Mistake::WrongStep => "the step is 1 unless you give one, and a negative one counts down",
        Mistake::NoRows => "each row below the names of the params is a trial",
        Mistake::Percentage(_) => "give the cell the format of a plain number",
        Mistake::DoubtfulMark(_) => "write decimals with a point, and thousands without a mark",
        Mistake::FailedFormula(_) => "mend the cell, or empty it for the default",
        Mistake::SweptTwice(_) => "give all its values in one place",
        Mistake::TooManyPoints => "sweep fewer values; `--max-trials N` picks some from a grid",
        Mistake::NoSweep(_) => "give one several values, as in `'lr=[0.01,0.1]'`",
        Mistake::Restart => "the sweep's own command goes on with it",
        Mistake::Watch => "give each param one value while you edit, and sweep afterwards",
        Mistake::StagedObjective => {
            "stage them without it; `flo runs compare` ranks them afterwards"
        }
        Mistake::NoObjective => "name it, as in `--minimize loss`",
    };
    Diagnostic::error(mistake).at(excerpt).help(help.to_owned())
}

/// It follows the error, if that is about what a row of a trial file sets.
pub(crate) fn rejected_row(Rejection { error, row }: &Rejection) -> Option<Diagnostic> {
    use flo_engine::Error::{BadParam, Graph, IdleSetting, UnknownSetting, Workflow};
    let is_of_row = matches!(
        error,
        BadParam(_) | UnknownSetting { .. } | IdleSetting { .. } | Workflow(_) | Graph(..)
    );
    let row = row.clone().filter(|_| is_of_row)?;
    Some(Diagnostic::note("that is in this trial, and none has run").at(Some(row)))
}
