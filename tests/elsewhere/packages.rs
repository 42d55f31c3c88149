//! What `flo package` puts in, and what it refuses.

use crate::harness::Project;

pub(super) const PIPELINE: &str = r#"
    include: more.yaml
    params: {rate: 1}
    profiles: {small: {paths: {data/raw.csv: data/sample.csv}}}
    tasks:
      - name: clean
        creates: data/clean.csv
        depends: [data/raw.csv, src/clean.sh]
        command: ran clean; src/clean.sh {{rate}} < data/raw.csv > {{creates}}
      - name: split
        creates: parts/
        depends: data/clean.csv
        command: ran split; mkdir -p parts; split -l 1 data/clean.csv parts/
"#;

pub(super) fn pipeline() -> Project {
    let more = "tasks:\n- {name: size, foreach: 'parts/*', creates: 'sizes/{{item|basename}}', command: 'wc -c < {{item}} > {{creates}}'}\n\
                - {name: notes, creates: notes.done, depends: docs/, command: touch notes.done}\n";
    let project = Project::new(PIPELINE).with_file("more.yaml", more).with_file("docs/a.md", "a");
    project.write("src/clean.sh", "#!/bin/sh\nsed \"s/$/,$1/\"\n");
    project.sh("chmod +x src/clean.sh");
    project.with_file("data/raw.csv", "a\nb\n").with_file("data/sample.csv", "s\n")
}

fn files(project: &Project) -> Vec<String> {
    let listed = project.sh("tar tf flo-package.tar").stdout;
    let files = listed.lines().filter(|name| !name.starts_with(".flo/") && !name.ends_with('/'));
    files.map(str::to_owned).collect()
}

#[test]
fn a_package_has_the_workflow_and_the_sources_of_the_chosen_tasks() {
    let project = pipeline().with_file("unrelated.txt", "").built();
    project.flo("package").ran_nothing().says("5 outputs");
    assert_eq!(
        files(&project),
        ["data/raw.csv", "docs/a.md", "flo.yaml", "more.yaml", "src/clean.sh"]
    );
    project
        .flo_in("data", "package clean.csv -o ../flo-package.tar")
        .says("`flo run data/clean.csv`");
    assert_eq!(files(&project), ["data/raw.csv", "flo.yaml", "more.yaml", "src/clean.sh"]);
}

#[test]
fn derived_files_in_a_source_directory_and_secrets_stay_out() {
    let workflow = "
        tasks:
        - {creates: data/derived, command: echo 1 > data/derived}
        - {creates: out, depends: data/, command: cat data/token data/derived > out}";
    let project =
        Project::new(workflow).with_file("data/raw", "").with_file("data/token", "secret").built();
    project.flo("package").succeeded();
    assert!(!files(&project).contains(&"data/derived".to_owned()));

    let project =
        Project::new("{creates: out, command: cat .env > out}").with_file(".env", "secret").built();
    project.flo("package").warns_once("`.env`");
    assert_eq!(files(&project), ["flo.yaml"]);
    project
        .flo("replay flo-package.tar ../again")
        .exited(1)
        .warns_once("lacks files that its tasks read: `.env`");
    project.write("../again/.env", "secret");
    project.flo("replay flo-package.tar ../again --yes").succeeded();
}

#[test]
fn a_download_goes_in_unless_its_hash_is_known() {
    let workflow = "
        tasks:
        - creates: pinned
          download: {url: 'http://127.0.0.1:9/a', sha256: ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb}
        - {creates: loose, download: 'http://127.0.0.1:9/b'}
        - {creates: out, depends: [pinned, loose], command: ran out; cat pinned loose > out}";
    let project = Project::new(workflow).with_file("pinned", "a").with_file("loose", "b");
    project.sh("flo accept pinned loose; flo run; flo package");
    assert_eq!(files(&project), ["flo.yaml", "loose"]);
    project.flo("package --with-downloads").succeeded();
    assert_eq!(files(&project), ["flo.yaml", "loose", "pinned"]);
    project.flo("replay flo-package.tar ../again -y").ran(["out"]);
    project.flo_in("../again", "run").had_nothing_to_do();
}

#[test]
fn the_params_and_the_profile_are_those_of_the_last_run() {
    let project = pipeline();
    for (arguments, content) in [("rate=7", "a,7\nb,7\n"), ("rate=3 --profile small", "s,3\n")] {
        project.flo(&format!("run {arguments}")).succeeded();
        project.flo("package").says(&format!("`flo run {arguments}`"));
        project.sh("rm -rf ../again; flo replay flo-package.tar ../again -y");
        project.holds("../again/data/clean.csv", content);
    }
    assert!(!files(&project).contains(&"data/raw.csv".to_owned()));
    project.flo("package rate=7").says("`flo run rate=7`");
}

#[test]
fn results_that_are_out_of_sync_are_refused() {
    let project = pipeline();
    project.flo("package").refused().says("out of sync").hints("flo run");
    project.flo("run").succeeded();
    project.write("docs/b.md", "new");
    project.flo("package").refused().says("`notes.done`");
    project.flo("package clean").succeeded();
}

#[test]
fn a_package_replaces_no_file_of_the_workflow_and_has_no_output_outside() {
    let project = pipeline().built();
    for taken in ["data/raw.csv", "docs/a.md", ".flo/state.csv", "docs"] {
        project.flo(&format!("package -o {taken}")).refused().hints("-o");
    }
    project.holds("data/raw.csv", "a\nb\n");
    Project::new("{creates: ../out, command: touch ../out}")
        .built()
        .flo("package")
        .refused()
        .says("`../out`");
}

#[test]
fn a_package_does_not_hold_the_one_before_it() {
    let project = Project::new("{creates: out, depends: ., command: touch out}");
    project.sh("flo run; flo package; flo run; flo package");
    assert_eq!(files(&project), ["flo.yaml"]);
}

#[test]
fn a_file_that_tasks_update_brings_them_all() {
    let workflow = "
        tasks:
          - {creates: list, command: echo 1 > list}
          - {name: second, updates: list, command: echo 2 >> list}
          - {name: third, updates: list, command: echo 3 >> list}";
    let project = Project::new(workflow).built();
    project.sh("flo package list; flo replay flo-package.tar ../again -y").says("1 of 1 output");
}

#[test]
fn the_automatic_profile_replays_without_the_real_data() {
    let project =
        Project::new("{creates: out, depends: 'in/*.csv', command: 'cat {{depends}} > out'}");
    let project = project.with_file("in/a.csv", "real").with_file("in/test_a.csv", "sample");
    project.sh("flo run --profile test; flo package; flo replay flo-package.tar ../again -y");
    project.holds("../again/in/a.csv", "");
}

#[test]
fn a_package_does_not_lead_back_to_the_original() {
    let workflow = "
        params: {source: {type: path, default: data/a}}
        hooks: {before: test -e setup.sh || true}
        tasks:
          - {creates: out, depends: ['{{source}}', data/a], command: 'cat {{depends}} > out'}";
    let project = Project::new(workflow)
        .with_file("real/a", "a")
        .with_file("b", "b")
        .with_file("setup.sh", "");
    let packing = project.sh("ln -s $PWD/real data; flo run source=$PWD/b; flo package");
    packing.says("`setup.sh`").says("name the project's own directory");
    project.sh("mv flo-package.tar ..; cd ..; mv project gone; flo replay flo-package.tar project2 -y; mv gone project");
}
