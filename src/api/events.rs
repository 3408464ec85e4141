//! A job as server-sent events. They are read from the database, so any node can send them.

use std::time::Duration;

use axum::extract::State;
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::{StreamExt, stream};
use tokio::sync::OwnedSemaphorePermit;
use uuid::Uuid;

use super::http::query::Id;
use super::http::{App, Reply};
use super::jobs::{self, POLL};
use crate::store::{Job, Progress, Watch};

/// How soon a browser reconnects after the server went away.
pub(super) const RECONNECT: Duration = Duration::from_secs(1);

/// Follow a job
///
/// `progress` events carry the job's `progress`, a few times a second. The last event is `done`, which carries the
/// job, or `deleted`. A client that comes late, or reconnects, gets the latest `progress` and `done` too. A stream that
/// ends without either last event was cut off, and should be opened again.
// Tools disagree on whether a schema is that of the stream or of each event, so the body is left untyped.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", operation_id = "stream_events", tag = "jobs", params(Id),
    responses((status = 200, description = "The events.", body = serde_json::Value, content_type = "text/event-stream",
        example = "event: progress\ndata: {\"iteration\":64,\"gap\":0.003}\n\nevent: done\ndata: {\"status\":\"succeeded\"}\n\n")))]
pub(super) async fn stream(State(app): State<App>, Id(id): Id) -> Reply {
    let permit = app.capacity.streams.enter_now()?;
    let changes = app.store.watch_job(id);
    let job = jobs::find(&app, id).await?;
    let shutdown = app.shutdown.clone();
    let mut follower = Follower { app, id, changes, sent: None, ended: false, _permit: permit };
    let mut first = follower.news(Some(job));
    // Something must be sent at once, or clients and proxies would wait for the stream to begin.
    first.insert(0, Ok(Event::default().comment("following the job")));
    let later = stream::unfold(follower, |mut follower| async { Some((follower.next().await?, follower)) });
    let events = stream::iter(first).chain(later.take_until(shutdown.cancelled_owned()).flat_map(stream::iter));
    Ok(([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response())
}

pub(super) type Events = Vec<Result<Event, axum::Error>>;

struct Follower {
    app: App,
    id: Uuid,
    changes: Watch,
    sent: Option<Progress>,
    ended: bool,
    _permit: OwnedSemaphorePermit,
}

impl Follower {
    /// Gives nothing once the last event is out. A database that is away for a while only delays the news.
    async fn next(&mut self) -> Option<Events> {
        if self.ended {
            return None;
        }
        self.changes.changed(POLL).await;
        Some(self.app.store.job(self.id).await.map(|job| self.news(job)).unwrap_or_default())
    }

    fn news(&mut self, job: Option<Job>) -> Events {
        let event = |name| Event::default().event(name).retry(RECONNECT);
        let Some(job) = job else {
            self.ended = true;
            return vec![event("deleted").json_data(serde_json::json!({ "id": self.id }))];
        };
        let progress = job.progress.as_ref().filter(|&progress| Some(progress) != self.sent.as_ref());
        let progress = progress.map(|progress| event("progress").json_data(progress));
        let done = job.done.then(|| event("done").json_data(&job));
        self.sent = job.progress;
        self.ended = job.done;
        progress.into_iter().chain(done).collect()
    }
}
