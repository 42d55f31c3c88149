//! Remotes that are not there, or will not serve. The servers are stand-ins on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use rustix::process::Signal;

use super::TRAIN;
use super::moto::client_of;
use crate::harness::{Project, eventually};

/// A user of a server that gives each request this answer, or none. It also gets the requests.
fn served(answer: Option<&'static str>) -> (Project, Receiver<TcpStream>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let project = client_of(listener.local_addr().unwrap().port(), TRAIN);
    let (sender, requests) = mpsc::channel();
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            let is_wanted = sender.send(stream.try_clone().unwrap()).is_ok();
            if let Some(answer) = answer.filter(|_| is_wanted) {
                let _the_client_may_have_left = (&stream).write_all(answer.as_bytes());
                let _the_same = stream.shutdown(std::net::Shutdown::Both);
            }
        }
    });
    (project, requests)
}

const FORBIDDEN: &str = "HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n<?xml version='1.0'?>\n\
    <Error><Code>InvalidAccessKeyId</Code><Message>No such \x1b[2J key.</Message></Error>";

#[test]
fn missing_directory_is_one_warning() {
    let project = Project::new(TRAIN).with_variable("FLO_REMOTE", "../outside/unmounted");
    project.flo("run").ran(["data", "train"]).warns_once("no such directory");
    project.flo("run x=[2,3]").ran(["train", "train"]).warns_once("no such directory");
    assert!(!project.has("../outside/unmounted"));
}

#[test]
fn silent_server_is_asked_once_and_the_run_goes_on() {
    let (project, requests) = served(None);
    project.flo("run -j2").ran(["data", "train"]).warns_once("has not answered");
    assert!(requests.try_iter().count() <= 1);
}

#[test]
fn refusal_is_told_in_the_servers_words_made_harmless() {
    let (project, _requests) = served(Some(FORBIDDEN));
    project.flo("run").ran(["data", "train"]).warns_once("key (InvalidAccessKeyId)");
    project.flo("runs push").refused().hints("credentials").never_says("\x1b").never_says("xml");
}

#[test]
fn server_that_fails_later_is_given_up_too() {
    // It gives the marker for all that is asked, which is no listing.
    let marker = "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 13\r\nETag: \"1\"\r\n\
        Last-Modified: Sun, 01 Mar 2026 09:30:00 GMT\r\n\r\nflo-remote,1\n";
    let (project, requests) = served(Some(marker));
    project.flo("run").ran(["data", "train"]).warns_once("cannot use the remote");
    assert_eq!(requests.try_iter().count(), 2);
}

#[test]
fn remote_is_not_asked_without_need() {
    let (project, requests) = served(Some(FORBIDDEN));
    project.flo("run --force").ran(["data", "train"]).never_warns();
    project.flo("run").ran_nothing().never_warns();
    project.sh("flo run x=2 --force --only train; flo run; flo status x=3").never_warns();
    project.replace("flo.yaml", "cache: true", "cache: false");
    project.flo("run x=3").ran(["train"]).never_warns();
    assert_eq!(requests.try_iter().count(), 0);
}

#[test]
fn interrupt_ends_the_wait_for_a_server() {
    for command in ["runs push", "runs pull"] {
        let (project, requests) = served(None);
        let waiting = project.start(command);
        let mut unanswered = None;
        assert!(eventually(|| unanswered.insert(requests.try_recv()).is_ok()));
        waiting.signal(Signal::INT);
        waiting.finish().exited(130).says("interrupted");
    }
}

#[test]
fn variable_that_cannot_be_right_is_named() {
    let (project, requests) = served(Some(FORBIDDEN));
    for (name, value) in [
        ("AWS_ENDPOINT_URL", "${AWS_ENDPOINT_URL#http://}"),
        ("AWS_ENDPOINT_URL", "$AWS_ENDPOINT_URL/?query"),
        ("AWS_REGION", "'eu west'"),
        ("AWS_ACCESS_KEY_ID", "'two\nlines'"),
    ] {
        let outcome = project.try_sh(&format!("{name}={value} flo runs push"));
        outcome.refused().says(&format!("`{name}` must be"));
    }
    assert_eq!(requests.try_iter().count(), 0);
}
