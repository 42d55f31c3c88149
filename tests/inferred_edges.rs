//! The order that flo works out from paths that contain one another.

use crate::harness::Project;

#[test]
fn file_in_an_output_directory_waits_for_its_task_but_counts_alone() {
    let project = Project::new(
        "
        tasks:
          - {creates: title, depends: split/head, command: ran title; cp split/head title}
          - creates: split
            depends: in
            command: ran split; mkdir -p split; sed 1q in > split/head; sed 1d in > split/rest
        ",
    );
    project.write("in", "Title\nbody\n");
    project.flo("run").ran(["split", "title"]);
    project.write("in", "Title\nanother body\n");
    project.flo("run").ran(["split"]);
    project.write("in", "Another title\nanother body\n");
    project.flo("run").ran(["split", "title"]);
}

#[test]
fn directory_waits_for_the_tasks_that_create_files_in_it() {
    let project = Project::new(
        "
        tasks:
          - {creates: book, depends: pages/, command: ran book; cat pages/1 pages/*/2 > book}
          - {creates: pages/1, command: ran one; echo 1 > pages/1}
          - {creates: pages/back/2, command: ran two; echo 2 > pages/back/2}
        ",
    );
    project.flo("run book").ran(["one", "two", "book"]).never_warns();
    project.replace("flo.yaml", "echo 2", "echo II");
    project.flo("run").ran(["two", "book"]);
    assert_eq!(project.read("book"), "1\nII\n");
}

#[test]
fn own_and_downstream_outputs_are_left_out_of_a_directory() {
    let project = Project::new(
        "
        tasks:
          - {creates: data/sum, depends: data, command: ran sum; cat data/*.in > data/sum}
          - {creates: data/plot, depends: data/sum, command: ran plot; echo v1 > data/plot}
        ",
    );
    project.write("data/a.in", "1");
    project.flo("run").ran(["sum", "plot"]).never_warns();
    project.flo("run").ran_nothing();
    project.replace("flo.yaml", "v1", "v2");
    project.flo("run").ran(["plot"]);
    project.flo("run").ran_nothing();
    project.write("data/b.in", "2");
    project.flo("run").ran(["sum", "plot"]);
}

#[test]
fn of_two_tasks_that_would_wait_for_each_other_the_earlier_goes_first() {
    let project = Project::new(
        "
        tasks:
          - {creates: data/z, depends: data, command: ran z; echo z > data/z}
          - {creates: data/a, depends: data, command: ran a; echo a > data/a}
        ",
    );
    project.flo("run -j 2").ran(["z", "a"]);
    project.flo("run").ran_nothing();
    project.replace("flo.yaml", "echo z", "echo zz");
    project.flo("run").ran(["z", "a"]);
}

#[test]
fn directory_that_a_task_will_fill_is_empty_until_it_exists() {
    let project = Project::new(
        "
        tasks:
          - {creates: logs/today, command: ran today; echo > logs/today}
          - {creates: summary, depends: logs, command: ran summary; echo > summary}
        ",
    );
    project.flo("run --only summary").ran(["summary"]).never_warns();
    project.sh("mkdir -p logs");
    project.flo("run --only summary").ran_nothing();
    project.flo("run").ran(["today", "summary"]);
}

#[test]
fn file_belongs_to_its_own_task_which_runs_after_that_of_the_directory() {
    let project = Project::new(
        "
        tasks:
          - {creates: site/map, command: ran map; echo v1 > site/map}
          - {creates: site, command: ran site; mkdir -p site; echo > site/page}
        ",
    );
    project.flo("run").ran(["site", "map"]);
    project.flo("run").ran_nothing();
    project.remove("site/map");
    project.flo("run").ran(["map"]);
}

#[test]
fn task_of_a_directory_may_depend_on_a_file_in_it() {
    let project = Project::new(
        "
        tasks:
          - {creates: site, depends: site/style, command: ran site; cp site/style site/page}
          - {creates: site/style, command: ran style; echo plain > site/style}
        ",
    );
    project.flo("run").ran(["style", "site"]);
    project.flo("run").ran_nothing();
}

#[test]
fn task_may_depend_on_the_whole_project() {
    let project = Project::new("{creates: listing, depends: ., command: ran list; ls > listing}");
    project.flo("run").ran(["list"]);
    project.flo("run").ran_nothing();
    project.write("new", "1");
    project.flo("run").ran(["list"]);
}
