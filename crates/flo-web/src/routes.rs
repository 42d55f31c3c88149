//! The routes. Those in `/api/` are offered to users, and kept. Those in `/page/` are the page's own.

use std::convert::Infallible;
use std::sync::Arc;

use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::http::header;
use axum::middleware::{from_fn, from_fn_with_state, map_response};
use axum::response::sse::{Event, KeepAlive};
use axum::response::{Html, IntoResponse, Response, Sse};
use axum::routing::{MethodRouter, get};
use axum::{Json, Router};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::live::Live;
use crate::refusal::Refusal;
use crate::snapshot::Snapshot;
use crate::{Token, guard, views};

/// It has its scripts and styles inside, and a policy that allows just those.
const PAGE: &str = include_str!("../assets/page.html");

pub(crate) fn all(live: Arc<Live>, token: Arc<Token>) -> Router {
    Router::new()
        .route("/api/status", get(status))
        .route("/page/changes", get(changes))
        .route("/page/summary", json(views::summary))
        .route("/page/graph", json(views::graph))
        .route("/page/tasks", json(views::tasks))
        .route("/page/task", json(views::task))
        .route("/page/log", json(views::log))
        .route("/page/timeline", json(views::timeline))
        .route("/page/runs", json(views::runs))
        .route("/page/series", json(views::series))
        .route("/page/difference", json(views::difference))
        .route("/page/output", view(|snapshot, query| views::output(snapshot, &query)))
        .fallback(Refusal::NoRoute)
        .layer(from_fn_with_state(token, guard::token))
        .route("/", get(page))
        .method_not_allowed_fallback(Refusal::NotReading)
        .layer(from_fn(guard::local_host))
        .layer(map_response(guard::restrict))
        .with_state(live)
}

async fn page() -> impl IntoResponse {
    ([(header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'")], Html(PAGE))
}

/// Never from a snapshot, which could be a moment behind the files.
async fn status(State(live): State<Arc<Live>>) -> Result<Response, Refusal> {
    off_the_runtime(move || {
        let json = live.source().status().map_err(|fault| Refusal::Broken(fault.message))?;
        Ok(([(header::CONTENT_TYPE, "application/json")], json).into_response())
    })
    .await
}

/// An event at once, and one whenever the answers may be others. None piles up for a slow reader.
async fn changes(State(live): State<Arc<Live>>) -> impl IntoResponse {
    let events = futures_util::stream::unfold(live.subscribe(), |mut changes| async {
        changes.changed().await.ok()?;
        Some((Ok::<_, Infallible>(Event::default().data("changed")), changes))
    });
    Sse::new(events).keep_alive(KeepAlive::default())
}

fn json<Q, A>(answer: fn(&Snapshot, &Q) -> Result<A, Refusal>) -> MethodRouter<Arc<Live>>
where
    Q: DeserializeOwned + Send + 'static,
    A: Serialize + 'static,
{
    view(move |snapshot, query| Ok(Json(answer(snapshot, &query)?).into_response()))
}

fn view<Q: DeserializeOwned + Send + 'static>(
    answer: impl Fn(&Snapshot, Q) -> Result<Response, Refusal> + Copy + Send + Sync + 'static,
) -> MethodRouter<Arc<Live>> {
    get(move |State(live): State<Arc<Live>>, query: Result<Query<Q>, QueryRejection>| {
        off_the_runtime(move || {
            let Query(query) = query.map_err(|it| Refusal::Malformed(it.body_text()))?;
            answer(&*live.snapshot()?, query)
        })
    })
}

/// An answer is whole before its first byte is sent, so a stalled reader holds no file or lock.
async fn off_the_runtime(
    work: impl FnOnce() -> Result<Response, Refusal> + Send + 'static,
) -> Result<Response, Refusal> {
    let done = tokio::task::spawn_blocking(work).await;
    done.map_err(|error| Refusal::Unreadable(error.to_string()))?
}
