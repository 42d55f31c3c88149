use std::process::{Child, Command};

use rustix::process::Pid;
use tempfile::TempDir;

use super::*;

/// A registry as a killed flo leaves it, and a process that may be its survivor.
struct Scene {
    directory: TempDir,
    process: Child,
}

impl Scene {
    /// `start` gets the trace that is on record, and returns the one that replaces it.
    fn new(start: impl FnOnce(&mut Command, Trace) -> (Child, Trace)) -> Self {
        let directory = TempDir::new().unwrap();
        let registry = Registry::new(directory.path().join("running"));
        let trace = Trace::new(&io::pipe().unwrap().0).unwrap();
        let entry = registry.add(&trace).unwrap();
        let (process, trace) = start(Command::new("sleep").arg("120"), trace);
        entry.update(&trace);
        std::mem::forget(entry);
        std::mem::forget(registry);
        Self { directory, process }
    }

    fn killed_before_noting_the_pid() -> Self {
        Self::new(|sleep, trace| (sleep.env(trace.variable(), "1").spawn().unwrap(), trace))
    }

    fn registry(&self) -> PathBuf {
        self.directory.path().join("running")
    }

    fn edit(&self, change: impl FnOnce(String) -> String) {
        fs::write(self.registry(), change(fs::read_to_string(self.registry()).unwrap())).unwrap();
    }

    fn is_ended_through(&mut self, registry: &Path) -> bool {
        let mut found = Vec::<u32>::new();
        end_survivors(registry, &mut |pids| found.extend(pids)).unwrap();
        assert!(!registry.exists());
        let is_ended = self.process.try_wait().unwrap().is_some();
        assert_eq!(found, Vec::from_iter(is_ended.then_some(self.process.id())));
        is_ended
    }

    fn is_ended(&mut self) -> bool {
        self.is_ended_through(&self.registry())
    }
}

impl Drop for Scene {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn a_survivor_is_found_although_its_pid_was_never_noted() {
    assert!(Scene::killed_before_noting_the_pid().is_ended());
}

#[test]
fn a_shell_is_found_by_its_pid_alone() {
    let mut scene = Scene::new(|sleep, trace| {
        let process = sleep.spawn().unwrap();
        let pid = Pid::from_child(&process);
        (process, trace.with_shell(pid))
    });
    assert!(scene.is_ended());
}

#[test]
fn a_later_process_with_the_same_pid_is_spared() {
    use std::os::unix::process::CommandExt;

    let mut scene = Scene::new(|sleep, trace| {
        let earlier = table::now() - 2;
        let process = sleep.process_group(0).spawn().unwrap();
        let trace = Trace::parse(&format!("{trace} {} {earlier}", process.id())).unwrap();
        (process, trace)
    });
    assert!(!scene.is_ended());
}

#[test]
fn a_registry_from_another_boot_or_host_ends_nothing() {
    let mut scene = Scene::killed_before_noting_the_pid();
    scene.edit(|text| text.replace(&table::machine(), "elsewhere"));
    assert!(!scene.is_ended());
}

#[test]
fn a_copy_of_the_registry_ends_nothing() {
    let (mut scene, elsewhere) = (Scene::killed_before_noting_the_pid(), TempDir::new().unwrap());
    let copy = elsewhere.path().join("running");
    fs::hard_link(scene.registry(), &copy).unwrap();
    assert!(!scene.is_ended_through(&copy));
}

#[test]
fn a_damaged_line_does_not_hide_the_others() {
    let mut scene = Scene::killed_before_noting_the_pid();
    scene.edit(|text| text + "\0\0\nff 1\nff 1 0 -1 5\nff 1 0 0 5\nff 1 0 99999999999 5");
    assert!(scene.is_ended());
}

#[test]
fn a_newer_format_is_refused_untouched() {
    let scene = Scene::killed_before_noting_the_pid();
    scene.edit(|text| text.replace("flo-running 1", "flo-running 2"));
    assert!(end_survivors(&scene.registry(), &mut |_| {}).is_err());
    assert!(scene.registry().exists());
}

#[test]
fn the_lines_of_finished_jobs_are_reused() {
    let directory = TempDir::new().unwrap();
    let registry = Registry::new(directory.path().join("running"));
    let trace = Trace::new(&io::pipe().unwrap().0).unwrap();
    (0..10).for_each(|_| drop(registry.add(&trace)));
    let _running = registry.add(&trace).unwrap();
    assert_eq!(read_traces(&registry.path).unwrap(), [trace]);
    assert_eq!(fs::read(&registry.path).unwrap().len(), (HEADER_LINES + 1) * LINE_WIDTH);
}
