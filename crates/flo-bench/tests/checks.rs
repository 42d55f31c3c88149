//! The benchmark gives no figure for a tool that did other work than was due.

// A test that cannot go on should stop where it stands.
#![allow(clippy::unwrap_used)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

/// Runs every task of the workflow, with the shell code `$how`.
const EACH_TASK: &str = r#"
    tr -d '[],' < flo.yaml | while read -r key value; do
        case $key in
            creates:) output=$value ;;
            depends:) eval "$how" ;;
        esac
    done"#;

/// Measures a stand-in for flo, which does `script` when it is asked to run.
fn measure(script: &str) -> Output {
    let scratch = tempfile::tempdir().unwrap();
    let flo = scratch.path().join("flo");
    fs::write(&flo, format!("#!/bin/sh\n[ \"$1\" = run ] || exec echo 1.0\n{script}")).unwrap();
    fs::set_permissions(&flo, PermissionsExt::from_mode(0o755)).unwrap();
    Command::new(env!("CARGO_BIN_EXE_flo-bench"))
        .args(["tiny", "--runs=1", "--without=ninja,make,doit,go-task,snakemake,dvc", "--flo"])
        .arg(flo)
        .output()
        .unwrap()
}

#[test]
fn only_the_work_that_was_due_gets_a_figure() {
    let right = format!("how='cksum $value > $output'; {EACH_TASK}");
    for (script, complaint) in [
        ("true", "left out 10 of the 10 tasks"),
        ("echo broken >&2; exit 1", "broken"),
        (&right, "ran 10 tasks that were not due"),
        (&format!("how='echo > $output'; {EACH_TASK}"), "left a wrong out/"),
    ] {
        let Output { status, stdout, stderr } = measure(script);
        let [stdout, stderr] = [stdout, stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(!status.success() && stderr.contains(complaint), "{stderr}");
        assert!(!stdout.contains("| flo |"), "{stdout}");
    }

    let once = measure(&format!("mkdir done || exit 0; {right}"));
    assert!(String::from_utf8_lossy(&once.stdout).contains("nothing to do | flo |"), "{once:?}");
}
