//! Nothing that is read from a remote is trusted.

use flo_runs::Run;
use flo_state::{Content, Digest};
use serde_json::Value;

use super::{Remote, TRAIN, id_of, prints, runs};

impl Remote {
    /// Changes a run, and gives its file the right hash.
    fn rewrite(&self, id: &str, edit: impl FnOnce(&mut Run)) {
        let path = format!("runs/{id}.json");
        let mut body =
            serde_json::from_str::<Value>(&self.files.read(&path)).unwrap()["body"].take();
        let mut run = serde_json::from_str(&body["run"].to_string()).unwrap();
        edit(&mut run);
        body["run"] = serde_json::to_value(run).unwrap();
        let hash = Digest::of(body.to_string().as_bytes());
        self.files.write(&path, format!(r#"{{"hash":"{hash}","body":{body}}}"#));
    }

    fn rewrite_output(&self, id: &str, path: &str, content: &str) {
        self.rewrite(id, |run| {
            let mut record = run.record().unwrap().unwrap();
            record.outputs[0].path = path.into();
            record.outputs[0].content = Content::File(Digest::of(content.as_bytes()));
            run.record = record.to_text(run.task_key());
        });
    }
}

#[test]
fn changed_content_is_never_used_and_stops_no_other_run() {
    let (remote, author) = Remote::with_two_models();
    let (path, id) = (Remote::path_of("model 1\n"), id_of(&author, 1));
    for (content, words) in [("model X\n", "does not match its hash"), ("mod", "has 3 bytes")] {
        remote.files.write(&path, content);
        let colleague = remote.user(TRAIN);
        colleague.flo("runs pull").exited(1).says("2 runs").says(&id[..8]).says(words);
        colleague.flo("run").ran(["train"]).warns_once(words);
        colleague.holds("model", "model 1\n").flo("runs verify").succeeded();
    }
    // A push sees that the size is wrong.
    author.sh("flo runs push");
    remote.user(TRAIN).flo("run").ran_nothing().never_warns();
}

#[test]
fn damaged_file_of_any_kind_is_reported_or_harmless() {
    let remote = Remote::new();
    remote.user(TRAIN).sh("flo run --label good; flo runs push");
    for path in remote.files.sh("find . -type f -size +0").stdout.lines() {
        let original = remote.files.read(path);
        let mut flipped = original.clone().into_bytes();
        flipped[original.len() / 2] ^= 1;
        remote.files.write(path, flipped);

        let colleague = remote.user(TRAIN);
        colleague.flo("run").succeeded();
        colleague.holds("model", "model 1\n").holds("data", "d\n");
        remote.user(TRAIN).flo("runs pull").exited(1).says(&path[2..]);
        remote.files.write(path, original);
    }
}

#[test]
fn run_that_makes_no_sense_is_refused_although_its_hash_is_right() {
    let edits: [(fn(&mut Run), _); 4] = [
        (|run| run.id = flo_runs::RunId::fresh(), "it is of another run"),
        (|run| run.status = flo_runs::Status::Staged, "has not finished"),
        (|run| run.seconds = Some(-1.0), "times are out of range"),
        (|run| run.record = run.record.replace("model", "other"), "record is damaged"),
    ];
    let (remote, author) = Remote::with_two_models();
    let id = id_of(&author, 1);
    let original = remote.files.read(&format!("runs/{id}.json"));
    for (edit, words) in edits {
        remote.rewrite(&id, edit);
        let colleague = remote.user(TRAIN);
        colleague.flo("runs pull").exited(1).says("2 runs").says(words);
        colleague.flo(&format!("runs pull {}", id_of(&author, 2))).succeeded();
        remote.files.write(&format!("runs/{id}.json"), &original);
    }
}

#[test]
fn only_the_tasks_own_outputs_are_written() {
    let (remote, author) = Remote::with_two_models();
    let id = id_of(&author, 1);
    remote.rewrite_output(&id, "../outside/planted", "model 1\n");

    let colleague = remote.user(TRAIN);
    colleague.flo("run").ran(["train"]);
    colleague.flo("runs pull").succeeded();
    colleague.flo(&format!("runs checkout {id}")).refused();
    assert!(!colleague.has("../outside/planted"));
}

#[test]
fn pulled_run_cannot_make_a_push_send_a_file_that_no_task_has_made() {
    let (remote, author) = Remote::with_two_models();
    remote.rewrite_output(&id_of(&author, 1), "secret", "hunter2");
    let colleague = remote.user(TRAIN).with_file("secret", "hunter2");
    colleague.sh("flo run x=2; flo runs pull; flo runs push");
    assert!(runs(&colleague, "").len() == 3 && !remote.has("hunter2"));
}

#[test]
fn huge_files_pipes_and_strays_neither_hang_nor_hinder() {
    let (remote, author) = Remote::with_two_models();
    let model = Remote::path_of("model 1\n");
    remote.files.sh(&format!("rm {model}; mkfifo {model}; touch runs/.DS_Store 'runs/a\tb'"));
    let huge = std::fs::File::create(remote.files.path("runs/0123456789abcdef.json")).unwrap();
    huge.set_len(1 << 30).unwrap();

    let colleague = remote.user(TRAIN);
    colleague.flo("runs pull").exited(1).says("3 runs").says("and the limit is").says("neither");
    author.sh("flo runs push");
    colleague.flo("runs pull 2").succeeded();
    prints(&colleague, "runs cat 2 model", "model 1\n");
}

#[test]
fn push_brings_back_all_content_that_has_been_removed() {
    let (remote, author) = Remote::with_two_models();
    let listing = || remote.files.sh("find content -type f | sort").stdout;
    let before = listing();
    remote.files.sh("rm -r content");
    author.sh("flo runs push");
    assert_eq!(listing(), before);
}
