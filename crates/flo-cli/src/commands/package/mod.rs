//! `flo package`, and `flo replay`.

mod chosen;
pub(super) mod replay;

use std::path::PathBuf;

use flo_archive::package::{Description, Draft, Package, PackedImage};
use flo_spec::Image;

use self::chosen::Chosen;
use super::archive::watch;
use super::{Context, Outcome};
use crate::args::{ContainerArgs, PlanArgs, SelectionArgs};
use crate::problem::{Problem, SUCCESS};
use crate::words::{archives, packages};

/// For a workflow without containers.
const USUAL_BASE: &str = "debian:stable-slim";

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Package this task, or those of this name, and all that it needs [default: every task];
    /// or, as NAME=VALUE, give a param that they ran with [default: those of the last run]
    #[arg(value_name = "ID")]
    targets: Vec<String>,

    /// The tar to write
    #[arg(short, long, value_name = "FILE", default_value = "flo-package.tar")]
    output: PathBuf,

    /// Add the downloads that have a `sha256`
    #[arg(long)]
    with_downloads: bool,

    /// Also build an image of this name, which runs the workflow
    #[arg(long, value_name = "NAME", value_parser = image_name)]
    tag: Option<String>,

    /// Build that image on this one [default: the tasks' own, else debian:stable-slim]
    #[arg(long, value_name = "IMAGE", requires = "tag", value_parser = image_name)]
    base: Option<String>,

    /// Package the results of this profile
    #[arg(long, value_name = "PROFILE")]
    profile: Option<String>,

    #[command(flatten)]
    containers: ContainerArgs,

    /// The words that the named tasks ran with
    #[arg(last = true, value_name = "WORD")]
    words: Vec<String>,
}

/// Why there is no package, or no replay.
#[derive(Debug)]
pub(crate) enum Hitch {
    /// With the ids of the tasks.
    OutOfSync(Vec<String>),
    Image(String, flo_engine::ImageFault),
    /// With the names of the images.
    SeveralBases(Vec<String>),
    /// Nobody has agreed to run what was unpacked there.
    NotAgreed(PathBuf),
}

pub(super) fn package(context: &Context<'_>, arguments: Args) -> Outcome {
    let Args { targets, output, with_downloads, tag, base, profile, containers, words } = arguments;
    let (terminal, root) = (context.terminal, context.root()?);
    let lock = context.lock(&root, "package")?;
    context.collect_jobs(context.take_over(root, lock)?)?;
    let selection = SelectionArgs { targets, ..SelectionArgs::default() };
    let chosen = context.results(PlanArgs {
        selection,
        profile,
        containers,
        words,
        ..PlanArgs::default()
    })?;

    let (images, mut sources) = (chosen.images(), Vec::new());
    for (image, _) in &images {
        let files = chosen.project.files_of_image(image);
        sources.extend(files.map_err(|fault| Hitch::Image(image.to_string(), fault))?);
    }
    let base = tag.is_some().then(|| base.map_or_else(|| own_base(&images), Ok)).transpose()?;
    let images = images.into_iter().map(|(image, id)| PackedImage { name: image.to_string(), id });
    let invocation = chosen.invocation(context)?;
    let description =
        Description { invocation, images: images.collect(), ..Description::default() };
    let Chosen { project, substitutes, tasks, .. } = &chosen;
    let mut draft =
        Draft::new(project, tasks, (substitutes, &sources), description, with_downloads)?;
    draft.make_way(&output)?;
    packages::tied_to_place(project, tasks).inspect(|warning| terminal.complain(warning));
    archives::left_out(&draft.inventory, "packaged")
        .iter()
        .for_each(|note| terminal.complain(note));

    let watch = watch(terminal)?;
    terminal.set_verb("packaged");
    let bytes = draft.write(&output, &watch)?;
    terminal.say(&packages::written(&draft, &output, bytes));
    if let Some((tag, base)) = tag.zip(base) {
        Package::open(&output, watch)?.build_image(&base, &tag)?;
        terminal.say(&packages::built(&tag));
    }
    Ok(SUCCESS)
}

fn own_base(images: &[(&Image, String)]) -> Result<String, Hitch> {
    match images {
        [] => Ok(USUAL_BASE.to_owned()),
        [(_, id), rest @ ..] if rest.iter().all(|(_, other)| other == id) => Ok(id.clone()),
        _ => Err(Hitch::SeveralBases(images.iter().map(|(image, _)| image.to_string()).collect())),
    }
}

fn image_name(text: &str) -> Result<String, &'static str> {
    let is_allowed = |it: char| it.is_ascii_alphanumeric() || "._-/:@".contains(it);
    let is_name =
        text.starts_with(|it: char| it.is_ascii_alphanumeric()) && text.chars().all(is_allowed);
    is_name.then(|| text.to_owned()).ok_or("expected the name of an image, such as study:v1")
}

impl From<Hitch> for Problem {
    fn from(hitch: Hitch) -> Self {
        Self::Package(hitch)
    }
}
