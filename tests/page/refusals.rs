//! What the server does not do.

use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};

use super::site::Site;
use crate::harness::{COUNT_THEN_REPORT, Project};

const HOST: &str = "Host: localhost";

#[test]
fn every_route_but_the_empty_page_needs_the_token() {
    let project = Project::new("{creates: secret-name, command: 'true'}");
    let site = Site::of(&project);
    let page = site.request("GET /", &[HOST]);
    assert!(
        page.status == 200 && page.body.contains("<title>") && !page.body.contains("secret-name")
    );

    let views = "changes summary graph tasks task log timeline runs series difference output";
    let views = views.split(' ').map(|view| format!("/page/{view}"));
    for route in views.chain(["/api/status".into(), "/flo.yaml".into()]) {
        site.request(&format!("GET {route}"), &[HOST]).is_refusal(401, "token is missing");
        site.request(&format!("GET {route}?token=1"), &[HOST]).is_refusal(401, "token is wrong");
        let wrong = [HOST, "Authorization: Bearer 1"];
        site.request(&format!("GET {route}"), &wrong).is_refusal(401, "token is wrong");
    }
    let in_query = site.request(&format!("GET /api/status?token={}", site.token), &[HOST]);
    assert!(in_query.body.contains("secret-name"));
}

#[test]
fn each_server_has_a_token_of_its_own_unless_one_is_set() {
    let project = Project::new(COUNT_THEN_REPORT).with_variable("FLO_SERVE_TOKEN", "");
    let (first, second) = (Site::of(&project), Site::of(&project));
    assert!(first.token.len() == 32 && first.token != second.token);

    let site = Site::of(&project.with_variable("FLO_SERVE_TOKEN", "a&b c"));
    assert_eq!(site.token, "a%26b+c");
    site.request("GET /none?token=a%26b+c", &[HOST]).is_refusal(404, "no such route");
    site.request("GET /none", &[HOST, "authorization: bearer a&b c"]).is_refusal(404, "no such");
}

#[test]
fn a_foreign_host_is_refused_also_with_the_token() {
    let project = Project::new(COUNT_THEN_REPORT);
    let site = Site::of(&project);
    let ask = |route, host| site.request(route, &[&format!("Host: {host}"), &site.authorization()]);
    for host in
        ["example.org", "localhost.example.org", "127.0.0.1.example.org:80", "a@localhost", ""]
    {
        ask("GET /", host).is_refusal(403, "`Host`");
        ask("GET /api/status", host).is_refusal(403, "`Host`");
    }
    site.request("GET /api/status", &[&site.authorization()]).is_refusal(403, "`Host`");
    for host in ["LocalHost:9", "127.0.0.1:8000", "[::1]:8000"] {
        assert_eq!(ask("GET /api/status", host).status, 200);
    }
}

#[test]
fn the_server_only_reads() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    let site = Site::of(&project);
    for line in ["POST /api/status", "DELETE /page/output?task=count&path=count", "PUT /"] {
        site.request(line, &[HOST, &site.authorization()]).is_refusal(405, "only reads");
    }
    for view in ["summary", "graph", "task?task=count", "timeline", "runs"] {
        site.json(&format!("/page/{view}"));
    }
    assert_eq!(project.sh("ls -A").stdout, "flo.yaml\nin\n");
}

#[test]
fn a_port_in_use_is_an_error_with_a_way_out() {
    let taken = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let port = taken.local_addr().unwrap().port();
    let outcome = Project::new(COUNT_THEN_REPORT).flo(&format!("status --serve --port {port}"));
    outcome.exited(1).says(&format!("port {port} is already in use")).hints("--port 0");
}

#[test]
fn what_cannot_be_served_is_refused_before_it_listens() {
    Project::empty().flo("status --serve --port 0").exited(1).never_says("http");
    let project = Project::new(super::TRAINING);
    project.flo("status --serve --port 0 rate=[1,2]").exited(2).says("sweep").never_says("http");
    project.flo("status --serve --port 0 9000").exited(2).says("`9000`").never_says("http");
    project.flo("status --serve --port 0 --profile zz").exited(1).never_says("http");
    project.flo("serve").exited(2).says("flo status --serve");
    project.flo("status --port 0").exited(2).says("--serve");
}

#[test]
fn only_the_files_that_a_task_has_made_are_served() {
    let project = Project::new(
        "
        creates: [out, link, plain]
        depends: source
        command: echo made > out/own; ln -s ../source out/way; ln -s source link; echo 1 > plain",
    );
    let project = project.with_file("source", "secret").with_file("out/notes", "secret").built();
    let site = Site::of(&project);
    let get = |path: &str| site.get(&format!("/page/output?task=out&path={path}"));
    assert_eq!(get("out/own").body, "made\n");

    project.sh("rm plain; mkfifo plain");
    let source = project.path("source").display().to_string();
    let others = ["source", &source, "flo.yaml", ".flo/state.csv", "out/notes", "out", "plain"];
    let detours = ["out/../source", "out%2F..%2Fsource", "../project/source", "out/way", "link"];
    for path in others.into_iter().chain(detours) {
        get(path).is_refusal(403, "no file that this task has made");
    }
    let task = site.get("/page/task?task=out");
    assert!(task.body.contains("made") && !task.body.contains("secret"), "{task:?}");
}

#[test]
fn an_output_is_never_active_content() {
    let project = Project::new(
        "
        creates: [a.html, a.svg, big.png]
        command: echo '<script>' | tee a.html > a.svg; dd if=/dev/zero of=big.png bs=1024k count=9",
    );
    let project = project.built();
    let site = Site::of(&project);
    for (path, kind) in [("a.html", "application/octet-stream"), ("a.svg", "image/svg+xml")] {
        let head = site.get(&format!("/page/output?task=a.html&path={path}")).head;
        for header in
            [kind, "disposition: attachment", "nosniff", "policy: sandbox; default-src 'none'"]
        {
            assert!(head.contains(header), "{head}");
        }
    }
    site.get("/page/output?task=a.html&path=big.png").is_refusal(403, "too big");
}

#[test]
fn stalled_browsers_hold_up_neither_a_run_nor_each_other() {
    let project = Project::new("{creates: big, command: 'ran big; yes | head -c 8000000 > big'}");
    let project = project.built();
    let site = Site::of(&project);
    let stall = |target| {
        let mut stream = BufReader::new(site.begin(target));
        stream.read_line(&mut String::new()).unwrap();
        stream
    };
    let _readers = [["/page/output?task=big&path=big", "/page/changes"]; 6].map(|it| it.map(stall));
    let mut writer = TcpStream::connect((Ipv4Addr::LOCALHOST, site.port)).unwrap();
    writer.write_all(b"GET /api/sta").unwrap();

    project.flo("run --force").ran(["big"]).never_warns();
    assert_eq!(site.json("/api/status")["tasks"][0]["state"], "in-sync");
}
