//! The call of `podman run` or `docker run` for one command.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use rustix::process::{getegid, geteuid};

use super::engine::Flavour;
use super::{Container, Engine, Mount};

const GPUS: &str = "CUDA_VISIBLE_DEVICES";

/// The container's first process. The engine passes a signal on to that alone, and kills all others
/// once it ends. So this signals them all, and waits for them. `--init` would do neither, and needs
/// a program that podman may lack. It also gives a home to a user whom the image does not know.
const INIT: &str = r#"exec 2>&1 3<&0
case $HOME in "" | / | "$PWD") export HOME=/tmp; esac
end() {
  trap '' HUP INT TERM; kill -s "$1" -- -1
  while kill -s 0 -- -1; do sleep 0.1; done; exit "$2"
} 2>/dev/null
trap 'end HUP 129' HUP; trap 'end INT 130' INT; trap 'end TERM 143' TERM
(trap - INT QUIT; exec "$@" <&3 3<&-) &
wait "$!" 2>/dev/null"#;

impl Engine {
    /// The words that run `program` in a container, which ends with it.
    pub fn wrap(
        &self,
        container: &Container,
        directory: &Path,
        environment: &[(&str, &OsStr)],
        program: &[String],
    ) -> io::Result<Vec<String>> {
        let caller =
            Caller { flavour: self.flavour(), user: geteuid().as_raw(), group: getegid().as_raw() };
        let mut words = vec![self.program().to_owned(), "run".to_owned()];
        words.extend(caller.options(container, directory, environment)?);
        words.extend([&*container.image, "-c", INIT, "sh"].map(str::to_owned));
        words.extend_from_slice(program);
        Ok(words)
    }
}

struct Caller {
    flavour: Flavour,
    user: u32,
    group: u32,
}

impl Caller {
    fn options(
        &self,
        container: &Container,
        directory: &Path,
        environment: &[(&str, &OsStr)],
    ) -> io::Result<Vec<String>> {
        // With SELinux, a container could read no file of the project unless that were relabelled.
        let fixed = [
            "--rm",
            "--pull=never",
            "--log-driver=none",
            "--security-opt=label=disable",
            "--entrypoint=/bin/sh",
        ];
        let mut options = Vec::from(fixed.map(str::to_owned));
        options.extend(self.identity());
        options.push(format!("--workdir={}", text(directory.as_os_str())?));
        for mount in [&Mount::in_place(directory.into())].into_iter().chain(&container.mounts) {
            options.push(format!("--mount={}", fields_of(mount)?));
        }
        // By name alone, so that a secret does not show in the list of processes.
        options.extend(container.inherited.iter().map(|name| format!("--env={name}")));
        // Within the container the GPUs have other numbers.
        for (name, value) in environment.iter().filter(|it| !container.has_gpus || it.0 != GPUS) {
            options.push(format!("--env={name}={}", text(value)?));
        }
        if container.has_gpus {
            let own = environment.iter().rfind(|it| it.0 == GPUS).map(|it| it.1.to_owned());
            let ids = own.or_else(|| std::env::var_os(GPUS)).unwrap_or_default();
            options.extend(self.gpus(text(&ids)?));
        }
        Ok(options)
    }

    /// So that the outputs belong to the user, whichever `USER` the image has.
    fn identity(&self) -> Vec<String> {
        let same = format!("--user={}:{}", self.user, self.group);
        match self.flavour {
            Flavour::Podman if self.user != 0 => vec!["--userns=keep-id".into(), same],
            Flavour::Podman | Flavour::Docker => vec![same],
            Flavour::PodmanWithOneId | Flavour::RootlessDocker => vec!["--user=0:0".into()],
        }
    }

    fn gpus(&self, ids: &str) -> Vec<String> {
        match self.flavour {
            _ if ids.is_empty() => Vec::new(),
            Flavour::Podman | Flavour::PodmanWithOneId => {
                ids.split(',').map(|it| format!("--device=nvidia.com/gpu={it}")).collect()
            }
            Flavour::Docker | Flavour::RootlessDocker => vec![format!("--gpus=\"device={ids}\"")],
        }
    }
}

/// Both engines read this as a row of CSV. `--volume` could not take a path with a colon.
fn fields_of(Mount { inside, outside, is_read_only }: &Mount) -> io::Result<String> {
    let field = |key: &str, path: &Path| {
        let field = format!("{key}={}", text(path.as_os_str())?);
        let is_plain = !field.contains([',', '"', '\n', '\r']);
        Ok::<_, io::Error>(if is_plain {
            field
        } else {
            format!("\"{}\"", field.replace('"', "\"\""))
        })
    };
    let mode = if *is_read_only { ",readonly" } else { "" };
    Ok(format!("type=bind,{},{}{mode}", field("source", outside)?, field("target", inside)?))
}

fn text(word: &OsStr) -> io::Result<&str> {
    let complaint = || format!("a container takes only UTF-8, and `{}` is not", word.display());
    word.to_str().ok_or_else(|| io::Error::other(complaint()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(flavour: Flavour, container: &Container) -> Vec<String> {
        let environment = [("A", "b c=d".as_ref()), (GPUS, "2,3".as_ref())];
        let caller = Caller { flavour, user: 501, group: 20 };
        caller.options(container, "/my, \"study\"".as_ref(), &environment).unwrap()[5..].to_vec()
    }

    #[test]
    fn docker_gets_its_own_spelling() {
        let table = Mount { inside: "/a:b".into(), outside: "/c".into(), is_read_only: true };
        let container = Container {
            mounts: vec![table],
            inherited: vec!["TOKEN".into()],
            has_gpus: true,
            ..Container::default()
        };
        let expected = [
            "--user=501:20",
            r#"--workdir=/my, "study""#,
            r#"--mount=type=bind,"source=/my, ""study""","target=/my, ""study""""#,
            "--mount=type=bind,source=/c,target=/a:b,readonly",
            "--env=TOKEN",
            "--env=A=b c=d",
            r#"--gpus="device=2,3""#,
        ];
        assert_eq!(options(Flavour::Docker, &container), expected);
    }

    #[test]
    fn an_engine_without_root_maps_the_user() {
        let container = Container { has_gpus: true, ..Container::default() };
        assert_eq!(options(Flavour::RootlessDocker, &container)[0], "--user=0:0");
        let podman = options(Flavour::Podman, &container);
        assert_eq!(podman[..2], ["--userns=keep-id", "--user=501:20"]);
        assert_eq!(podman[5..], ["--device=nvidia.com/gpu=2", "--device=nvidia.com/gpu=3"]);
    }
}
