//! podman, with a store of its own, no network and no registry.

use crate::harness::{Outcome, Project};

/// It has a static busybox, and nothing else.
pub(crate) const IMAGE: &str = "localhost/busybox:1";

/// crun and podman's usual limits fail within some containers and virtual machines.
const SETTINGS: &str = r#"
[containers]
default_ulimits = ["nofile=1024:1024", "nproc=1024:1024"]
netns = "none"
[engine]
runtime = "runc"
events_logger = "file"
lock_type = "file"
"#;

pub(crate) struct Podman {
    home: Project,
}

impl Podman {
    pub(crate) fn start() -> Self {
        let home = Project::in_directory("p");
        let place = home.path("").display().to_string();
        home.write("containers.conf", format!("{SETTINGS}tmp_dir = \"{place}tmp\"\n"));
        let storage =
            format!("driver = \"vfs\"\ngraphroot = \"{place}store\"\nrunroot = \"{place}run\"");
        home.write("storage.conf", format!("[storage]\n{storage}\n"));
        home.write("registries.conf", "unqualified-search-registries = []\n");
        let podman = Self { home: Self::configure(&place, home) };
        podman.sh("mkdir -p image/bin; cp \"$(command -v busybox)\" image/bin
            for name in $(busybox --list | grep -vx busybox); do ln -s busybox image/bin/$name; done");
        podman.make_image(IMAGE, "first");
        podman
    }

    /// Its file `/edition` tells it from the others.
    pub(crate) fn make_image(&self, name: &str, edition: &str) {
        self.sh(&format!(
            "echo {edition} > image/edition; tar -C image -c . | podman import - {name}"
        ));
    }

    pub(crate) fn serve(&self, project: Project) -> Project {
        Self::configure(&self.home.path("").display().to_string(), project)
    }

    pub(crate) fn containers(&self) -> usize {
        self.sh("podman ps --all --quiet").stdout.lines().count()
    }

    #[track_caller]
    pub(crate) fn sh(&self, script: &str) -> Outcome {
        self.home.sh(script)
    }

    fn configure(place: &str, project: Project) -> Project {
        (project.with_variable("CONTAINERS_CONF", &format!("{place}containers.conf")))
            .with_variable("CONTAINERS_STORAGE_CONF", &format!("{place}storage.conf"))
            .with_variable("CONTAINERS_REGISTRIES_CONF", &format!("{place}registries.conf"))
    }
}

impl Drop for Podman {
    fn drop(&mut self) {
        self.home.try_sh("podman rm --all --force --time 0");
    }
}
