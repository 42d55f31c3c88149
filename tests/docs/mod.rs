//! The README and the manual are true.
//!
//! A `yaml` block that starts with `# flo.yaml` is a whole workflow, and is put in a directory of
//! its own. `console` blocks between it and the next one are replayed there: a line after `$ `
//! goes to `sh`, and the others are what that must print. Without any, the workflow must run and
//! then be in sync.
//!
//! A `console` block that starts with `$ flo init` gets an empty directory. A `yaml` block that
//! starts with `# Save as flo.yaml` or `# Add to flo.yaml` edits the workflow where it is.

mod page;
mod schema;
mod transcript;

use page::{Page, Part};

use crate::elsewhere::rigs::{Podman, Simulated};
use crate::harness::Project;

const NEEDS_PODMAN: &str = "containers.md";
const NEEDS_BASH: &str = "tutorial.md";

#[test]
fn workflows_in_the_docs_do_what_the_docs_say() {
    let cluster = Simulated::start();
    let needs_more =
        |page: &Page| [NEEDS_PODMAN, NEEDS_BASH].iter().any(|it| page.path.ends_with(it));
    replay(Page::all().filter(|it| !needs_more(it)), |it| cluster.serve(it));
}

#[test]
#[ignore = "needs bash"]
fn tutorial_does_what_it_says() {
    replay(Page::all().filter(|it| it.path.ends_with(NEEDS_BASH)), |it| it);
}

#[test]
#[ignore = "needs podman"]
fn workflows_with_containers_do_what_the_docs_say() {
    let podman = Podman::start();
    replay(Page::all().filter(|it| it.path.ends_with(NEEDS_PODMAN)), |it| podman.serve(it));
}

fn replay(pages: impl Iterator<Item = Page>, equip: impl Fn(Project) -> Project) {
    let mut workflows = 0;
    for page in pages {
        for example in page.examples() {
            let place = format!("{}:{}", page.path.display(), example.line);
            let project = equip(Project::empty());
            for part in &example.parts {
                match part {
                    Part::Workflow(text) => project.write("flo.yaml", text),
                    Part::Session(text) => play(text, &project, &place),
                }
            }
            if let [Part::Workflow(_)] = example.parts[..] {
                let outcome = project.try_sh("flo run && flo status --check");
                assert!(outcome.exit.success(), "{place}: {outcome}");
            }
            workflows += 1;
        }
    }
    assert!(workflows > 0, "found no workflow to check");
}

fn play(session: &str, project: &Project, place: &str) {
    for step in transcript::steps(session) {
        let printed = project.try_sh(&format!("exec 2>&1\n{}", step.command)).stdout;
        assert!(step.allows(&printed), "{place}: expected\n{step}\nbut got\n{printed}");
    }
}

#[test]
fn relative_links_resolve() {
    let mut broken = Vec::new();
    for page in Page::all() {
        for link in page.links().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.path.clone(),
                file => page.path.parent().unwrap().join(file),
            };
            if !(target.exists() && (anchor.is_empty() || Page::read(target).has_anchor(anchor))) {
                broken.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "broken links: {broken:#?}");
}
