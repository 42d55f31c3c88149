//! Plain downloads: checksums, retries, redirects, logins, progress and stops.

use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::symlink;
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, io};

use url::Url;

use super::harness::Site;
use super::packing::gzip;
use super::server::{Reply, Server};
use crate::spool::Spool;
use crate::watch::Watch;
use crate::{Error, login, shown};

const SHA256_OF_ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const HALF: &str = "HTTP/1.1 200 OK\r\nContent-Length: 10\r\n\r\n12345";
const CHUNKED: &str = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n2\r\nbc\r\n";

#[test]
fn every_framing_gives_the_same_file() {
    for reply in [
        Reply::file("abc"),
        Reply::Stall(format!("{CHUNKED}0\r\n\r\n").into()),
        Reply::raw("HTTP/1.0 200 OK\r\n\r\nabc"),
        Reply::Stall(
            "HTTP/1.1 103 Hints\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nabc".into(),
        ),
    ] {
        let mut site = Site::new();
        site.sha256 = Some(SHA256_OF_ABC);
        site.get(&Server::new([reply]).url()).unwrap();
        assert_eq!(site.tree(), ["out: abc"]);
    }
}

#[test]
fn empty_and_large_files_arrive_with_the_usual_permissions() {
    for content in [String::new(), "0123456789".repeat(100_000)] {
        let site = Site::new();
        site.get(&Server::new([Reply::file(&content)]).url()).unwrap();
        assert!(site.tree() == [format!("out: {content}")]);
        assert_eq!(site.meter.read(), (content.len() as u64, content.len() as u64));
        site.write("usual", "");
        let permissions = |name| site.path(name).metadata().unwrap().permissions();
        assert_eq!(permissions("out"), permissions("usual"));
    }
}

#[test]
fn a_spool_that_cannot_be_named_is_copied() {
    let site = Site::new();
    let mut spool = Spool::beside(&site.path("out")).unwrap();
    spool.append(b"abc").unwrap();
    spool.copy_to(&site.path("out"), &Watch::new(&site, &site.meter)).unwrap();
    assert_eq!(site.tree(), ["out: abc"]);
}

#[test]
fn content_encoding_is_left_alone() {
    let (site, packed) = (Site::new(), gzip(b"abc"));
    let head = b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n";
    let server = Server::new([Reply::Send([head, &packed[..]].concat())]);
    site.get(&server.url()).unwrap();
    assert_eq!(fs::read(site.path("out")).unwrap(), packed);
    assert!(server.requests()[0].contains("accept-encoding: identity"));
}

#[test]
fn a_wrong_checksum_shows_both_and_touches_nothing() {
    let mut site = Site::new();
    site.sha256 = Some("0000");
    site.write("out", "mine");
    let server = Server::new([Reply::file("abc")]);
    let error = site.get(&server.url()).unwrap_err().to_string();
    assert!(error.contains("0000") && error.contains(SHA256_OF_ABC), "{error}");
    assert_eq!(site.tree(), ["out: mine"]);
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn a_link_at_the_target_is_moved_away_not_written_through() {
    let site = Site::new();
    symlink("elsewhere", site.path("out")).unwrap();
    site.get(&Server::new([Reply::file("abc")]).url()).unwrap();
    assert_eq!(site.tree(), ["out: abc"]);
    assert_eq!(site.moved.take(), ["out"]);
}

#[test]
fn passing_faults_are_retried_from_the_start() {
    let cut = [HALF, CHUNKED, "", "HTTP/1.1 200"].map(Reply::raw);
    for fault in [408, 429, 500, 503].map(Reply::status).into_iter().chain(cut) {
        let mut site = Site::new();
        site.sha256 = Some(SHA256_OF_ABC);
        site.get(&Server::new([fault, Reply::file("abc")]).url()).unwrap();
        assert_eq!(site.tree(), ["out: abc"]);
        assert_eq!(site.retries.take().len(), 1);
    }
}

#[test]
fn lasting_faults_are_not_retried() {
    let endless_header = format!("HTTP/1.1 200 OK\r\nA: {}", "a".repeat(70_000));
    for (reply, expected) in [
        (Reply::status(404), "the server answered 404 Not Found"),
        (Reply::status(206), "206 Partial Content"),
        (Reply::status(302), "302 Found"),
        (Reply::raw("hello\r\n\r\n"), "not valid HTTP"),
        (Reply::Stall(endless_header.into()), "too long"),
        (Reply::redirect("file:///nothing"), "its scheme is `file`"),
        (Reply::redirect("/again"), "more than 20 times"),
    ] {
        let site = Site::new();
        let error = site.get(&Server::new([reply]).url()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
        assert!(site.retries.take().is_empty() && site.tree().is_empty());
    }
}

#[test]
fn a_stalled_server_is_retried_and_given_up() {
    for sent in ["", HALF] {
        let mut site = Site::new();
        site.patience = Duration::from_millis(1);
        let outcome = site.get(&Server::new([Reply::Stall(sent.into())]).url());
        assert!(matches!(outcome, Err(Error::Stalled(_))), "{outcome:?}");
        assert_eq!(site.retries.take().len(), 3);
        assert!(site.tree().is_empty());
    }
}

#[test]
fn a_refused_connection_is_retried_and_shows_no_password() {
    // The near end of a connection holds a port that nothing listens on.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let near = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let site = Site::new();
    let error =
        site.get(&format!("http://ann:secret@{}/", near.local_addr().unwrap())).unwrap_err();
    assert!(matches!(error, Error::Unreachable { .. }), "{error}");
    assert!(!format!("{error} {error:?}").contains("secret"));
    assert_eq!(site.retries.take().len(), 3);
}

#[test]
fn a_login_follows_redirects_only_on_its_own_server() {
    let other = Server::new([Reply::file("abc")]);
    let first = Server::new([Reply::redirect("moved?a=b"), Reply::redirect(&other.url())]);
    let site = Site::new();
    site.get(&format!("http://ann:p%40ss@{}/dir/file#part", first.address)).unwrap();
    assert_eq!(site.tree(), ["out: abc"]);
    let requests = first.requests();
    assert!(requests[0].starts_with("GET /dir/file HTTP/1.1"));
    assert!(requests[1].starts_with("GET /dir/moved?a=b HTTP/1.1"));
    assert!(requests.iter().all(|request| request.contains("authorization: Basic YW5uOnBAc3M=")));
    assert!(!other.requests()[0].contains("authorization"));
}

#[test]
fn a_login_may_be_upgraded_but_not_downgraded() {
    let follows = |a, b| login::may_follow(&Url::parse(a).unwrap(), &Url::parse(b).unwrap());
    assert!(follows("http://a.test/", "https://a.test/x"));
    assert!(!follows("https://a.test/", "http://a.test/"));
    assert!(!follows("https://a.test/", "https://b.a.test/"));
}

#[test]
fn shown_urls_have_no_password() {
    assert_eq!(shown("https://ann:secret@a.test/x?y"), "https://ann@a.test/x?y");
    assert_eq!(shown("https://ann:se/c@ret@a.test/x"), "https://ann@a.test/x");
    assert_eq!(shown("ann:secret@a.test"), "ann@a.test");
    assert_eq!(shown("https://a.test:8/@x"), "https://a.test:8/@x");
    assert_eq!(shown("no\x1burl"), "no\u{fffd}url");
}

#[test]
fn progress_shows_with_or_without_a_length_and_a_stop_leaves_nothing() {
    for (sent, progress) in [(HALF, (5, 10)), (CHUNKED, (3, 4))] {
        let mut site = Site::new();
        site.stop_when = Box::new(move |site| site.meter.read() == progress);
        let outcome = site.get(&Server::new([Reply::Stall(sent.into())]).url());
        assert!(matches!(outcome, Err(Error::Stopped)), "{outcome:?}");
        assert!(site.retries.take().is_empty() && site.tree().is_empty());
    }
}

#[test]
fn a_stop_ends_the_wait_for_a_silent_server() {
    let (mut site, server) = (Site::new(), Server::new([Reply::Stall(Vec::new())]));
    let url = server.url();
    site.stop_when = Box::new(move |_| !server.requests().is_empty());
    assert!(matches!(site.get(&url), Err(Error::Stopped)));
    assert!(site.retries.take().is_empty());
}

#[test]
fn a_stop_ends_the_wait_for_a_retry() {
    let mut site = Site::new();
    site.waits = vec![Duration::MAX];
    site.stop_when = Box::new(|site| !site.retries.borrow().is_empty());
    assert!(matches!(site.get(&Server::new([Reply::status(503)]).url()), Err(Error::Stopped)));
}

#[test]
fn a_stop_ends_the_wait_for_a_connection() {
    let mut site = Site::new();
    site.stop_when = Box::new(|_| true);
    let (_held, never) = mpsc::channel::<()>();
    let watch = Watch::new(&site, &site.meter);
    watch.wait_for(move || never.recv().map_err(io::Error::other)).unwrap_err();
    assert!(watch.has_stopped());
}
