//! A directory to download into, with a watcher and an environment of its own.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use flo_state::Meter;
use tempfile::TempDir;

use super::server::{Reply, Server};
use crate::net::Settings;
use crate::{Download, Error, Watcher, download_with};

pub(super) struct Site {
    root: TempDir,
    trash: TempDir,
    pub(super) sha256: Option<&'static str>,
    pub(super) unpack: bool,
    pub(super) variables: Vec<(&'static str, String)>,
    pub(super) trusted: Option<PathBuf>,
    pub(super) waits: Vec<Duration>,
    pub(super) patience: Duration,
    pub(super) stop_when: Box<dyn Fn(&Site) -> bool>,
    /// A name for which the watcher fails to make way.
    pub(super) immovable: Option<&'static str>,
    pub(super) meter: Meter,
    pub(super) retries: RefCell<Vec<String>>,
    pub(super) moved: RefCell<Vec<String>>,
}

impl Site {
    pub(super) fn new() -> Self {
        Self {
            root: TempDir::new().unwrap(),
            trash: TempDir::new().unwrap(),
            sha256: None,
            unpack: false,
            variables: Vec::new(),
            trusted: None,
            waits: vec![Duration::ZERO; 3],
            patience: Duration::from_secs(60),
            stop_when: Box::new(|_| false),
            immovable: None,
            meter: Meter::default(),
            retries: RefCell::default(),
            moved: RefCell::default(),
        }
    }

    /// Downloads to `out`.
    pub(super) fn get(&self, url: &str) -> Result<(), Error> {
        let settings = Settings {
            variable: &|name| self.variable(name),
            certificates: &|| {
                rustls_native_certs::load_certs_from_paths(self.trusted.as_deref(), None)
            },
            waits: &self.waits,
            patience: self.patience,
        };
        let target = &self.path("out");
        let download = Download { url, sha256: self.sha256, unpack: self.unpack, target };
        download_with(&settings, &download, &self.meter, self)
    }

    pub(super) fn unpack(&mut self, packed: &[u8]) -> Result<(), Error> {
        self.unpack = true;
        self.get(&Server::new([Reply::file(packed)]).url())
    }

    pub(super) fn variable(&self, name: &str) -> Option<String> {
        self.variables.iter().find(|(key, _)| *key == name).map(|(_, value)| value.clone())
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub(super) fn write(&self, name: &str, content: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Every file, link and empty directory.
    pub(super) fn tree(&self) -> Vec<String> {
        let mut lines = Vec::new();
        self.list(self.root.path(), &mut lines);
        lines.sort();
        lines
    }

    fn list(&self, directory: &Path, lines: &mut Vec<String>) {
        for entry in fs::read_dir(directory).unwrap() {
            let path = entry.unwrap().path();
            let name = self.name(&path);
            if let Ok(destination) = fs::read_link(&path) {
                lines.push(format!("{name} -> {}", destination.display()));
            } else if path.is_file() {
                lines.push(format!("{name}: {}", fs::read_to_string(&path).unwrap()));
            } else if fs::read_dir(&path).unwrap().next().is_none() {
                lines.push(format!("{name}/"));
            } else {
                self.list(&path, lines);
            }
        }
    }

    fn name(&self, path: &Path) -> String {
        path.strip_prefix(&self.root).unwrap().display().to_string()
    }
}

impl Watcher for Site {
    fn must_stop(&self) -> bool {
        (self.stop_when)(self)
    }

    fn retrying(&self, cause: &Error, _: Duration) {
        self.retries.borrow_mut().push(cause.to_string());
    }

    fn make_way(&self, path: &Path) -> io::Result<()> {
        if self.immovable.is_some_and(|name| path.ends_with(name)) {
            return Err(io::Error::other("it will not budge"));
        }
        let mut moved = self.moved.borrow_mut();
        moved.push(self.name(path));
        fs::rename(path, self.trash.path().join(moved.len().to_string()))
    }
}
