//! What an editor makes of a file, given the output of `flo schema`.

use boon::{Compiler, SchemaIndex, Schemas};
use serde::Deserialize;
use serde_json::Value;

use crate::harness::Project;

pub(crate) struct Validator {
    pub(super) schema: Value,
    schemas: Schemas,
    index: SchemaIndex,
}

impl Validator {
    /// Compiling the schema also checks it against that of its draft.
    pub(crate) fn new() -> Self {
        let printed = Project::empty().flo("schema");
        let schema: Value = serde_json::from_str(&printed.succeeded().stdout).unwrap();
        let (mut compiler, mut schemas) = (Compiler::new(), Schemas::new());
        compiler.add_resource("urn:flo", schema.clone()).unwrap();
        let index = compiler.compile("urn:flo", &mut schemas).unwrap();
        Self { schema, schemas, index }
    }

    pub(crate) fn objection_to(&self, yaml: &str) -> Option<String> {
        documents(yaml).find_map(|document| self.objection_to_document(&document))
    }

    pub(super) fn objection_to_document(&self, document: &Value) -> Option<String> {
        self.schemas.validate(document, self.index).err().map(|error| format!("{error:#}"))
    }
}

pub(super) fn documents(yaml: &str) -> impl Iterator<Item = Value> {
    serde_yaml::Deserializer::from_str(yaml).map(|document| {
        let mut document = serde_yaml::Value::deserialize(document).unwrap();
        document.apply_merge().unwrap();
        serde_json::to_value(document).unwrap()
    })
}
