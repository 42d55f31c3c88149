//! `flo status --serve`: the page gets its answers from the code of `flo status`.

use std::env;

use anstream::adapter::strip_str;
use flo_engine::{Reason, Scene};
use flo_runs::SyntaxError;
use flo_spec::{Location, Workflow};
use flo_web::{Fault, Server, Source, Token};

use super::outlook::Outlook;
use super::remarks;
use crate::args::PlanArgs;
use crate::commands::{Context, Outcome, fail, starting};
use crate::problem::{Problem, SUCCESS};
use crate::terminal::Terminal;
use crate::words::{self, page};

const TOKEN_VARIABLE: &str = "FLO_SERVE_TOKEN";

/// One `flo status`, to be done again and again.
struct Inquiry {
    location: Location,
    plan: PlanArgs,
}

pub(super) fn serve(context: &Context<'_>, plan: PlanArgs, port: u16) -> Outcome {
    let inquiry = Inquiry { location: context.location()?.clone(), plan };
    refuse_slips(context, inquiry.plan.clone())?;
    let token = match env::var_os(TOKEN_VARIABLE).filter(|secret| !secret.is_empty()) {
        Some(secret) => Token::new(secret.to_string_lossy().into_owned()),
        None => Token::random()?,
    };
    let server = Server::listen(port, token)?;
    context.terminal.insist(&page::serving(&inquiry.location, &server.url()));
    server.serve(inquiry)?;
    Ok(SUCCESS)
}

/// A fault in the workflow is for the page to show. One in the command line is not.
fn refuse_slips(context: &Context<'_>, mut plan: PlanArgs) -> Result<(), Problem> {
    let muted = Terminal::muted();
    if context.anew(&muted).open().is_ok() {
        starting::resolve(context, &mut plan)?;
        let project = context.open_in_full(&mut plan)?;
        context.select(&project, plan.selection)?;
    }
    Ok(())
}

impl Inquiry {
    /// What `flo status` would print on stderr is the terminal's tail.
    fn answer<T>(
        &self,
        with: impl FnOnce(&Context<'_>, &Scene, Outlook) -> Result<T, Problem>,
    ) -> Result<T, Fault> {
        let terminal = &Terminal::muted();
        terminal.keep_tail();
        let fault = |problem, context: Option<&Context<'_>>| {
            fail(terminal, &problem, context.and_then(Context::subject));
            let watchlist = context.map(|it| it.watchlist(&self.location, &self.plan));
            Fault { message: terminal.tail(), watchlist: watchlist.unwrap_or_default().into() }
        };
        let context = Context::at(terminal, self.location.clone()).map_err(|it| fault(it, None))?;
        let answer = || {
            let mut plan = self.plan.clone();
            starting::resolve(&context, &mut plan)?;
            let scene = context.scene()?;
            let opened = context.open_for_work(&scene, &mut plan, false)?;
            with(&context, &scene, Outlook::of(&context, &scene, opened, plan)?)
        };
        answer().map_err(|problem| fault(problem, Some(&context)))
    }
}

impl Source for Inquiry {
    fn outlook(&self) -> Result<flo_web::Outlook, Fault> {
        self.answer(|context, scene, outlook| {
            remarks::on_scene(context, scene)?;
            remarks::on_outlook(context, scene, &outlook);
            let (verdict, remarks) = (plain(outlook.verdict()), context.terminal.tail());
            let Outlook { project, assessment, set_aside, .. } = outlook;
            Ok(flo_web::Outlook { project, assessment, set_aside, verdict, remarks })
        })
    }

    fn status(&self) -> Result<Vec<u8>, Fault> {
        self.answer(|_, _, outlook| {
            let mut json = Vec::new();
            outlook.write_json(&mut json).map(|()| json).map_err(Problem::Stdout)
        })
    }

    fn explain(&self, workflow: &Workflow, reason: Option<&Reason>) -> String {
        page::reason(workflow, reason)
    }

    fn explain_filter(&self, filter: &str, error: &SyntaxError) -> String {
        plain(words::runs::syntax("filter", filter, error))
    }
}

fn plain(text: impl ToString) -> String {
    strip_str(&text.to_string()).to_string()
}
