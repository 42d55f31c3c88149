//! The notes and warnings around a status.

use flo_engine::{Failure, Scene, Writer};

use super::outlook::Outlook;
use crate::commands::Context;
use crate::problem::Problem;
use crate::words::{self, Repeats, Troubles, cluster, profiles};

/// What another flo has left in place.
pub(super) fn on_scene(context: &Context<'_>, scene: &Scene) -> Result<(), Problem> {
    let jobs = cluster::on_the_cluster(Writer::jobs_in(&context.root()?));
    profiles::substituted(scene).iter().chain(&jobs).for_each(|it| context.terminal.complain(it));
    Ok(())
}

pub(super) fn on_outlook(context: &Context<'_>, scene: &Scene, outlook: &Outlook) {
    let Outlook { project, assessment, ends_trial, .. } = outlook;
    let trial = scene.trial().filter(|_| *ends_trial);
    trial.and_then(profiles::trial).inspect(|note| context.terminal.complain(note));
    on_orphans(context, &project.orphans());
    let repeats = Repeats::default();
    let unanswered = assessment
        .obstacles(project)
        .filter(|(_, it)| matches!(it, Failure::Fact { .. } | Failure::Unrendered(_)));
    let (unanswered, _) =
        Troubles::of(project, &repeats).obstacles(&unanswered.collect::<Vec<_>>());
    unanswered.into_iter().for_each(|it| context.terminal.complain(&it.into_warning()));
}

pub(super) fn on_orphans(context: &Context<'_>, orphans: &[&str]) {
    words::orphans(orphans).inspect(|note| context.terminal.complain(note));
}
