//! The cap of the store, and `flo gc`.

use super::stored;
use crate::harness::Project;

/// Each version has 400 bytes, so two fit.
fn versioned() -> Project {
    Project::new(
        "
        store_size: 1K
        cache: true
        tasks:
          - creates: out
            params: {x: a, size: 400}
            command: ran out; yes {{x}} | head -c {{size}} > out",
    )
}

fn versions(project: &Project) -> String {
    stored(project).iter().map(|content| &content[..1]).collect()
}

fn run_each(project: &Project, versions: &str) {
    for x in versions.chars() {
        project.flo(&format!("run x={x}")).succeeded().never_warns();
    }
}

#[test]
fn least_recently_used_goes_first() {
    let project = versioned();
    run_each(&project, "abc");
    project.sh("touch -t 202001010000 .flo/runs/store/??/*; flo runs cat 3 out");
    run_each(&project, "d");
    assert_eq!(versions(&project), "ac");
    project.flo("run x=b").ran(["out"]).never_warns();
}

#[test]
fn version_that_can_never_fit_pushes_no_other_out() {
    let project = versioned();
    run_each(&project, "a");
    project.flo("run x=b size=5000").succeeded();
    run_each(&project, "c");
    assert_eq!(versions(&project), "a");
}

#[test]
fn marked_and_last_displaced_outputs_are_exempt() {
    let project = versioned();
    run_each(&project, "a");
    project.flo("runs mark 1").succeeded();
    run_each(&project, "bc");
    project.flo("runs checkout 2").succeeded();
    project.flo("gc --store-size 0").says("exempt from that: 800 B in 2 files");
    assert_eq!(versions(&project), "ac");

    project.flo("runs checkout 3").succeeded();
    project.flo("gc --store-size 0").succeeded();
    assert_eq!(versions(&project), "ab");
}

#[test]
fn gc_shows_the_store_and_holds_it_to_a_lowered_cap() {
    let project = versioned();
    run_each(&project, "abc");
    project
        .flo("gc")
        .says("holds 800 B in 2 files, and its cap is 1.00 KiB")
        .says("Nothing to free");
    project.replace("flo.yaml", "1K", "0");
    project.flo("gc -n").says("Would free 800 B");
    project.flo("gc").says("Freed 800 B");
    assert_eq!(versions(&project), "");
    project.flo("run x=c").had_nothing_to_do();
}

#[test]
fn gc_drops_nothing_while_the_cap_cannot_be_read() {
    let project = versioned();
    run_each(&project, "ab");
    project.write("flo.yaml", "store_size: 0\ntasks: [");
    project.flo("gc").succeeded().says("its cap is unknown");
    assert_eq!(versions(&project), "a");
}

#[test]
#[cfg(target_os = "linux")]
fn output_on_another_file_system_is_kept_only_if_it_is_small() {
    let far = tempfile::TempDir::new_in("/dev/shm").unwrap();
    let project = Project::new(
        "{creates: far/out, params: {size: 7}, command: 'truncate -s {{size}} far/out'}",
    );
    project.sh(&format!("ln -s {} far", far.path().display()));
    project.sh("flo run; flo run size=100M; flo run size=1").never_warns();
    assert_eq!(stored(&project), ["\0".repeat(7)]);
}

#[test]
fn run_that_is_marked_in_the_queue_is_copied_when_it_ends() {
    let project = Project::new("{creates: a, command: echo made > a}");
    project.sh("flo run --stage; flo runs mark; flo runs start; flo clean -f");
    project.flo("runs cat a").says("made");
}
