//! `flo run --notify`. Each test has a mail server of its own, on loopback.

mod aiosmtpd;
mod mock;

use std::net::TcpListener;
use std::thread;

use mock::Mock;

use crate::harness::Project;

const NOTIFY: &str = "run --notify ada@example.org";

fn project(server: &str, command: &str) -> Project {
    Project::new(&format!("creates: out\ncommand: ran out; {command}; echo > out"))
        .with_variable("FLO_SMTP_URL", server)
}

fn subject(result: &str) -> String {
    format!("flo {result} on '{}'", flo_state::host())
}

#[test]
fn success_is_mailed_with_the_last_100_lines_of_the_log() {
    let server = Mock::start();
    let project = project(&server.url(), "cat text");
    project.write("text", (1..=300).map(|n| format!(".\nlíne {n}\n")).collect::<String>());
    project.flo(NOTIFY).ran(["out"]).never_warns();

    let (mail, log) = (server.only_mail(), project.read(".flo/flo.log"));
    assert_eq!(mail.recipients, ["ada@example.org"]);
    assert_eq!(mail.header("Subject"), subject("successfully finished"));
    let log: Vec<_> = log.lines().take_while(|line| !line.starts_with("Mailing")).collect();
    let body = mail.body();
    let mailed: Vec<_> = body.split_once("log:\n\n").unwrap().1.trim_end().lines().collect();
    assert_eq!(mailed, log[log.len() - 100..]);
}

#[test]
fn sweep_is_one_mail_with_its_table() {
    let server = Mock::start();
    let project = project(&server.url(), "echo loss:' '{{x}}");
    project.write("flo.yaml", project.read("flo.yaml") + "params: {x: 0}\n");
    project.flo(&format!("{NOTIFY} x=[1,2]")).ran(["out"; 2]);
    let mail = server.only_mail();
    assert!(mail.body().contains("completed  2  2"), "{mail:?}");
}

#[test]
fn nothing_to_do_is_a_success() {
    let server = Mock::start();
    project(&server.url(), "true").built().flo(NOTIFY).ran_nothing();
    let mail = server.only_mail();
    assert_eq!(mail.header("Subject"), subject("successfully finished"));
    assert!(mail.body().contains("No tasks are out of sync"), "{mail:?}");
}

#[test]
fn a_failed_command_is_mailed_and_keeps_its_exit_code() {
    let server = Mock::start();
    project(&server.url(), "exit 3").flo(NOTIFY).exited(3);
    let mail = server.only_mail();
    assert_eq!(mail.header("Subject"), subject("FAILED"));
    assert!(mail.body().contains("flo.yaml` failed after"), "{mail:?}");
}

#[test]
fn a_fault_in_the_workflow_is_mailed_with_its_error() {
    let server = Mock::start();
    let project = project(&server.url(), "echo {{typo}}");
    project.flo(NOTIFY).refused();
    let mail = server.only_mail();
    assert_eq!(mail.header("Subject"), subject("FAILED"));
    assert!(mail.body().contains("error: `typo`"), "{mail:?}");
    assert!(project.read(".flo/flo.log").contains("error: `typo`"));
}

#[test]
fn a_missing_workflow_is_mailed_although_there_is_no_log() {
    let server = Mock::start();
    project(&server.url(), "true").flo(&format!("{NOTIFY} -c gone.yaml")).refused();
    assert!(server.only_mail().body().contains("gone.yaml"));
}

#[test]
fn an_interruption_is_mailed() {
    let server = Mock::start();
    let project = project(&server.url(), "kill $PPID; gate never");
    let _shut = project.gate("never");
    project.flo(NOTIFY).exited(143);
    let mail = server.only_mail();
    assert_eq!(mail.header("Subject"), subject("FAILED"));
    assert!(mail.body().contains("was interrupted"), "{mail:?}");
}

#[test]
fn a_run_that_is_interrupted_while_it_waits_for_the_lock_mails_its_own_lines() {
    let server = Mock::start();
    let project = project(&server.url(), "echo of the first; gate out");
    let first = project.run_pausing_at("out", || {
        let script = format!(
            "mkfifo said; flo {NOTIFY} 2> said &
             {{ read -r waiting; kill $!; cat; }} < said; wait $!"
        );
        project.try_sh(&script).exited(143).says("interrupted before any task started");
    });
    first.succeeded();
    let body = server.only_mail().body();
    assert!(body.contains("was interrupted") && !body.contains("of the first"), "{body}");
}

#[test]
fn the_mail_needs_no_log_on_the_disk() {
    let server = Mock::start();
    project(&server.url(), "rm .flo/flo.log; expr 6 \\* 7").flo(NOTIFY).ran(["out"]);
    assert!(server.only_mail().body().contains("\n42\n"));
}

#[test]
fn everyone_named_gets_the_one_mail_and_names_stay_text() {
    let server = Mock::start();
    let project =
        project(&server.url(), "true").with_variable("FLO_SMTP_FROM", "Zoë <lab@example.org>");
    project.sh(r#"flo run --notify ada@example.org --notify '"Bcc: x, y" <bo@example.org>'"#);
    let mail = server.only_mail();
    assert_eq!(mail.recipients, ["ada@example.org", "bo@example.org"]);
    assert_eq!(mail.addressees(), r#"ada@example.org, "Bcc: x, y" <bo@example.org>"#);
    assert_eq!(mail.header("From"), "Zoë <lab@example.org>");
}

#[test]
fn an_unknown_recipient_costs_the_others_nothing() {
    let server = Mock::start();
    let run = project(&server.url(), "true").flo(&format!("{NOTIFY} --notify nobody@example.org"));
    run.ran(["out"]).warns_once("cannot mail nobody@example.org through").says("no such user");
    assert_eq!(server.only_mail().recipients, ["ada@example.org"]);
}

#[test]
fn a_bad_address_is_an_error_before_the_run() {
    let server = Mock::start();
    let project = project(&server.url(), "true");
    project.flo("run --notify ada").exited(2).started([]).says("expected one address");
    let project = project.with_variable("FLO_SMTP_FROM", "the lab");
    project.flo(NOTIFY).exited(2).started([]).says("FLO_SMTP_FROM");
    assert!(server.mails().is_empty());
}

#[test]
fn a_bad_url_is_an_error_that_does_not_show_it() {
    let server = Mock::start().address;
    for (url, hint) in [
        (format!("ada:hunter2@{server}"), "smtp://HOST"),
        (format!("http://ada:hunter2@{server}"), "smtp://HOST"),
        (format!("smtp://{server}/hunter2@{server}"), "%2F"),
        (format!("smtp://ada:hunter2#@{server}"), "%23"),
        (format!("smtp://hunter2@{server}"), "USER:PASSWORD"),
        (format!("smtp://{server}?tls=hunter2"), "tls=required"),
    ] {
        let project = project(&url, "true");
        project.flo(NOTIFY).exited(2).started([]).hints(hint).never_says("hunter2");
        project.flo("run").ran(["out"]);
    }
}

#[test]
fn a_server_that_hangs_up_gets_a_warning_before_the_run_and_changes_no_exit_code() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("smtp://{}", listener.local_addr().unwrap());
    thread::spawn(move || listener.incoming().for_each(drop));

    let run = project(&url, "true").sh(&format!("flo {NOTIFY} 2>&1"));
    assert!(run.stdout.starts_with("warning: cannot use the mail server 127.0.0.1:"), "{run}");
    run.ran(["out"]).says("warning: cannot mail ada@example.org");
    project(&url, "exit 3").flo(NOTIFY).exited(3);
}

#[test]
fn the_password_is_not_printed_even_if_the_server_repeats_it() {
    let url = format!("smtp://ada:hunter2@{}", Mock::start().address);
    let project = project(&url, "true");
    let run = project.flo(&format!("{NOTIFY} -vv"));
    run.ran(["out"]).says("535 no good: AUTH PLAIN ***").never_says("hunter2");
    project.flo("log").says("AUTH PLAIN ***").never_says("hunter2");
}
