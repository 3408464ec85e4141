//! `/v1/events`: the ends of all jobs as server-sent events, which a client can resume without a gap.

use std::time::Duration;

use axum::extract::{FromRequestParts, State};
use axum::http::request::Parts;
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::{StreamExt, stream};
use tokio::sync::OwnedSemaphorePermit;
use utoipa::IntoParams;

use super::events::{Events, RECONNECT};
use super::http::problem::Problem;
use super::http::query::{Params, parameters};
use super::http::{App, Reply};
use super::jobs::POLL;
use super::submission::Label;
use crate::store::{StoreError, Watch};

const EVENTS_PER_READ: usize = 50;
/// Each look may cost a commit, so ends that come close together are sent together.
const LEAST_PAUSE: Duration = Duration::from_millis(200);

parameters! {
    pub(super) struct Selection {
        /// Only jobs of this sweep.
        label: Label = Label::parse,
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct LastEventId {
    /// The `id` of the last event received, or 0 for every job that has ended. By default the stream starts now.
    #[param(rename = "Last-Event-ID", value_type = Option<String>, nullable = false, pattern = "^[0-9]{1,18}$")]
    id: Option<u64>,
}

impl<S: Sync> FromRequestParts<S> for LastEventId {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        let Some(value) = parts.headers.get("last-event-id") else { return Ok(Self { id: None }) };
        let id = value.to_str().ok().and_then(|text| text.parse().ok());
        id.map(|id| Self { id: Some(id) }).ok_or_else(not_ours)
    }
}

fn not_ours() -> Problem {
    Problem::invalid("Last-Event-ID", "this database has sent no such id; give 0 to get every job that has ended")
}

/// Follow the ends of all jobs
///
/// Each `done` event carries a job, and has an `id`. Reconnect with the last id as `Last-Event-ID`, and every later end
/// comes once, unless its job has been deleted meanwhile. The stream opens with the id of its own start.
#[utoipa::path(get, path = "/v1/events", operation_id = "stream_endings", tag = "jobs", params(Selection, LastEventId),
    responses((status = 200, description = "The events.", body = serde_json::Value, content_type = "text/event-stream",
        example = "id: 41\n\nevent: done\nid: 42\ndata: {\"status\":\"succeeded\"}\n\n")))]
pub(super) async fn stream(State(app): State<App>, Params(selection): Params<Selection>, given: LastEventId) -> Reply {
    let permit = app.capacity.streams.enter_now()?;
    let changes = app.store.watch_all_jobs();
    let latest = app.store.number_endings().await?;
    let sent = given.id.unwrap_or(latest);
    if sent > latest {
        return Err(not_ours());
    }
    let shutdown = app.shutdown.clone();
    let label = selection.label.map(|Label(label)| label);
    let follower = Follower { app, label, changes, sent, is_behind: true, _permit: permit };
    let opening = Ok(Event::default().id(sent.to_string()).retry(RECONNECT));
    let later = stream::unfold(follower, |mut follower| async {
        // A database that is away for a while only delays the news.
        Some((follower.next().await.unwrap_or_default(), follower))
    });
    let events = stream::iter([opening]).chain(later.take_until(shutdown.cancelled_owned()).flat_map(stream::iter));
    Ok(([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response())
}

struct Follower {
    app: App,
    label: Option<String>,
    changes: Watch,
    /// The number up to which every end has been sent or passed over.
    sent: u64,
    is_behind: bool,
    _permit: OwnedSemaphorePermit,
}

impl Follower {
    async fn next(&mut self) -> Result<Events, StoreError> {
        if !std::mem::take(&mut self.is_behind) {
            tokio::join!(self.changes.changed(POLL), tokio::time::sleep(LEAST_PAUSE));
        }
        let latest = self.app.store.number_endings().await?;
        if latest <= self.sent {
            return Ok(Vec::new());
        }
        let endings = self.app.store.endings(self.sent, latest, self.label.as_deref(), EVENTS_PER_READ).await?;
        self.sent = endings.get(EVENTS_PER_READ - 1).map_or(latest, |&(number, _)| number);
        self.is_behind = self.sent < latest;
        Ok(endings
            .iter()
            .map(|(number, job)| Event::default().event("done").id(number.to_string()).json_data(job))
            .collect())
    }
}
