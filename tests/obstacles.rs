//! Permissions and a full disk, as they meet a user who is not root.

use crate::harness::{Outcome, Project};

const COPY: &str = "{creates: out/copy, depends: in, command: cat in > out/copy}";

/// Runs a script in the project. If the tests run as root, whom nothing stops, it runs as `nobody`.
#[track_caller]
fn as_user(project: &Project, script: &str) -> Outcome {
    project.write("../outside/script", script);
    if !rustix::process::geteuid().is_root() {
        return project.try_sh("sh -e ../outside/script");
    }
    project.try_sh(
        "test -e ../outside/flo || cp \"$(command -v flo)\" ../outside/
         chown -R 65534:65534 ..
         PATH=$OUTSIDE:/usr/bin:/bin setpriv --reuid=65534 --regid=65534 --clear-groups sh -e ../outside/script",
    )
}

fn copied() -> Project {
    let project = Project::new(COPY).with_file("in", "one");
    as_user(&project, "flo run").succeeded();
    project
}

#[test]
fn unreadable_input_is_named_and_costs_nothing() {
    let project = copied();
    let state = project.read(".flo/state.csv");
    as_user(&project, "chmod 0 in; flo run")
        .exited(1)
        .says("cannot read `in`")
        .hints("permissions");
    project.holds("out/copy", "one").holds(".flo/state.csv", &state);
    as_user(&project, "chmod 644 in; flo status --check").succeeded();
}

#[test]
fn unreadable_file_in_an_input_directory_is_named() {
    let project =
        Project::new("{creates: out, depends: d, command: echo > out}").with_file("d/secret", "x");
    as_user(&project, "chmod 0 d/secret; flo run").exited(1).says("cannot read `d/secret`");
}

#[test]
fn read_only_directory_is_named_and_the_last_good_output_stays() {
    let project = copied().with_file("in", "two");
    as_user(&project, "chmod 555 out; flo run").exited(1).says("`out/copy`").hints("permissions");
    as_user(&project, "flo clean -f").exited(1).says("`out/copy`");
    project.holds("out/copy", "one").trashed([]);
    as_user(&project, "chmod 755 out; flo run").succeeded();
    project.holds("out/copy", "two").trashed([]);
}

#[test]
fn status_works_in_a_read_only_project_and_run_says_why_it_does_not() {
    let project = copied().with_file("in", "two");
    as_user(&project, "chmod -R a-w .; flo status")
        .succeeded()
        .says("input `in` changed")
        .never_warns();
    as_user(&project, "flo run").exited(1).says("`.flo/lock`");
    as_user(&project, "chmod -R u+w .");
    project.holds("out/copy", "one");
}

#[test]
fn outputs_that_a_task_made_read_only_can_be_rerun_and_cleaned() {
    let workflow = "
        creates: [d, file]
        depends: in
        command: mkdir -p d/sub; cp in d/sub/x; cp in file; chmod -R a-w d file; grep -qv broken in
    ";
    let project = Project::new(workflow).with_file("in", "one");
    as_user(&project, "flo run; echo two > in; flo run").succeeded().never_warns();
    as_user(&project, "echo broken > in; flo run").exited(1);
    project.holds("d/sub/x", "two\n").holds("file", "two\n");
    as_user(&project, "test ! -w d -a ! -w d/sub; flo clean -f").succeeded();
    assert!(!project.has("d") && !project.has("file"));
    project.trashed([]).lists(".flo/partial", []);
}

#[test]
#[ignore = "needs user namespaces, for a small file system"]
fn full_disk_is_named_and_leaves_the_last_good_output_and_the_records() {
    // For each number of free pages, so that each of flo's writes is the one that fails.
    let script = r#"
        cp ../flo.yaml .
        printf one > in
        flo run > /dev/null
        for pages in 0 1 2 3 4 5 6 7 8; do
            flo gc > /dev/null
            last=$(cat out/copy)
            printf "try $pages" > in
            head -c $((pages * 4096)) /dev/zero > spare
            cat /dev/zero > ballast 2> /dev/null || rm spare
            if flo run > "$OUTSIDE/said" 2>&1; then
                echo "ran: $(cat out/copy)"
            else
                grep -E '^error: (cannot .* `.*`: No space|`out/copy` failed)' "$OUTSIDE/said"
                test "$(cat out/copy)" = "$last"
            fi
            rm ballast
            flo run > "$OUTSIDE/said" 2>&1
            test "$(cat out/copy)" = "try $pages"
            if grep trash "$OUTSIDE/said"; then exit 9; fi
        done
    "#;
    let project = Project::new(COPY).with_file("fill", script);
    let mount = "mkdir disk; unshare -rm sh -ec 'mount -t tmpfs -o size=256k tmpfs disk; cd disk; . ../fill'";
    as_user(&project, mount).succeeded().says("No space").says("ran: try 8");
}

#[test]
fn profile_leaves_write_protected_data_as_it_is() {
    let project = Project::new(
        "{profiles: {small: {paths: {raw: sample}}}, tasks: [{creates: out, depends: raw, command: cat raw/a > out}]}",
    );
    let project = project.with_file("raw/a", "real").with_file("sample/a", "few");
    as_user(&project, "chmod -R a-w raw sample; flo run; flo run --profile small").succeeded();
    project.holds("out", "few").holds("raw/a", "real").trashed([]);
    as_user(&project, "test ! -w raw; flo run").succeeded();
    project.holds("out", "real").replace("flo.yaml", "raw: sample", "raw/a: sample/a");
    as_user(&project, "flo run --profile small").exited(1).says("raw/a").hints("permissions");
    project.lists("raw", ["a"]).holds("raw/a", "real");
    as_user(&project, "flo status --check; chmod -R u+w .").succeeded();
}
