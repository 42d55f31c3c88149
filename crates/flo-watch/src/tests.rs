//! Each change is seen by events alone, and by looks alone.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{fs, thread};

use crate::bell::{Bell, Heard, Sign};
use crate::events::Events;
use crate::look::Look;
use crate::{Wake, Watcher};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

fn sh(directory: &Path, script: &str) {
    let mut shell = std::process::Command::new("sh");
    assert!(shell.args(["-ec", script]).current_dir(directory).status().unwrap().success());
}

fn wait(watcher: &mut Watcher) -> Wake {
    let (interrupter, (_waiting, ended)) = (watcher.interrupter(), mpsc::channel::<()>());
    thread::spawn(move || {
        if ended.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
            interrupter.interrupt();
        }
    });
    watcher.wait()
}

/// After `setup`, each of the `changes` in turn is one to `path`.
#[track_caller]
fn assert_seen(setup: &str, path: &str, changes: &[&str]) {
    let directory = tempfile::tempdir().unwrap();
    let root = directory.path().canonicalize().unwrap();
    let path = root.join(path);
    sh(&root, setup);
    let mut polling = Watcher::without_events();
    polling.watch([path.clone()]);
    assert_eq!(wait(&mut polling), Wake::Changed, "a new path counts as changed");
    for change in changes {
        let bell = Arc::<Bell>::default();
        let mut events = Events::new(bell.clone()).unwrap();
        events.follow([(&*path, Look::at(&path))].into_iter());
        sh(&root, change);
        assert!(matches!(bell.wait(PATIENCE), Some(Heard::Ring(_))), "no event for `{change}`");
        assert_eq!(wait(&mut polling), Wake::Changed, "no look shows `{change}`");
    }
}

#[test]
fn a_file_is_written_replaced_and_removed() {
    let by_rename = "echo 3 > new; mv new a";
    assert_seen("echo 1 > a", "a", &["echo 2 >> a", by_rename, by_rename, "chmod +x a", "rm a"]);
}

#[test]
fn a_file_comes_with_its_directories() {
    let make = "mkdir -p d/e; echo 1 > d/e/a";
    assert_seen("", "d/e/a", &[make, "rm -r d", make, "mv d/e d/f"]);
}

#[test]
fn an_entry_comes_to_a_directory_and_goes() {
    assert_seen("mkdir d", "d", &["touch d/a", "mv d/a d/b", "rm d/b"]);
}

#[test]
fn the_target_of_a_link_changes() {
    let changes = ["echo 1 > far/a", "echo 2 >> far/a", "ln -sf far/b link"];
    assert_seen("mkdir far; echo 3 > far/b; ln -s far/a link", "link", &changes);
}

#[test]
fn reading_and_neighbours_are_no_change() {
    let directory = tempfile::tempdir().unwrap();
    let (root, bell) = (directory.path(), Arc::<Bell>::default());
    sh(root, "mkdir d; touch a d/b");
    let paths = ["a", "d"].map(|name| root.join(name));
    let mut events = Events::new(bell.clone()).unwrap();
    events.follow(paths.iter().map(|path| (&**path, Look::at(path))));
    sh(root, "cat a; ls d > listing; touch .a.swp; rm .a.swp; echo 1 > d/b");
    // To be given a directory, the system's thread first passes on the events that it has.
    events.follow(paths.iter().map(|path| (&**path, Look::at(path))));
    assert_eq!(bell.wait(Duration::ZERO), None);
}

#[test]
fn a_directory_that_is_made_anew_has_events_again() {
    let directory = tempfile::tempdir().unwrap();
    let (root, bell) = (directory.path(), Arc::<Bell>::default());
    let (path, mut events) = (root.join("d/a"), Events::new(bell.clone()).unwrap());
    for remake in ["mkdir d", "rm -r d; mkdir d", "mv d e; mkdir d"] {
        sh(root, remake);
        events.follow([(&*path, Look::at(&path))].into_iter());
        let _of_the_directory = bell.wait(Duration::ZERO);
        sh(root, "touch d/a");
        assert_eq!(bell.wait(PATIENCE), Some(Heard::Ring(Sign::Sure)), "after `{remake}`");
    }
}

#[test]
fn a_change_outlasts_new_paths_and_an_interrupt() {
    let directory = tempfile::tempdir().unwrap();
    let [kept, dropped] = ["kept", "dropped"].map(|name| directory.path().join(name));
    let mut watcher = Watcher::without_events();
    watcher.watch([kept.clone(), dropped]);
    assert_eq!(wait(&mut watcher), Wake::Changed);
    fs::write(&kept, "").unwrap();
    watcher.watch([kept]);
    watcher.interrupter().interrupt();
    assert_eq!(watcher.wait(), Wake::Interrupted);
    assert_eq!(wait(&mut watcher), Wake::Changed);
}

#[test]
fn a_loop_of_links_is_a_path_like_any_other() {
    let directory = tempfile::tempdir().unwrap();
    let (link, mut watcher) = (directory.path().join("link"), Watcher::new());
    symlink("link", &link).unwrap();
    watcher.watch([link.clone(), link.join("a")]);
    assert_eq!(wait(&mut watcher), Wake::Changed);
}

#[test]
fn a_file_that_has_come_and_gone_makes_no_difference_to_its_directory() {
    let directory = tempfile::tempdir().unwrap();
    let before = Look::at_names(directory.path());
    sh(directory.path(), "touch journal");
    assert_ne!(Look::at_names(directory.path()), before);
    sh(directory.path(), "rm journal");
    assert_eq!(Look::at_names(directory.path()), before);
}
