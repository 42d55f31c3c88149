//! Better tips than clap has for some slips on the command line.

use clap::error::{ContextKind, ContextValue, Error, ErrorKind};

pub(crate) fn with_tips(mut error: Error) -> Error {
    if let Some(tips) = tips(&error) {
        error.remove(ContextKind::SuggestedSubcommand);
        let tips = tips.into_iter().map(Into::into).collect();
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips));
    }
    error
}

fn tips(error: &Error) -> Option<Vec<String>> {
    let part = |kind| error.get(kind).map(ToString::to_string);
    if error.kind() == ErrorKind::InvalidSubcommand {
        let meant = match &*part(ContextKind::InvalidSubcommand)? {
            "serve" | "server" | "ui" | "view" => "status --serve",
            "watch" => "run --watch",
            _ => return None,
        };
        return Some(vec![format!("try 'flo {meant}'")]);
    }
    // People who come from other tools write `flo run --lr 3`.
    let takes_params = part(ContextKind::Usage)?.contains("<WORD>");
    let is_unknown =
        error.kind() == ErrorKind::UnknownArgument && part(ContextKind::SuggestedArg).is_none();
    let flag = part(ContextKind::InvalidArg).filter(|_| takes_params && is_unknown)?;
    Some(vec![
        format!("to set a param, write '{}=VALUE'", flag.strip_prefix("--")?),
        format!("to pass it to a task's command, write 'ID -- {flag}'"),
    ])
}
