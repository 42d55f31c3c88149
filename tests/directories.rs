//! What counts in the hash of a directory.

use std::os::unix::net::UnixListener;

use crate::harness::Project;

const INDEX: &str = "
    creates: index
    depends: notes
    ignore: ['*.bak']
    command: ran index; echo > index
";

fn indexed() -> Project {
    Project::new(INDEX).with_file("notes/a", "1").with_file("notes/old/b", "2").built()
}

#[test]
fn edited_added_and_removed_files_are_named() {
    let project = indexed();
    for (change, path) in [
        ("echo 3 > notes/old/b", "notes/old/b"),
        ("echo 4 > notes/.hidden", "notes/.hidden"),
        ("rm notes/a", "notes/a"),
    ] {
        project.sh(change);
        project.status().of("index").blames("input-changed", [path]);
        project.flo("run").ran(["index"]);
    }
}

#[test]
fn names_count() {
    let project = indexed();
    project.sh("mv notes/a notes/b");
    project.flo("run").ran(["index"]);
}

#[test]
fn executable_bit_counts_and_other_permissions_do_not() {
    let project = indexed();
    project.sh("chmod 600 notes/a");
    project.flo("run").ran_nothing();
    project.sh("chmod 700 notes/a");
    project.flo("run").ran(["index"]);
}

#[test]
fn order_of_creation_does_not_count() {
    let project = indexed();
    project.remove("notes");
    let project = project.with_file("notes/old/b", "2").with_file("notes/a", "1");
    project.flo("run").ran_nothing();
}

#[test]
fn litter_and_ignored_files_do_not_count() {
    let project = indexed();
    for litter in [
        ".flo/state.csv",
        ".git/HEAD",
        "old/__pycache__/b.pyc",
        ".DS_Store",
        ".ipynb_checkpoints/a.ipynb",
        "a.bak",
        "old/b.bak",
    ] {
        project.write(&format!("notes/{litter}"), "litter");
        project.flo("run").ran_nothing();
    }
}

#[test]
fn link_to_a_file_counts_by_content() {
    let project = indexed().with_file("one", "same").with_file("two", "same");
    project.sh("ln -s ../one notes/link; flo run; ln -sf ../two notes/link");
    project.flo("run").ran_nothing();
    project.write("two", "different");
    project.flo("run").ran(["index"]);
}

#[test]
fn any_other_link_counts_by_its_text() {
    let project = indexed().with_file("shelf/x", "1");
    project.sh("cd notes; ln -s ../shelf shelf; ln -s .. up; ln -s self self; ln -s gone dangling");
    project.flo("run").ran(["index"]);
    project.write("shelf/x", "2");
    project.flo("run").ran_nothing();
    project.sh("ln -sf lost notes/dangling");
    project.flo("run").ran(["index"]);
}

#[test]
fn pipes_sockets_and_devices_are_never_opened() {
    let project = Project::new(INDEX);
    project.sh("mkdir notes; mkfifo notes/pipe; ln -s /dev/zero notes/endless");
    let _socket = UnixListener::bind(project.path("notes/socket")).unwrap();
    project.flo("run").ran(["index"]);
    project.flo("run").ran_nothing();
}

#[test]
fn awkward_names_survive_in_the_records() {
    let project = indexed();
    for name in ["a,b", "\"quoted\"", "two\nlines", "back\\slash", " padded ", "naïve"] {
        project.write(&format!("notes/{name}"), "1");
    }
    project.flo("run").ran(["index"]);
    project.flo("run").ran_nothing().never_warns();
    project.write("notes/two\nlines", "2");
    project.status().of("index").blames("input-changed", ["notes/two\nlines"]);
}

#[cfg(target_os = "linux")]
#[test]
fn names_need_not_be_unicode() {
    let project = indexed();
    project.sh(r#"echo 1 > "notes/$(printf '\376')"; flo run"#);
    project.flo("run").ran_nothing();
    project.sh(r#"mv "notes/$(printf '\376')" "notes/$(printf '\377')""#);
    project.flo("run").ran(["index"]);
}

#[test]
fn files_of_an_output_directory_are_watched() {
    let project = Project::new(
        "{creates: site, command: ran site; mkdir -p site; echo 1 | tee site/a site/b}",
    );
    let project = project.built().with_file("site/a", "defaced");
    project.status().of("site").blames("output-changed", ["site/a"]);
    project.flo("run").ran(["site"]);
    project.remove("site/b");
    project.status().of("site").blames("output-missing", ["site/b"]);
    project.flo("run").ran(["site"]);
}

#[test]
fn empty_directory_is_an_output_like_any_other() {
    let project = Project::new("{creates: spool, command: ran spool; mkdir -p spool}").built();
    project.flo("run").ran_nothing();
    project.remove("spool");
    project.flo("run").ran(["spool"]);
}

#[test]
fn directory_is_still_the_tasks_own_after_its_id_has_changed() {
    let project =
        Project::new("{creates: copy, depends: in, command: mkdir -p copy; cp in/* copy}");
    let project = project.with_file("in/a", "1").with_file("in/b", "2").built();
    project.remove("in/b");
    project.replace("flo.yaml", "creates: copy", "creates: [log, copy]");
    project.replace("flo.yaml", "mkdir", "echo > log; mkdir");
    project.flo("run").succeeded().never_says("already has files");
    project.lists("copy", ["a"]).trashed([]);
}

#[test]
fn empty_file_in_an_output_directory_is_a_marker_for_those_who_name_it() {
    let project = Project::new(
        "
        tasks:
          - {creates: d, depends: in, command: ran d; mkdir d; touch d/loaded}
          - {creates: query, depends: d/loaded, command: ran query; echo > query}
        ",
    );
    let project = project.with_file("in", "1").built().with_file("in", "2");
    project.flo("run").ran(["d", "query"]);
    project.flo("run").ran_nothing();
}
