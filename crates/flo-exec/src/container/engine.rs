//! The program that keeps images and starts containers.

use std::env;
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::Signals;
use crate::tool::{self, Reply};

const VARIABLE: &str = "FLO_CONTAINER";
/// Of a build that has failed, this much tends to show why.
const KEPT_LINES: usize = 15;
/// For a call that no signal ends.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub struct Engine {
    program: String,
    signals: Signals,
    flavour: Arc<OnceLock<Flavour>>,
}

/// They differ in who a container's user is outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flavour {
    Podman,
    /// Its user has no range in `/etc/subuid`, as on many clusters.
    PodmanWithOneId,
    Docker,
    RootlessDocker,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EngineError {
    /// With the program that `FLO_CONTAINER` names.
    Missing(Option<String>),
    /// `call` is the program with its subcommand.
    Failed {
        call: String,
        said: String,
    },
    Interrupted,
}

type Result<T> = std::result::Result<T, EngineError>;

impl Engine {
    /// Starts no program. Its calls give up once `signals` has received one.
    pub fn find(signals: Signals) -> Result<Self> {
        let wanted = env::var(VARIABLE).ok().filter(|it| !it.is_empty());
        let candidates = wanted.as_deref().map_or(vec!["podman", "docker"], |it| vec![it]);
        let program = candidates.into_iter().find_map(locate);
        Ok(Self::named(program.ok_or(EngineError::Missing(wanted))?, signals))
    }

    pub(super) fn named(program: String, signals: Signals) -> Self {
        Self { program, signals, flavour: Arc::default() }
    }

    /// The same engine for other `signals`. What either learns of it, the other need not ask.
    pub fn heeding(&self, signals: Signals) -> Self {
        Self { program: self.program.clone(), signals, flavour: Arc::clone(&self.flavour) }
    }

    /// The id of an image, if the engine has it: 64 hex digits.
    pub fn id_of(&self, image: &str) -> Result<Option<String>> {
        let arguments = ["image", "inspect", "--format", "{{.Id}}", image];
        match self.call(&arguments) {
            Ok(reply) => Ok(last_id(&reply)),
            Err(EngineError::Failed { said, .. }) if tells_of_absence(&said) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn pull(&self, image: &str) -> Result<()> {
        self.call(&["pull", image]).map(drop)
    }

    /// Both paths are absolute.
    pub fn build(&self, dockerfile: &Path, context: &Path, tag: &str) -> Result<()> {
        let words = ["build", "--force-rm", "--tag", tag, "--file"].map(OsStr::new);
        self.call(&[&words[..], &[dockerfile.as_os_str(), context.as_os_str()]].concat()).map(drop)
    }

    pub fn tag(&self, image: &str, tag: &str) -> Result<()> {
        self.call(&["tag", image, tag]).map(drop)
    }

    /// The image itself goes only with its last name.
    pub fn untag(&self, tag: &str) -> Result<()> {
        self.call(&["rmi", tag]).map(drop)
    }

    /// The tar has the image without its names, so that loading it renames nothing.
    pub fn save(&self, id: &str, tar: &Path) -> Result<()> {
        self.call_on(tar, &["save", id, "--output"]).map(drop)
    }

    /// Loads the image `id` from `tar`, unless the engine has it. Returns its id in this engine: one
    /// that stores images by their manifests gives it another.
    pub fn load(&self, id: &str, tar: &Path) -> Result<String> {
        if let Some(id) = self.id_of(id)? {
            return Ok(id);
        }
        let said = self.call_on(tar, &["load", "--input"])?;
        let loaded = self.id_of(id)?.or_else(|| last_id(&said));
        loaded.ok_or_else(|| self.failed("load".as_ref(), &said))
    }

    pub(super) fn program(&self) -> &str {
        &self.program
    }

    pub(super) fn flavour(&self) -> Flavour {
        *self.flavour.get_or_init(|| {
            let says = |arguments: &[&str], word| {
                self.call_at_any_rate(arguments).is_some_and(|it| it.out.contains(word))
            };
            // A `docker` may be podman under another name.
            if self.program.ends_with("podman") || says(&["--version"], "podman") {
                let ids = ["info", "--format", "ids={{len .Host.IDMappings.UIDMap}}."];
                let has_one = !rustix::process::geteuid().is_root() && says(&ids, "ids=1.");
                if has_one { Flavour::PodmanWithOneId } else { Flavour::Podman }
            } else if says(&["info", "--format", "{{.SecurityOptions}}"], "rootless") {
                Flavour::RootlessDocker
            } else {
                Flavour::Docker
            }
        })
    }

    /// Kills and removes a container, even after a signal. There need be none of that name.
    pub(super) fn remove(&self, name: &str) {
        // podman's `rm --force` alone would wait ten seconds for it to stop.
        self.call_at_any_rate(&["kill", name]);
        self.call_at_any_rate(&["rm", "--force", name]);
    }

    fn call_at_any_rate(&self, arguments: &[&str]) -> Option<Reply> {
        let deadline = Instant::now() + PATIENCE;
        tool::call(self.command(arguments), &|| Instant::now() > deadline).ok()?
    }

    /// Returns what it has printed on stdout.
    fn call(&self, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
        self.answer(self.command(arguments), arguments[0].as_ref())
    }

    /// With the name of `file` as the last argument. podman takes no path with a colon.
    fn call_on(&self, file: &Path, arguments: &[&str]) -> Result<String> {
        let mut command = self.command(arguments);
        command.args(file.file_name()).current_dir(file.with_file_name("."));
        self.answer(command, arguments[0].as_ref())
    }

    fn answer(&self, command: Command, subcommand: &OsStr) -> Result<String> {
        let failed = |said: &str| self.failed(subcommand, said);
        match tool::call(command, &|| self.signals.received().is_some()) {
            Ok(Some(Reply { is_success: true, out, .. })) => Ok(out),
            Ok(Some(Reply { out, err, .. })) => Err(failed(&[out, err].join("\n"))),
            Ok(None) => Err(EngineError::Interrupted),
            Err(error) => Err(failed(&error.to_string())),
        }
    }

    fn command(&self, arguments: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(&self.program);
        command.args(arguments);
        command
    }

    fn failed(&self, subcommand: &OsStr, said: &str) -> EngineError {
        let name = self.program.rsplit('/').next().unwrap_or_default();
        let call = format!("{name} {}", subcommand.display());
        EngineError::Failed { call, said: tool::tail(said, KEPT_LINES) }
    }
}

impl std::fmt::Display for EngineError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Missing(None) => write!(f, "neither podman nor docker is on the PATH"),
            Self::Missing(Some(name)) => write!(f, "{VARIABLE} names `{name}`, which is not there"),
            Self::Failed { call, said } => write!(f, "`{call}` failed: {said}"),
            Self::Interrupted => write!(f, "it was interrupted"),
        }
    }
}

/// Its absolute path, since commands start in another directory.
fn locate(program: &str) -> Option<String> {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = match program.contains('/') {
        true => Some(program.into()),
        false => env::split_paths(&path).map(|it| it.join(program)).find(|it| it.is_file()),
    };
    std::path::absolute(found.filter(|it| it.is_file())?).ok()?.to_str().map(str::to_owned)
}

fn tells_of_absence(said: &str) -> bool {
    let said = said.to_lowercase();
    ["image not known", "no such image", "no such object"].iter().any(|it| said.contains(it))
}

/// docker puts `sha256:` before an id, and podman does not always.
fn last_id(said: &str) -> Option<String> {
    let mut words = said.split(|it: char| !it.is_ascii_hexdigit());
    words.rfind(|word| word.len() == 64).map(str::to_owned)
}
