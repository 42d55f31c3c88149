//! `flo replay`, and the image from `--tag`.

use super::packages::pipeline;
use super::rigs::{IMAGE, Podman};
use crate::harness::Project;

const REPLAY: &str = "replay flo-package.tar ../again";

fn packaged(project: Project) -> Project {
    project.sh("flo run; flo package");
    project
}

/// As somebody else might write one, with a checksum that fits.
fn forge(project: &Project, script: &str) {
    project.sh(&format!(
        "rm -rf ../forge; mkdir ../forge; cd ../forge; tar xf ../project/flo-package.tar; {script}"
    ));
    project.sh(
        "cd ../forge; mv .flo/package/checksum ..; tar cbPf 1 ../body .flo/package/* $(ls) $MORE",
    );
    let mut bytes = std::fs::read(project.path("../body")).unwrap();
    bytes.truncate(bytes.len() - 1024);
    project.write("../forge/.flo/package/checksum", flo_state::Digest::of(&bytes).to_string());
    project.sh("cd ../forge; tar cbf 1 ../trailer .flo/package/checksum");
    bytes.extend(std::fs::read(project.path("../trailer")).unwrap());
    project.write("flo-package.tar", bytes);
}

#[test]
fn every_output_is_reported_and_all_must_be_the_same() {
    let project = packaged(pipeline());
    let outcome = project.flo(&format!("{REPLAY} --yes"));
    outcome.ran(["clean", "split"]).says("same       sizes/ab").says("5 of 5 outputs");
    project.flo_in("../again", "run").had_nothing_to_do();

    let workflow = "
        tasks:
        - {creates: fixed, command: echo 1 > fixed}
        - {creates: report/, command: 'mkdir report; touch report/same; date +%s%N > report/date'}
        - {creates: picky, command: 'pwd | grep -q project$ && touch picky'}";
    let outcome = packaged(Project::new(workflow)).flo(&format!("{REPLAY} -y"));
    outcome
        .exited(1)
        .says("same       fixed")
        .says("different  report (in `date`)")
        .says("missing    picky");
}

#[test]
fn nothing_runs_before_the_user_agrees() {
    let workflow = "
        hooks: {before: ran hook}
        tasks:
          - creates: out
            depends: [{probe: ran probe}, {tool: ran, args: tool}]
            env: {BASH_ENV: startup}
            command: ran it; touch out";
    let project = packaged(Project::new(workflow));
    let outcome = project.flo(REPLAY);
    outcome.refused().hints("--yes");
    for words in ["ran hook", "probe: ran probe", "tool: ran tool", "BASH_ENV=startup", "ran it"] {
        outcome.says(words);
    }
    project.try_sh(&format!("echo n | flo {REPLAY}")).refused();
    project.sh(&format!("echo y | flo {REPLAY}")).says("1 of 1 output");
}

#[test]
fn the_commands_of_tasks_that_are_yet_to_come_are_shown_too() {
    packaged(pipeline()).flo(REPLAY).refused().says("wc -c <");
}

#[test]
fn a_directory_that_is_not_empty_is_left_alone() {
    let project = packaged(pipeline()).with_file("../again/flo.yaml", "mine");
    project.flo(&format!("{REPLAY} -y")).refused().says("not an empty directory");
    project.lists("../again", ["flo.yaml"]).holds("../again/flo.yaml", "mine");
}

#[test]
fn an_edit_after_a_no_does_not_pass_for_the_package() {
    let project = packaged(pipeline());
    project.flo(REPLAY).refused();
    project.write("../again/docs/a.md", "edited");
    project.flo(&format!("{REPLAY} -y")).refused().says("a.md` is no longer as the package has it");
}

#[test]
fn a_shared_store_neither_stands_in_nor_is_written() {
    let project = Project::new("{creates: out, cache: true, command: ran it; echo 1 > out}");
    let store = project.path("../store").display().to_string();
    let project = packaged(project.with_variable("FLO_STORE", &store));
    let listing = || project.sh("find ../store -type f -exec cksum {} +").stdout;
    let before = listing();
    project.flo(&format!("{REPLAY} -y")).ran(["it"]);
    assert_eq!(listing(), before);
}

#[test]
fn a_damaged_package_is_refused_before_anything_is_written() {
    let project = packaged(
        Project::new("{creates: out, depends: in, command: cp in out}").with_file("in", "data"),
    );
    let whole = std::fs::read(project.path("flo-package.tar")).unwrap();
    let cuts = (0..whole.len()).step_by(512).map(|length| whole[..length].to_vec());
    let flips = (1..whole.len() - 1536).step_by(256).map(|place| {
        let mut bytes = whole.clone();
        bytes[place] ^= 1;
        bytes
    });
    for bytes in cuts.chain(flips) {
        project.write("flo-package.tar", bytes);
        project.flo(&format!("{REPLAY} -y")).refused().says("cannot replay `flo-package.tar`");
        assert!(!project.has("../again"));
    }
}

#[test]
fn a_package_cannot_have_flo_write_outside_its_directory() {
    let cases = [
        ("echo x > ../victim", "../victim", "no path within the project"),
        ("echo x > .flo/state.csv", ".flo/state.csv", "lies in `.flo/`"),
        ("sed -i 's,creates: out,creates: ../project/in,' flo.yaml", "", "outside its directory"),
        (
            "ln -s ../project out; sed -i 's,creates: out,creates: out/in,' flo.yaml",
            "",
            "outside its directory",
        ),
        (
            "sed -i 's,\"flo.yaml,\"../project/flo.yaml,' .flo/package/*.json",
            "",
            "no path within the project",
        ),
        ("sed -i 's,\"version\": 1,\"version\": 2,' .flo/package/*.json", "", "a newer flo"),
    ];
    for (script, member, words) in cases {
        let project =
            Project::new("{creates: out, command: ran it; touch out}").with_file("in", "mine");
        let project = packaged(project.with_variable("MORE", member));
        forge(&project, script);
        project.flo(&format!("{REPLAY} -y")).refused().says(words);
        project.holds("in", "mine");
    }
}

#[test]
#[ignore = "needs podman"]
fn a_package_replays_with_its_images_gone_and_its_own_image_runs_by_itself() {
    let podman = Podman::start();
    let workflow = format!(
        "
        params: {{word: plain}}
        tasks:
          - {{name: named, creates: a, container: {IMAGE}, command: 'echo {{{{word}}}} | cat - /edition | tee a'}}
          - {{creates: b, depends: a, container: {{build: env/Dockerfile}}, command: cat a /tip > b}}"
    );
    let project = podman.serve(Project::new(&workflow)).with_file("env/tip", "tip\n");
    project.write("env/Dockerfile", format!("FROM {IMAGE}\nCOPY tip /\n"));
    project.sh("flo run word='\"$odd'; flo package");
    project.flo("package --tag localhost/study").refused().says("several").hints("--base");
    project.flo("package named -o named.tar --tag localhost/study").says("Built the image");
    podman
        .sh("podman run --rm --user 1234 localhost/study")
        .says("\"$odd")
        .says("first")
        .says("1 ran");

    podman.sh("podman rmi --all --force");
    podman.make_image(IMAGE, "another");
    project.flo(&format!("{REPLAY} -y")).succeeded().says("2 of 2 outputs").never_says("building");
    project.holds("../again/b", "\"$odd\nfirst\ntip\n").holds("../again/env/tip", "tip\n");
    podman.sh(&format!("podman run --rm {IMAGE} cat /edition")).says("another");
}
