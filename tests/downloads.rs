//! `download`, as a task. The transfer and the unpacking have tests in their own crate.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread;

use crate::harness::Project;

/// Of `abc`.
const SHA256: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

/// Answers each request with the next body and the length that it claims, and then with nothing.
fn serve(replies: Vec<(Vec<u8>, usize)>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        for (body, length) in replies {
            let (mut client, _) = listener.accept().unwrap();
            BufReader::new(&client).lines().map_while(Result::ok).find(String::is_empty);
            let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {length}\r\n\r\n");
            client.write_all(&[head.as_bytes(), &body].concat()).unwrap();
        }
        listener.incoming().collect::<Vec<_>>()
    });
    format!("http://ada:secret@{address}/x")
}

fn whole(body: impl Into<Vec<u8>>) -> (Vec<u8>, usize) {
    let body = body.into();
    let length = body.len();
    (body, length)
}

#[test]
fn cut_transfer_is_tried_again_and_a_finished_one_never() {
    let url = serve(vec![("a".into(), 3), whole("abc")]);
    let project =
        Project::new(&format!("creates: d/x\ndownload: {{url: '{url}', sha256: {SHA256}}}"));
    project.flo("run").succeeded().warns_once("trying again").never_says("secret");
    project.holds("d/x", "abc").flo("status --check").succeeded();
}

#[test]
fn wrong_checksum_leaves_no_output() {
    let url = serve(vec![whole("abc")]);
    let project = Project::new(&format!(
        "creates: x\ndownload: {{url: '{url}', sha256: {}}}",
        "f".repeat(64)
    ));
    project.flo("run").exited(1).says(SHA256).never_says("secret");
    assert!(!project.has("x"));
}

#[test]
fn silent_server_is_held_to_the_timeout() {
    let project =
        Project::new(&format!("creates: x\ntimeout: 0.2\ndownload: {}", serve(Vec::new())));
    project.flo("run").exited(124).says("timed out");
}

#[test]
fn unpacking_spares_the_files_of_a_person() {
    let project = Project::empty().with_file("raw/notes", "notes").with_file("raw/x", "mine");
    project.sh("cd $OUTSIDE; echo served > x; tar cf x.tar x");
    let url = serve(vec![whole(std::fs::read(project.path("../outside/x.tar")).unwrap())]);
    project.write("flo.yaml", format!("creates: raw\ndownload: {{url: '{url}', unpack: true}}"));
    project.built().holds("raw/x", "served\n").holds("raw/notes", "notes").trashed(["mine"]);
}

#[test]
fn bad_download_is_an_error_at_its_place() {
    for (download, words) in [
        ("{url: ftp://x}", "https://"),
        ("{url: 'http://x', sha256: abc}", "64 hex digits"),
        ("{url: 'http://x', unpak: true}", "`unpack`"),
        ("http://x\ncommand: y", "both"),
    ] {
        Project::new(&format!("creates: x\ndownload: {download}"))
            .flo("run")
            .refused()
            .says(words)
            .points_at(2, "download");
    }
}
