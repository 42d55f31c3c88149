//! A task's image: its id, which is an input, and how it comes to be there.
//!
//! The engine has all the state. A built image is tagged with the hash of its `sources`, which its
//! `dockerfile` names, so any project that has the same finds it again.

mod dockerfile;
mod mounts;
mod pattern;
mod sources;

use std::path::PathBuf;
use std::sync::OnceLock;

use flo_exec::{Engine, EngineError, Signals};
use flo_spec::{Image, TaskId};
use flo_state::{Action, AttemptId, Content, Digest, DigestBuilder};
use parking_lot::Mutex;

use self::sources::Sources;
use crate::sync::{Finding, Lookups, Tick};
use crate::{Mishap, Project};

/// Where images are kept for the nodes of a cluster.
pub const IMAGE_ARCHIVES: &str = ".flo/images";

/// What is known of the images, each with the tick at which it was found out.
#[derive(Debug, Default)]
pub(crate) struct Images {
    states: Lookups<Image, State>,
    archiving: Mutex<()>,
    engine: OnceLock<Engine>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ImageFault {
    Engine(EngineError),
    /// A file that it is built from cannot be read, or its archive cannot be written.
    Disk(String),
    NoDockerfile(String),
}

type State = Result<Presence, ImageFault>;

#[derive(Clone, Debug)]
enum Presence {
    /// With its id.
    There(String),
    ToPull,
    ToBuild(Digest),
}

impl Project {
    /// The one that the task's commands run in.
    pub fn image(&self, task: TaskId) -> Option<&Image> {
        let is_heeded = self.file.given().images != flo_spec::Images::Ignored;
        self.workflow.settings(task).container.as_ref().filter(|_| is_heeded)
    }

    /// If the engine has had it at some time from the tick `since` on.
    pub fn image_id(&self, image: &Image, since: u64) -> Option<String> {
        match self.with_state(image, since, |state| state.clone()) {
            Ok(Presence::There(id)) => Some(id),
            _ => None,
        }
    }

    /// The files that it is built from, beside those that tasks make.
    pub fn files_of_image(&self, image: &Image) -> Result<Vec<String>, ImageFault> {
        Ok(Sources::of(self, image)?.map(|it| it.files).unwrap_or_default())
    }

    /// No record has the content that stands for an image that is not there.
    pub(crate) fn find_image(&self, image: &Image, place: usize, since: Tick) -> Finding {
        let (content, id) = match self.with_state(image, since, |state| state.clone()) {
            Ok(Presence::There(id)) => (Ok(Content::File(Digest::of(id.as_bytes()))), Some(id)),
            Ok(Presence::ToPull) => (Ok(Content::Absent), None),
            Ok(Presence::ToBuild(sources)) => (Ok(Content::File(sources)), None),
            Err(fault) => (Err(Mishap::Image(fault)), None),
        };
        Finding {
            image: id,
            ..Finding::new(format!("image:{image}"), content.map(Some), Some(place))
        }
    }

    /// Pulls or builds the task's image if need be, after a call of `announce`. A failure shows in
    /// the task's findings. Whoever needs the same image meanwhile waits.
    pub fn provide_image(&self, task: TaskId, since: u64, announce: impl FnOnce(&Image)) {
        let Some(image) = self.image(task) else { return };
        self.with_state(image, since, |state| {
            if let Ok(Presence::ToPull | Presence::ToBuild(_)) = state {
                announce(image);
                *state = self.obtain(image).and_then(|()| self.look_up(image));
            }
        });
    }

    /// A tar of the image with this id, on the project's file system.
    pub(crate) fn archive_of_image(&self, id: &str) -> Result<PathBuf, ImageFault> {
        let (_alone, name) =
            (self.facts.images.archiving.lock(), format!("{IMAGE_ARCHIVES}/{id}.tar"));
        let (path, draft) = (self.root.join(&name), self.root.draft(&format!("image-{id}")));
        if !path.exists() {
            self.root.create_directory(IMAGE_ARCHIVES)?;
            let _one_that_a_kill_has_left = std::fs::remove_file(&draft);
            self.engine()?.save(id, &draft)?;
            std::fs::rename(draft, &path).map_err(Action::Write.on(name))?;
        }
        Ok(path)
    }

    pub(crate) fn engine(&self) -> Result<Engine, ImageFault> {
        let signals = self.facts.signals.get().cloned().unwrap_or_else(Signals::unwatched);
        let known = &self.facts.images.engine;
        if let Some(engine) = known.get() {
            return Ok(engine.heeding(signals));
        }
        let found = Engine::find(Signals::unwatched())?;
        Ok(known.get_or_init(|| found).heeding(signals))
    }

    fn with_state<T>(&self, image: &Image, since: Tick, work: impl FnOnce(&mut State) -> T) -> T {
        let look_up = || (self.facts.now(), self.look_up(image));
        self.facts.images.states.with(image, since, look_up, work)
    }

    fn look_up(&self, image: &Image) -> State {
        if let flo_spec::Images::Pinned(pins) = &self.file.given().images
            && let Some((_, id)) = pins.iter().find(|(name, _)| *name == image.to_string())
        {
            return Ok(Presence::There(id.clone()));
        }
        let engine = self.engine()?;
        Ok(match (image, Sources::of(self, image)?) {
            (Image::Named(name), _) => {
                engine.id_of(name)?.map_or(Presence::ToPull, Presence::There)
            }
            (_, None) => Presence::ToBuild(Digest::EMPTY),
            (_, Some(sources)) => {
                let id = engine.id_of(&tag(&sources, &base_ids(&engine, &sources)))?;
                id.map_or(Presence::ToBuild(sources.digest), Presence::There)
            }
        })
    }

    fn obtain(&self, image: &Image) -> Result<(), ImageFault> {
        let engine = self.engine()?;
        let (dockerfile, context) = match image {
            Image::Named(name) => return Ok(engine.pull(name)?),
            Image::Built { dockerfile, context } => (dockerfile, context),
        };
        let missing = || ImageFault::NoDockerfile(dockerfile.clone());
        let sources = Sources::of(self, image)?.ok_or_else(missing)?;
        // That tag serves once the bases have been pruned. The build may also pull some.
        let bare = tag(&sources, &[]);
        let draft = format!("{bare}-{}", AttemptId::fresh());
        engine.build(&self.root.join(dockerfile), &self.root.join(context), &draft)?;
        if Sources::of(self, image)?.is_none_or(|now| now.digest != sources.digest) {
            return Err(ImageFault::Disk(
                "what it is built from has changed during the build".into(),
            ));
        }
        engine.tag(&draft, &tag(&sources, &base_ids(&engine, &sources)))?;
        engine.tag(&draft, &bare)?;
        Ok(engine.untag(&draft)?)
    }
}

/// Of those that the engine has.
fn base_ids(engine: &Engine, sources: &Sources) -> Vec<String> {
    sources.bases.iter().filter_map(|base| engine.id_of(base).ok()?).collect()
}

fn tag(sources: &Sources, base_ids: &[String]) -> String {
    let mut digest = DigestBuilder::default();
    base_ids.iter().fold(digest.field(sources.digest.as_bytes()), |digest, id| digest.field(id));
    format!("localhost/flo-built:{:.32}", digest.finish())
}

impl From<EngineError> for ImageFault {
    fn from(error: EngineError) -> Self {
        Self::Engine(error)
    }
}

impl From<flo_state::Error> for ImageFault {
    fn from(error: flo_state::Error) -> Self {
        match error.is_interrupted() {
            true => Self::Engine(EngineError::Interrupted),
            false => Self::Disk(error.to_string()),
        }
    }
}
