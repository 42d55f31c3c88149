//! All YAML in the docs passes `flo schema`.

use super::{Page, Part};
use crate::schema::Validator;

#[test]
fn workflows_and_their_parts_pass_the_schema() {
    let (validator, mut blocks) = (Validator::new(), 0);
    for page in Page::all() {
        // Other tools' files are shown under their own names.
        let is_flo = |text: &str| !text.starts_with("# ") || text.starts_with("# flo.yaml\n");
        for (line, text) in page.yaml().filter(|(_, text)| is_flo(text)) {
            let is_part =
                !text.contains("tasks:") && !text.contains("creates:") && !text.contains("name:");
            let whole = if is_part { format!("{text}tasks: []") } else { text.to_owned() };
            assert_eq!(validator.objection_to(&whole), None, "{}:{line}", page.path.display());
            blocks += 1;
        }
        // These include what a page builds up by edits.
        for example in page.examples() {
            for part in &example.parts {
                let Part::Workflow(text) = part else { continue };
                let place = format!("{}:{}", page.path.display(), example.line);
                assert_eq!(validator.objection_to(text), None, "{place}");
            }
        }
    }
    assert!(blocks > 20);
}
