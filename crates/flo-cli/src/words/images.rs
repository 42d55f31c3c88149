//! Words for images and container engines.

use flo_engine::ImageFault;
use flo_exec::EngineError;
use flo_spec::Image;

use super::Diagnostic;
use super::style::{printable_lines, quoted};

pub(super) fn providing(image: &Image) -> Diagnostic {
    match image {
        Image::Named(name) => Diagnostic::note(format!("pulling the image {}", quoted(name))),
        Image::Built { dockerfile, .. } => {
            Diagnostic::note(format!("building the image of {}", quoted(dockerfile)))
        }
    }
}

/// `who` is a task, or a package.
pub(super) fn lacks_image(who: &str, image: &str, fault: &ImageFault) -> Diagnostic {
    let (cause, help) = match fault {
        ImageFault::Engine(error) => (printable_lines(&error.to_string()), help(error)),
        ImageFault::Disk(cause) => (printable_lines(cause), None),
        ImageFault::NoDockerfile(path) => (
            format!("there is no file {}", quoted(path)),
            Some("`build` takes the path of a Dockerfile, from the workflow file"),
        ),
    };
    Diagnostic::error(format!("{who} needs the image {}, but {cause}", quoted(image)))
        .help(help.map(str::to_owned))
}

pub(super) fn help(error: &EngineError) -> Option<&'static str> {
    Some(match error {
        EngineError::Missing(None) => {
            "install one of them, or use the programs of this machine with `--local`"
        }
        EngineError::Missing(Some(_)) => {
            "set it to `podman` or `docker`, or ignore `container` with `--local`"
        }
        EngineError::Failed { call, .. } if call.ends_with("pull") => {
            "check the image's name and tag; podman may need the registry in the name, too"
        }
        EngineError::Failed { call, .. } if call.ends_with("build") => {
            "mend the Dockerfile, and run flo again"
        }
        EngineError::Failed { .. } => "FLO_CONTAINER chooses between `podman` and `docker`",
        EngineError::Interrupted => return None,
    })
}
