//! Tasks that change another's output in place. No update is applied twice, and none lingers.

use crate::harness::{Project, State};

/// `one` and `two` append their inputs to `first` and `second`, which the creator of `output` has
/// started afresh.
fn chain(output: &str, create: &str, [first, second]: [&str; 2]) -> Project {
    let workflow = format!(
        "
        tasks:
          - {{ name: new, creates: {output}, depends: in, command: 'ran new; {create}' }}
          - {{ name: one, depends: a, updates: {output}, command: 'ran one; cat a >> {first}' }}
          - {{ name: two, depends: b, updates: {output}, command: 'ran two; cat b >> {second}' }}
        "
    );
    Project::new(&workflow).with_file("in", "0").with_file("a", "a").with_file("b", "b").built()
}

fn on_file() -> Project {
    chain("db", "cat in > db", ["db"; 2])
}

fn on_directory() -> Project {
    chain("db", "mkdir -p db; cat in > db/base", ["db/one", "db/two"])
}

fn on_marker() -> Project {
    chain("marker", "cat in > $OUTSIDE/db; touch marker", ["$OUTSIDE/db"; 2])
}

fn drop_task(project: &Project, name: &str) {
    project.replace("flo.yaml", &format!("- {{ name: {name},"), "#");
}

#[test]
fn update_that_adds_to_a_directory_is_not_applied_twice() {
    let project = on_directory().with_file("db/notes", "notes").with_file("b", "B");
    project.flo("run").ran(["new", "one", "two"]);
    project.holds("db/one", "a").holds("db/two", "B").holds("db/notes", "notes").trashed([]);
    project.flo("run").ran_nothing();
}

#[test]
fn update_behind_a_marker_is_not_applied_twice() {
    let project = on_marker().with_file("b", "B");
    project.flo("run --only two").refused().says("cannot update `marker`");
    project.flo("run").ran(["new", "one", "two"]);
    project.holds("../outside/db", "0aB").flo("run").ran_nothing();
}

#[test]
fn update_of_a_task_that_is_gone_is_taken_out_and_fills_no_trash() {
    for (project, rest) in [(on_file(), "db"), (on_marker(), "../outside/db")] {
        drop_task(&project, "two");
        project.flo("run").ran(["new", "one"]);
        project.holds(rest, "0a");
        drop_task(&project, "one");
        project.flo("run").ran(["new"]);
        project.holds(rest, "0").trashed([]).flo("run").ran_nothing();
    }
}

#[test]
fn files_that_a_former_updater_added_go_with_it() {
    let project = on_directory().with_file("db/notes", "notes");
    drop_task(&project, "one");
    project.flo("run").ran(["new", "two"]);
    project.lists("db", ["base", "notes", "two"]).holds("db/two", "b").trashed([]);
}

#[test]
fn half_an_update_is_taken_out_although_its_task_is_gone() {
    for (project, path) in [(on_directory(), "db/one"), (on_marker(), "../outside/db")] {
        project.replace("flo.yaml", "' }\n  - { name: two", "; false' }\n  - { name: two");
        project.flo("run").exited(1).started(["new", "one"]);
        drop_task(&project, "one");
        project.flo("run").ran(["new", "two"]);
        assert!(!project.has(path) || project.read(path) == "0b");
    }
}

#[test]
fn accept_lets_the_update_of_a_task_that_is_gone_stand() {
    for project in [on_file(), on_directory(), on_marker()] {
        for name in ["two", "one"] {
            drop_task(&project, name);
            project.flo("accept").succeeded();
            project.flo("run").ran_nothing();
        }
    }
}

#[test]
fn cleaned_updater_starts_its_chain_again() {
    let chains = [
        (on_file(), "db", "0ab"),
        (on_directory(), "db/two", "b"),
        (on_marker(), "../outside/db", "0ab"),
    ];
    for (project, path, content) in chains {
        project.flo("clean -f two").succeeded();
        project.flo("run --only two").refused();
        project.flo("run").ran(["new", "one", "two"]);
        project.holds(path, content).flo("run").ran_nothing();
    }
}

#[test]
fn clean_of_a_whole_chain_spares_only_the_files_of_a_person() {
    let project = on_directory().with_file("db/notes", "notes");
    project.flo("clean -f").succeeded();
    project.lists("db", ["notes"]).trashed([]);
}

#[test]
fn updater_behind_a_skipped_one_is_not_passed_over() {
    let project = on_file().with_file("in", "1");
    project.flo("run --skip one").refused().says("`two` cannot update `db`");

    project.flo("run new").ran(["new"]);
    project.status_with("--only two").of("two").is(State::OutOfSync);
    project.flo("run").ran(["one", "two"]);
    project.holds("db", "1ab");
}

#[test]
fn updater_does_not_wait_for_the_items_of_a_later_one() {
    let project = Project::new(
        "
        tasks:
          - { creates: db, command: ran db; echo new > db }
          - { creates: parts, command: ran parts; mkdir parts; echo a > parts/a }
          - { name: index, updates: db, command: ran index; echo index >> db }
          - { name: load, foreach: parts/*, updates: db, command: 'ran load; cat {{item}} >> db' }
        ",
    );
    project.flo("run index").ran(["db", "index"]);
    project.flo("run").ran(["parts", "load"]);
    project.holds("db", "new\nindex\na\n");
}
