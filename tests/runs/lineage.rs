//! `lineage`

use super::{id_of, listed, trained};
use crate::harness::Project;

#[test]
fn a_run_leads_to_the_runs_and_sources_that_fed_it_then() {
    let project = trained(&[1]);
    let first = format!("{:.8}", listed(&project, "--task prepare")[0]["id"].as_str().unwrap());
    project.flo("run x=2 rows=5").succeeded();
    let old = project.flo(&format!("runs lineage {}", id_of(&project, 1)));
    old.says(&format!("data from {first} prepare")).says("train.sh is a source").says("rows=10");
    project.flo_in("out", "runs lineage model").says("x=2").says("rows=5").never_says(&first);

    project.flo("runs purge -y --filter rows=10 -a").says("Purged 0 runs");
    project.flo(&format!("runs purge -y {first}")).succeeded();
    project.flo("runs lineage --filter x=1").succeeded().says("not in the history");
}

#[test]
fn a_path_leads_to_the_run_whose_output_is_in_place() {
    let project = trained(&[1, 2]);
    project.flo("runs checkout 2").succeeded();
    project.flo("runs lineage out/model").says("x=1").never_warns();
    project.write("out/model", "edited");
    project.flo("runs lineage out/model").says("x=1").warns_once("no longer as run");
    project.flo("runs lineage train.sh").exited(2).hints("it is a source");
    project.flo("runs lineage nothing").exited(2).says("no run in the history has made");
}

#[test]
fn a_file_in_a_directory_and_one_named_like_an_id_are_paths() {
    let project = Project::new(
        "
        tasks:
          - {name: unpack, creates: d, command: mkdir d; echo 1 > d/é.txt}
          - {name: pick, creates: a, depends: d/é.txt, command: cp d/é.txt a}
          - {name: last, creates: '2', depends: a, command: cp a 2}",
    )
    .built();
    project.flo("runs lineage d/é.txt").says("unpack").never_says("pick");
    project.flo("runs lineage a").says("d/é.txt from").never_says("last");
    project.flo("runs lineage 2").says("pick").never_says("last");
    project.flo("runs lineage ./2").says("last");
}
