//! Finding and reading `flo.yaml`.

use crate::harness::{COUNT_THEN_REPORT, Project};

const GREETING: &str = "creates: out\ncommand: ran out; echo café > out\n";

#[test]
fn each_document_is_a_task_and_empty_ones_are_skipped() {
    let project = Project::new(
        "
        ---
        creates: first
        command: ran first; echo 1 > first
        ---
        # Nothing here yet.
        ---
        creates: second
        depends: first
        command: ran second; cp first second
        ---
        ",
    );
    project.flo("run").ran(["first", "second"]);
}

#[test]
fn global_variables_reach_every_task_that_has_none_of_its_own() {
    let project = Project::new(
        "
        unit: metres
        tasks:
          - {creates: height, command: 'echo {{unit}} > height'}
          - {creates: weight, unit: grams, command: 'echo {{unit}} > weight'}
        ",
    )
    .built();
    assert_eq!(project.read("height"), "metres\n");
    assert_eq!(project.read("weight"), "grams\n");
}

#[test]
fn workflow_is_found_above_and_runs_in_its_own_directory() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").with_file("a/b/in", "");
    project.flo_in("a/b", "run").ran(["count", "report"]);
    assert_eq!(project.read("report"), "3 bytes\n");
    assert!(project.has(".flo") && !project.has("a/b/.flo"));
}

#[test]
fn nearest_workflow_wins() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("inner/flo.yaml", GREETING);
    project.flo_in("inner", "run").ran(["out"]);
}

#[test]
fn config_names_the_file_and_so_the_root() {
    let project = Project::empty().with_file("study/steps.yaml", GREETING);
    project.flo("run -c study/steps.yaml").ran(["out"]);
    assert!(project.has("study/out") && project.has("study/.flo") && !project.has(".flo"));
    project.flo_in("study", "run --config steps.yaml").ran_nothing();
}

#[test]
fn workflows_that_share_a_root_keep_their_own_records() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.write("greeting.yaml", GREETING);
    // Often enough for the records to be compacted.
    for _ in 0..40 {
        project.flo("run -f -c greeting.yaml").ran(["out"]);
    }
    project.flo("run").ran_nothing();
    project.flo("run -c greeting.yaml").ran_nothing();
    assert!(project.status().of("count").seconds.is_some());
}

#[test]
fn encoding_and_line_ends_do_not_matter() {
    let marked = format!("\u{feff}{GREETING}");
    let spellings: [Vec<u8>; 6] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        GREETING.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
        GREETING.replace('\n', "\r\n").into(),
        GREETING.replace('\n', "\r").into(),
    ];
    let project = Project::new(GREETING).built();
    for spelling in spellings {
        project.write("flo.yaml", spelling);
        project.flo("run").ran_nothing();
    }
}

#[test]
fn comments_layout_order_and_unused_variables_change_nothing() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    project.write(
        "flo.yaml",
        "# Rewritten from scratch.\n\
         {command: 'ran report; echo $(cat count) bytes > report', creates: report, depends: [count]}\n\
         ---\n\
         {creates: count, depends: in, spare: 7, command: ['ran count; echo $(wc -c < in) > count']}\n",
    );
    project.flo("run").ran_nothing();
}
