//! What a name in a filter stands for, and where a row has that.

use super::test::{Literal, Test};
use crate::query::Flaw;
use crate::{Status, number};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Attribute(Attribute),
    Param(String),
    Value(String),
    /// A param, else a value, else one of the [`DETAILS`].
    Any(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attribute {
    Id,
    Task,
    Status,
    Params,
    Values,
    Started,
    Seconds,
    Commit,
    Label,
    Comments,
    Tags,
    Marked,
    Detail(&'static str),
}

const ATTRIBUTES: [(&str, Attribute); 12] = [
    ("id", Attribute::Id),
    ("task", Attribute::Task),
    ("status", Attribute::Status),
    ("params", Attribute::Params),
    ("values", Attribute::Values),
    ("started", Attribute::Started),
    ("seconds", Attribute::Seconds),
    ("commit", Attribute::Commit),
    ("label", Attribute::Label),
    ("comments", Attribute::Comments),
    ("tags", Attribute::Tags),
    ("marked", Attribute::Marked),
];

/// Fields of a run that yield their names to params and values, which may well be called so.
const DETAILS: [&str; 7] =
    ["task_id", "workflow", "host", "profile", "sweep", "exit_code", "peak_memory"];

/// An SQL expression, which is null where the subject is undefined.
pub(super) struct Source {
    pub(super) sql: String,
    pub(super) arguments: Vec<String>,
    pub(super) is_json: bool,
}

impl Subject {
    pub(super) fn named(name: &str) -> Self {
        attribute(name).map_or_else(|| Self::Any(name.to_owned()), Self::Attribute)
    }

    /// For `kind:name`.
    pub(super) fn of_kind(kind: &str, name: &str) -> Result<Self, Flaw> {
        match kind {
            "param" => Ok(Self::Param(name.to_owned())),
            "value" => Ok(Self::Value(name.to_owned())),
            "attr" => {
                attribute(name).or_else(|| detail(name)).map(Self::Attribute).ok_or_else(|| {
                    let names = ATTRIBUTES.iter().map(|(name, _)| *name).chain(DETAILS);
                    Flaw::UnknownAttribute { closest: flo_spec::closest(name, names) }
                })
            }
            _ => Err(Flaw::UnknownKind),
        }
    }

    /// Refuses what no run can have.
    pub(super) fn admit(&self, literal: Literal) -> Result<Literal, Flaw> {
        let text = literal.text();
        match self {
            Self::Attribute(Attribute::Status) => {
                Status::named(text).map(|it| Literal::quoted(it.name())).ok_or(Flaw::UnknownStatus)
            }
            Self::Attribute(Attribute::Marked) => match &*text.to_ascii_lowercase() {
                "true" | "yes" | "1" => Ok(Literal::bare("true")),
                "false" | "no" | "0" => Ok(Literal::bare("false")),
                _ => Err(Flaw::NoTruth),
            },
            Self::Attribute(Attribute::Seconds) if number(text).is_none() => Err(Flaw::NoNumber),
            _ => Ok(literal),
        }
    }

    /// The test for `=` and `in`.
    pub(super) fn among(&self, literals: Vec<Literal>) -> Test {
        match self {
            Self::Attribute(Attribute::Id | Attribute::Commit) => {
                Test::Abbreviated(literals.iter().map(|it| it.text().to_lowercase()).collect())
            }
            _ => Test::OneOf(literals),
        }
    }

    /// The test for `contains`.
    pub(super) fn containing(&self, text: &str) -> Result<Test, Flaw> {
        match self {
            Self::Attribute(Attribute::Started) => Err(Flaw::TimeAsText),
            Self::Attribute(Attribute::Comments) => Ok(Test::Mentions(Literal::quoted(text))),
            _ => Ok(Test::Contains(Literal::bare(text))),
        }
    }

    pub(super) fn source(&self) -> Source {
        let (columns, name, last_resort) = match self {
            Self::Attribute(attribute) => return attribute.source(),
            Self::Param(name) => (&["params"][..], name, None),
            Self::Value(name) => (&["vals"][..], name, None),
            Self::Any(name) => (&["params", "vals"][..], name, detail(name)),
        };
        let (mut places, mut arguments) = (Vec::new(), Vec::new());
        for column in columns {
            for path in json_paths(name) {
                places.push(format!("{column} -> ?"));
                arguments.push(path);
            }
        }
        places.push(last_resort.map_or_else(|| "NULL".to_owned(), |it| it.source().sql));
        Source { sql: format!("coalesce({})", places.join(", ")), arguments, is_json: true }
    }
}

impl Attribute {
    fn source(self) -> Source {
        let source =
            |sql: &str, is_json| Source { sql: sql.into(), arguments: Vec::new(), is_json };
        match self {
            Self::Id => source("id", false),
            Self::Task => source("task", false),
            Self::Status => source("status", false),
            Self::Started => source("started", false),
            Self::Seconds => source("seconds", false),
            Self::Commit => source("git_commit", false),
            Self::Label => source("label", false),
            Self::Marked => source("iif(marked, 'true', 'false')", false),
            Self::Params => source("nullif(params, '{}')", true),
            Self::Values => source("nullif(vals, '{}')", true),
            Self::Tags => source("nullif(tags, '[]')", true),
            Self::Comments => source(
                "iif(comments = '[]', NULL,
                    (SELECT json_group_array(value ->> 'text') FROM json_each(comments)))",
                true,
            ),
            Self::Detail(name) => source(&format!("nullif(detail -> '{name}', 'null')"), true),
        }
    }
}

pub(crate) fn is_attribute(name: &str) -> bool {
    attribute(name).is_some()
}

fn attribute(name: &str) -> Option<Attribute> {
    ATTRIBUTES.iter().find(|(it, _)| *it == name).map(|(_, attribute)| *attribute)
}

fn detail(name: &str) -> Option<Attribute> {
    DETAILS.into_iter().find(|it| *it == name).map(Attribute::Detail)
}

/// A dot is part of the name, or else leads into a mapping.
fn json_paths(name: &str) -> Vec<String> {
    let step = |key: &str| format!(".{}", serde_json::Value::from(key));
    let mut paths = vec![format!("${}", step(name))];
    if name.contains('.') {
        paths.push(format!("${}", name.split('.').map(step).collect::<String>()));
    }
    paths
}
