//! What a Dockerfile takes from outside. Where that is in doubt, it is taken to be more.

use foldhash::HashMap;

/// No image has a longer one.
const LONGEST_NAME: usize = 1024;
/// Keeps a value from continuing the name before it, as in `$A$B`.
const END_OF_NAME: char = '\0';

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Needs {
    /// Images, and the names of stages.
    pub(super) bases: Vec<String>,
    /// Paths and patterns within the context.
    pub(super) sources: Vec<String>,
}

impl Needs {
    pub(super) fn of(dockerfile: &str) -> Self {
        let (mut needs, mut defaults) = (Self::default(), HashMap::default());
        for instruction in instructions(dockerfile.trim_start_matches('\u{feff}')) {
            let (verb, mut rest) = first_word(&instruction);
            let mut flags = Vec::new();
            while let (flag, after) = first_word(rest)
                && let Some(flag) = flag.strip_prefix("--")
            {
                flags.extend(flag.split_once('='));
                rest = after;
            }
            let flags = |name| flags.iter().filter(move |it| it.0 == name).map(|it| it.1);
            match &*verb.to_ascii_uppercase() {
                "ARG" => {
                    for (name, value) in rest.split_whitespace().filter_map(|it| it.split_once('='))
                    {
                        defaults.insert(name.to_owned(), expand(value, &defaults));
                    }
                }
                "FROM" => needs.bases.push(expand(first_word(rest).0, &defaults)),
                "COPY" | "ADD" => match flags("from").next() {
                    Some(base) => needs.bases.push(expand(base, &defaults)),
                    None => needs.sources.extend(sources(rest)),
                },
                "RUN" => flags("mount").for_each(|mount| needs.add_mount(mount)),
                _ => {}
            }
        }
        needs.bases.retain(|base| !base.starts_with('-'));
        let is_in_doubt = |source: &&mut String| source.contains(['$', '\\', '"', '\'']);
        needs.sources.iter_mut().filter(is_in_doubt).for_each(|source| *source = ".".into());
        needs
    }

    fn add_mount(&mut self, mount: &str) {
        let fields = mount.split(',').filter_map(|field| field.split_once('='));
        let field = |names: &[&str]| fields.clone().find(|it| names.contains(&it.0)).map(|it| it.1);
        match (field(&["type"]).unwrap_or("bind"), field(&["from"])) {
            (_, Some(base)) => self.bases.push(base.to_owned()),
            ("bind", None) => {
                self.sources.push(field(&["source", "src"]).unwrap_or(".").to_owned());
            }
            _ => {}
        }
    }
}

/// Each on one line, without comments.
fn instructions(text: &str) -> Vec<String> {
    let directives = text.lines().take_while(|line| line.starts_with('#'));
    let has_backticks =
        { directives }.any(|it| it.replace(' ', "").eq_ignore_ascii_case("#escape=`"));
    let (mut all, mut is_continued) = (Vec::<String>::new(), false);
    for line in text.lines().map(str::trim_end) {
        if line.is_empty() || line.trim_start().starts_with('#') {
            continue;
        }
        let piece = line.strip_suffix(if has_backticks { '`' } else { '\\' });
        match all.last_mut().filter(|_| is_continued) {
            Some(last) => last.push_str(piece.unwrap_or(line)),
            None => all.push(piece.unwrap_or(line).to_owned()),
        }
        is_continued = piece.is_some();
    }
    all
}

/// All arguments but the destination, less addresses and here-documents.
fn sources(arguments: &str) -> Vec<String> {
    let plain = |_| arguments.split_whitespace().map(str::to_owned).collect();
    let mut words: Vec<String> = serde_json::from_str(arguments).unwrap_or_else(plain);
    words.pop();
    words.retain(|word| !word.contains("://") && !word.starts_with("<<"));
    words
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Fills in `$NAME`, `${NAME}`, `${NAME:-WORD}` and `${NAME:+WORD}`, and drops quotes.
fn expand(text: &str, values: &HashMap<String, String>) -> String {
    let mut text = text.to_owned();
    // From the last to the first, so that the inner of two comes first.
    while let Some((before, rest)) = text.rsplit_once('$').filter(|_| text.len() < LONGEST_NAME) {
        text = format!("{before}{}", fill_in(rest, values));
    }
    text.replace(['"', '\'', END_OF_NAME, '$'], "")
}

/// `rest` follows a `$`.
fn fill_in(rest: &str, values: &HashMap<String, String>) -> String {
    let end_of_name =
        |text: &str| text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len());
    let braced = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    let (reference, after) = braced.unwrap_or_else(|| rest.split_at(end_of_name(rest)));
    let (name, operation) = reference.split_at(end_of_name(reference));
    let value = values.get(name).map_or("", String::as_str);
    let value = match operation.trim_start_matches(':').split_at_checked(1) {
        Some(("-", word)) if value.is_empty() => word,
        Some(("+", word)) if !value.is_empty() => word,
        _ => value,
    };
    format!("{END_OF_NAME}{value}{after}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_take_something_in_is_found() {
        let needs = Needs::of(
            "ARG TAG=\"3.12\"\r\nfrom --platform=linux/amd64 python:${TAG} AS tools\n\
             COPY --chown=1:1 a.txt \\\n  # not this\n  conf/*.ini /app/\n\
             ADD [\"with space\", \"/x\"]\nADD https://example.org/a.tgz /\n\
             COPY --from=tools /bin/x /bin/\n\
             RUN --mount=type=cache,target=/c --mount=source=lock,target=/l make\n",
        );
        assert_eq!(needs.bases, ["python:3.12", "tools"]);
        assert_eq!(needs.sources, ["a.txt", "conf/*.ini", "with space", "lock"]);
    }

    #[test]
    fn the_defaults_of_arguments_name_the_base() {
        let arguments = "ARG V=1 BASE=b\nARG BASE_TAG=${V}\nARG FULL=$BASE:$V\nARG NONE\n";
        for base in ["$FULL", "$BASE:$BASE_TAG", "b:${NONE:-${V}}", "$NONE$BASE${V:+:1}"] {
            assert_eq!(Needs::of(&format!("{arguments}FROM {base}")).bases, ["b:1"], "{base}");
        }
    }

    #[test]
    fn a_source_that_takes_a_variable_stands_for_all() {
        assert_eq!(Needs::of("# escape=`\nCOPY `\n $WHAT /x\n").sources, ["."]);
    }
}
