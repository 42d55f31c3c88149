//! A real partner in Python. It prints the port that it listens on, and ends when its stdin closes.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use super::{Project, repository};

pub(crate) struct Server {
    process: Child,
    pub(crate) port: u16,
    /// Its working directory.
    pub(crate) home: Project,
}

impl Server {
    /// `script` is relative to `tests/`.
    pub(crate) fn start(script: &str, set_up: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        let python = repository().join("target/partners/python/bin/python");
        assert!(python.exists(), "no {}: run .ci/install-partners", python.display());
        let home = Project::empty();
        let mut process = set_up(Command::new(python).arg(repository().join("tests").join(script)))
            .current_dir(home.path("."))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let port = BufReader::new(process.stdout.take().unwrap()).lines().next();
        let port = port.expect("the server should print its port").unwrap().parse().unwrap();
        Self { process, port, home }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // This closes its stdin.
        self.process.wait().unwrap();
    }
}
