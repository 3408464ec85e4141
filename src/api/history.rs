//! What a job recorded on its way: metrics and snapshots.

use axum::Json;
use axum::extract::State;
use serde::Serialize;
use utoipa::{IntoParams, ToSchema};

use super::http::problem::{Code, Problem};
use super::http::query::{Id, Page, Query, Segments};
use super::http::reply::{download, json};
use super::openapi::schemas::{self, Labels, MetricsFormat};
use super::results::policy_bytes;
use super::{App, Reply, games, jobs};
use crate::formats::{ByAction, ByState, Export, Side, write_metrics_csv};
use crate::game::{Player, quoted};
use crate::solver::{Metric, Phase};
use crate::store::SnapshotEntry;

const DEFAULT_PAGE: usize = 1000;
const LONGEST_PAGE: usize = 10_000;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
struct Span {
    /// Only items later than this iteration.
    #[param(nullable = false)]
    after: Option<u64>,
    /// The `next` of the page before.
    #[param(value_type = Option<String>, nullable = false, pattern = "^[0-9]{1,18}$")]
    cursor: Option<u64>,
    /// The most items to return. By default 1000, or all of them in CSV.
    #[param(nullable = false, minimum = 1, maximum = 10000)]
    limit: Option<usize>,
}

impl Span {
    fn from_query(query: &mut Query) -> Self {
        Self { after: query.iteration("after"), cursor: query.iteration("cursor"), limit: query.limit(LONGEST_PAGE) }
    }

    fn start(&self) -> Option<u64> {
        self.after.max(self.cursor)
    }
}

/// Get a job's metrics, the earliest first
///
/// They are stored as the job runs, so `after` can follow it.
#[utoipa::path(get, path = "/v1/jobs/{id}/metrics", operation_id = "list_metrics", tag = "jobs",
    params(Id, Span, ("format" = Option<MetricsFormat>, Query, nullable = false, description = "JSON by default.")),
    responses((status = 200, description = "A page of metrics.", content((Page<Metric> = "application/json"), (String = "text/csv")))))]
pub(super) async fn metrics(State(app): State<App>, Id(id): Id, mut query: Query) -> Reply {
    let (span, as_csv) = (Span::from_query(&mut query), matches!(query.word("format"), Some(MetricsFormat::Csv)));
    query.finish(())?;
    let latest = jobs::find(&app, id).await?.progress.map_or(0, |progress| progress.metric.iteration as usize);
    let limit = span.limit.unwrap_or(if as_csv { usize::MAX } else { DEFAULT_PAGE });
    // A job has at most one item to an iteration. The cap keeps a long job with few items clear of the memory budget.
    let turn = app.capacity.turn((limit.min(latest).min(100_000) * size_of::<Metric>()) as u64).await?;
    let items = app.store.metrics(id, span.start(), limit.saturating_add(usize::from(!as_csv))).await?;
    turn.run(move |stop| match as_csv {
        true => download(stop, Export::Csv, format!("metrics-{id}"), |output| write_metrics_csv(&items, output)),
        false => json(stop, &Page::cut(items, limit, |item| item.iteration)),
    })
    .await
}

/// List a job's snapshots, the earliest first
#[utoipa::path(get, path = "/v1/jobs/{id}/snapshots", operation_id = "list_snapshots", tag = "jobs", params(Id, Span),
    responses((status = 200, description = "A page of snapshots, without their policies.", body = Page<SnapshotEntry>)))]
pub(super) async fn snapshots(
    State(app): State<App>,
    Id(id): Id,
    mut query: Query,
) -> Reply<Json<Page<SnapshotEntry>>> {
    let span = Span::from_query(&mut query);
    let limit = query.finish(span.limit.unwrap_or(DEFAULT_PAGE))?;
    jobs::find(&app, id).await?;
    let entries = app.store.snapshots(id, span.start(), limit + 1).await?;
    Ok(Json(Page::cut(entries, limit, |entry| entry.iteration)))
}

/// The iterate after some updates.
#[derive(Serialize, ToSchema)]
struct Snapshot<'a> {
    iteration: u64,
    phase: Phase,
    #[schema(value_type = schemas::PerAction)]
    row_policy: ByAction<'a>,
    #[schema(value_type = schemas::PerAction)]
    column_policy: ByAction<'a>,
    #[schema(value_type = schemas::PerState)]
    critic: ByState<'a>,
}

/// Get one snapshot
#[utoipa::path(get, path = "/v1/jobs/{id}/snapshots/{iteration}", operation_id = "get_snapshot", tag = "jobs",
    params(Id, ("iteration" = u64, Path, description = "One of those that the list of snapshots gives."), Labels),
    responses((status = 200, description = "The snapshot.", body = Snapshot)))]
pub(super) async fn snapshot(State(app): State<App>, Id(id): Id, Segments(path): Segments, mut query: Query) -> Reply {
    let labels = query.flag("labels");
    query.finish(())?;
    let game = games::find(&app, jobs::find(&app, id).await?.game_id).await?;
    let missing = || {
        let detail = format!(
            "The job has no snapshot at iteration {}; /v1/jobs/{id}/snapshots lists those it has.",
            quoted(&path[1])
        );
        Problem::new(Code::NotFound, detail)
    };
    let turn = app.capacity.turn(policy_bytes(&game.summary)).await?;
    let stored = app.store.snapshot(id, path[1].parse().map_err(|_| missing())?).await?.ok_or_else(missing)?;
    let game = app.memory.game(&app.store, game.id).await?;
    turn.run(move |stop| {
        let (rows, columns) = (Side::of(&game, Player::Row), Side::of(&game, Player::Column));
        let snapshot = Snapshot {
            iteration: stored.iteration,
            phase: stored.phase,
            row_policy: rows.by_action(&stored.row_policy, labels),
            column_policy: columns.by_action(&stored.column_policy, labels),
            critic: rows.by_state(&stored.critic, labels),
        };
        json(stop, &snapshot)
    })
    .await
}
