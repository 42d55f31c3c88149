//! When an image is pulled or built, and when that reruns a task. With a real podman.

use super::rigs::{IMAGE, Podman};
use crate::harness::Project;

const BUILT: &str = "
    container: {build: Dockerfile}
    tasks:
      - {foreach: [a, b], creates: 'out/{{item}}', command: 'cat /edition /conf/* > {{creates}}'}
";

fn built_from(podman: &Podman, instructions: &str) -> Project {
    let project = podman.serve(Project::new(BUILT)).with_file("conf/a.ini", "one\n");
    project.with_file("Dockerfile", &format!("FROM {IMAGE}\n{instructions}\n"))
}

#[test]
#[ignore = "needs podman"]
fn a_new_image_reruns_the_task_and_an_unknown_one_leaves_its_output() {
    let podman = Podman::start();
    let workflow = format!("creates: out\ncontainer: {IMAGE}\ncommand: cat /edition > out");
    let project = podman.serve(Project::new(&workflow)).built();
    project.flo("run").had_nothing_to_do();
    podman.make_image(IMAGE, "second");
    project.status().of("out").blames("input-changed", [&format!("image:{IMAGE}")]);
    project.flo("run").succeeded();
    project.holds("out", "second\n");

    project.replace("flo.yaml", IMAGE, "no-such-image:9");
    project.flo("run").refused().says("`podman pull` failed").points_at(2, "no-such-image:9");
    project.holds("out", "second\n");
}

#[test]
#[ignore = "needs podman"]
fn an_image_is_pulled_once_and_only_for_a_run() {
    let podman = Podman::start();
    let workflow = "{foreach: [a, b, c], container: localhost/far, creates: '{{item}}', command: 'touch {{item}}'}";
    let project = podman.serve(Project::new(workflow)).with_variable("FLO_CONTAINER", "bin/podman");
    // With no registry at hand, another name of a present image stands for what one would send.
    let wrapper = format!(
        "#!/bin/sh\nif [ $1 = pull ]; then ran pull; set -- tag {IMAGE} $2; fi\nexec podman \"$@\"\n"
    );
    project.write("bin/podman", wrapper);
    project.sh("chmod +x bin/podman; flo status").ran_nothing();
    project.flo("run -j 3").ran(["pull"]).says("3 ran");
    podman.sh("podman rmi localhost/far");
    project.flo("run").ran(["pull"]).says("0 ran");
}

#[test]
#[ignore = "needs podman"]
fn an_image_is_built_once_and_again_only_when_what_it_is_built_from_changes() {
    let podman = Podman::start();
    let project = built_from(&podman, "COPY conf/*.ini /conf/");
    let builds =
        || project.flo("run -j 2").succeeded().stderr.matches("building the image").count();
    assert_eq!([builds(), builds()], [1, 0]);
    project.write("conf/notes.txt", "not copied");
    project.flo("run").had_nothing_to_do();

    project.write("conf/a.ini", "two\n");
    assert_eq!(builds(), 1);
    podman.make_image(IMAGE, "second");
    assert_eq!([builds(), builds()], [1, 0]);
    project.holds("out/b", "second\ntwo\n");

    project.replace("Dockerfile", "conf/*.ini", "gone.ini");
    project.flo("run").refused().says("gone.ini").hints("Dockerfile");
    project.remove("Dockerfile");
    project.flo("run").refused().says("no file `Dockerfile`");
    project.holds("out/b", "second\ntwo\n");
}

#[test]
#[ignore = "needs podman"]
fn an_image_that_copies_the_whole_project_settles() {
    let podman = Podman::start();
    let project = built_from(&podman, "COPY conf /conf\nCOPY . /project");
    let project = project.with_file(".dockerignore", "*.log\n!kept.log\n").built();
    project.write("run.log", "ignored");
    project.flo("run").had_nothing_to_do();
    project.write("kept.log", "copied");
    project.flo("run").says("building the image");
}

#[test]
#[ignore = "needs podman"]
fn a_source_counts_behind_a_link_and_in_litter_that_is_named() {
    let podman = Podman::start();
    let project = built_from(&podman, "COPY link/ .git/HEAD /conf/").with_file(".git/HEAD", "");
    project.sh("ln -s conf link; flo run");
    for changed in ["conf/a.ini", ".git/HEAD"] {
        project.write(changed, "new\n");
        project.flo("run").says("building the image");
    }
    project.holds("out/a", "first\nnew\nnew\n");
}

#[test]
#[ignore = "needs podman"]
fn a_task_may_make_the_dockerfile() {
    let podman = Podman::start();
    let workflow = "
        tasks:
        - {creates: out, container: {build: env/Dockerfile}, command: echo $WORD > out}
        - {creates: env/Dockerfile, depends: recipe, command: cp recipe env/Dockerfile}";
    let project = podman.serve(Project::new(workflow));
    for word in ["one", "two"] {
        project.write("recipe", format!("FROM {IMAGE}\nENV WORD={word}\n"));
        project.flo("run").succeeded();
        project.holds("out", &format!("{word}\n"));
    }
}
