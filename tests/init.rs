//! `flo init`

use crate::harness::{COUNT_THEN_REPORT, Project};

#[test]
fn missing_workflow_leads_to_init_and_that_to_a_run() {
    let project = Project::empty();
    project.flo("run").refused().hints("`flo init`");
    project.flo("init").succeeded().says("Wrote `flo.yaml`").says("  flo run   ");
    project.lists(".", ["flo.yaml"]);
    project.flo("status").succeeded().never_warns().says("out/commonest.txt");
}

#[test]
#[ignore = "needs bash"]
fn new_workflow_does_what_its_comments_say() {
    let project = Project::empty();
    project.flo("init").succeeded();
    project.flo("run").says("3 ran").says("3 tern").says("2 skua").never_warns();
    project.flo("run").had_nothing_to_do();

    project.replace("flo.yaml", "tern skua tern", "skua tern tern");
    project.flo("run").says("2 ran, 1 in sync");
    project.replace("flo.yaml", "puffin", "puffin gannet");
    project.flo("run").says("3 ran");
    project.flo("run top=1").says("1 ran").says("3 tern").never_says("skua");

    project.replace("flo.yaml", "sort {{depends}} |", "false |");
    project.flo("run").exited(1);
}

#[test]
fn workflow_that_is_there_stays_as_it_is() {
    for name in ["flo.yaml", "flo.yml"] {
        let project = Project::empty().with_file(name, "mine");
        project.flo("init").refused().says(&format!("`{name}` exists already"));
        project.lists(".", [name]).holds(name, "mine");
    }
}

#[test]
fn dangling_link_is_not_written_through() {
    let project = Project::empty();
    project.sh("ln -s shared.yaml flo.yaml");
    project.flo("init").refused().says("`flo.yaml` exists already");
    project.lists(".", ["flo.yaml"]);
}

#[test]
fn workflow_above_does_not_count() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("inner/notes", "");
    project.flo_in("inner", "init").succeeded();
    project.lists("inner", ["flo.yaml", "notes"]);
}

#[test]
fn config_names_the_file_or_its_directory() {
    let project = Project::empty().with_file("old/notes", "");
    project.sh("flo init -c 'my steps.yaml'").says("flo run -c 'my steps.yaml'");
    project.flo("init -c old").says("flo run -c old/flo.yaml");
    project.flo("init -c new/").succeeded();
    project.lists(".", ["my steps.yaml", "new/flo.yaml", "old/flo.yaml", "old/notes"]);
    project.flo("init -c old/notes").refused().says("`old/notes` exists already");
    project.flo("init -c old/notes/flo.yaml").refused().says("cannot write `old/notes/flo.yaml`");
}
