//! The grammar as a JSON Schema, in draft 7, which most editors know.
//!
//! It sees one document and renders nothing, so it takes what the loader might take.

use serde_json::{Map, Value, json};

use super::shape::{Member, Section, Shape};
use super::{Key, TASKS};
use crate::template::{FALSE, TRUE};

/// A task needs one of these, unless the top level has it.
const IDENTITIES: [Key; 3] = [Key::Creates, Key::Name, Key::Extends];

/// The schema of one YAML document of a workflow file, in either layout.
pub fn schema() -> Value {
    let keys = |of_workflow| {
        let keys = Key::ALL.iter().filter(move |key| key.is_of_workflow() == of_workflow);
        let property = |Member { name, shape, description }| {
            (name, described(any_of([shape.schema(), Shape::Empty.schema()]), description))
        };
        keys.map(|key| property(key.member())).collect::<Value>()
    };
    let mut top_level = keys(true);
    top_level[TASKS] = json!({
        "description": "The tasks. Beside this list, their keys are defaults for all of them.",
        "type": "array",
        "items": {"$ref": "#/definitions/task"},
    });
    let identities = IDENTITIES.map(Key::name);
    json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "description": "A workflow of flo: one task to a document, or one document with a list of `tasks`.",
        "type": ["object", "null"],
        "properties": top_level,
        "allOf": [{"$ref": "#/definitions/settings"}],
        "if": has_any(&identities),
        "else": {"allOf": [
            has_any(&[Key::Creates.name(), TASKS, Key::Include.name()]),
            {"properties": {TASKS: {"items": has_any(&identities)}}},
        ]},
        "definitions": {
            "task": {"type": "object", "allOf": [{"$ref": "#/definitions/settings"}]},
            "settings": {
                "properties": keys(false),
                "additionalProperties": {"description": "A variable, for use in templates."},
            },
        },
    })
}

impl Shape {
    /// Alternatives need titles, or yaml-language-server runs them together in what it shows.
    fn schema(self) -> Value {
        const SCALAR: [&str; 4] = ["string", "number", "boolean", "null"];
        let text =
            |title, pattern: &str| json!({"title": title, "type": "string", "pattern": pattern});
        // Editors offer the first, and take the second too.
        let or_spelled = |usual: Value, pattern: &str| any_of([usual, text("As text", pattern)]);
        match self {
            Self::Any => json!({}),
            Self::Empty => json!({"title": "Not set", "type": "null"}),
            Self::Text => json!({"title": "Text", "type": SCALAR}),
            Self::Written => {
                let template = text("A template", r"\{\{");
                json!({"title": "Text, and no template", "type": SCALAR, "not": template})
            }
            Self::Template => text("A template", r"\{[{%#]"),
            Self::Switch => or_spelled(
                json!({"title": "True or false", "type": "boolean"}),
                &format!("^({})$", [TRUE, FALSE].as_flattened().join("|")),
            ),
            Self::Count(least) => or_spelled(
                json!({"title": "A whole number", "type": "integer", "minimum": least}),
                r"^\s*\+?[0-9]+\s*$",
            ),
            Self::Number => or_spelled(
                json!({"title": "A number", "type": "number"}),
                r"^[-+]?([0-9.]|[Ii][Nn][Ff])",
            ),
            Self::Zero => json!({"title": "Zero", "enum": [0, "0"]}),
            Self::Word(words) => {
                or_spelled(json!({"title": "A choice", "enum": words}), &in_any_case(words))
            }
            Self::Matching(title, pattern) => text(title, pattern),
            Self::List(item) => json!({"title": "A list", "type": "array", "items": item.schema()}),
            Self::OneOrMore(item) => any_of([item.schema(), Self::List(item).schema()]),
            Self::Mapping { values, reserved } => {
                let reserved: Map<_, _> =
                    reserved.iter().map(|&it| (it.into(), false.into())).collect();
                json!({"type": "object", "properties": reserved, "additionalProperties": values.schema()})
            }
            Self::Section(section) => section.schema(),
            Self::Either(shapes) => any_of(shapes.iter().map(|it| it.schema())),
        }
    }
}

impl Section {
    fn schema(&self) -> Value {
        let property = |it: &Member| (it.name, described(it.shape.schema(), it.description));
        json!({
            "type": "object",
            "properties": self.members.iter().map(property).collect::<Value>(),
            "required": Vec::from_iter(self.lead()),
            "additionalProperties": false,
        })
    }
}

fn described(mut schema: Value, description: &str) -> Value {
    schema["description"] = description.trim().into();
    schema
}

/// Flat, since editors tell what is wrong by the alternative that comes nearest.
fn any_of(alternatives: impl IntoIterator<Item = Value>) -> Value {
    let flat = alternatives.into_iter().flat_map(|mut it| match it.get_mut("anyOf") {
        Some(Value::Array(inner)) => std::mem::take(inner),
        _ => vec![it],
    });
    json!({"anyOf": flat.collect::<Value>()})
}

fn has_any(keys: &[&str]) -> Value {
    any_of(keys.iter().map(|key| json!({"required": [key]})))
}

/// The patterns of a schema have no flags.
fn in_any_case(words: &[&str]) -> String {
    let either_case = |it: char| match it.is_alphabetic() {
        true => format!("[{}{it}]", it.to_ascii_uppercase()),
        false => it.to_string(),
    };
    format!("^({})$", words.join("|").chars().map(either_case).collect::<String>())
}
