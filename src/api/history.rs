//! What a job recorded on its way: metrics and snapshots.

use std::io::Write;

use axum::extract::State;
use saddlepoint_core::files::{Export, MetricsTable, write_metrics_csv};
use saddlepoint_core::json::{ByAction, ByState, Side};
use saddlepoint_core::parameters::{parse_word, quoted};
use saddlepoint_core::{Metric, Phase, Player};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::blocking::BlockingReader;
use super::http::page::{Page, parse_limit};
use super::http::problem::{Code, Problem};
use super::http::query::{Id, Params, Segments, expected, parameters};
use super::http::reply::{download, json};
use super::http::{App, Reply};
use super::openapi::schemas;
use super::results::result_bytes;
use super::views::Labels;
use super::{games, jobs};
use crate::store::SnapshotEntry;

const DEFAULT_PAGE: usize = 1000;
const LONGEST_PAGE: usize = 10_000;
/// An item, and the text that it is read from.
const METRIC_BYTES: usize = 512;

parameters! {
    pub(super) struct Span {
        /// Only items later than this iteration.
        after: u64 = parse_iteration,
        /// The `next` of the page before.
        #[param(value_type = Option<String>, pattern = "^[0-9]{1,18}$")]
        cursor: u64 = parse_iteration,
        /// The most items to return. By default 1000, or all of them in CSV.
        #[param(minimum = 1, maximum = 10000)]
        limit: usize = |text| parse_limit(text, LONGEST_PAGE),
    }
}

parameters! {
    pub(super) struct MetricsDownload {
        /// JSON by default.
        format: MetricsFormat = parse_word,
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum MetricsFormat {
    Json,
    Csv,
}

fn parse_iteration(text: &str) -> Result<u64, String> {
    let iteration = text.parse::<i64>().ok().and_then(|iteration| iteration.try_into().ok());
    expected(iteration, "an iteration, a whole number from 0", text)
}

impl Span {
    fn start(&self) -> Option<u64> {
        self.after.max(self.cursor)
    }
}

/// Get a job's metrics, the earliest first
///
/// They are stored as the job runs, so `after` can follow it.
#[utoipa::path(get, path = "/v1/jobs/{id}/metrics", operation_id = "list_metrics", tag = "jobs",
    params(Id, Span, MetricsDownload),
    responses((status = 200, description = "A page of metrics.", content((Page<Metric> = "application/json"), (String = "text/csv")))))]
pub(super) async fn metrics(
    State(app): State<App>,
    Id(id): Id,
    Params((span, download_as)): Params<(Span, MetricsDownload)>,
) -> Reply {
    render_metrics(&app, id, span, matches!(download_as.format, Some(MetricsFormat::Csv))).await
}

pub(super) async fn render_metrics(app: &App, id: Uuid, span: Span, as_csv: bool) -> Reply {
    let job = jobs::find(app, id).await?;
    let latest = job.progress.as_ref().map_or(0, |progress| progress.metric.iteration as usize);
    let limit = span.limit.unwrap_or(if as_csv { usize::MAX } else { DEFAULT_PAGE });
    // A job has at most one item to an iteration.
    let permit = app.capacity.permit((limit.min(latest).min(LONGEST_PAGE) * METRIC_BYTES) as u64).await?;
    if as_csv && span.limit.is_none() {
        let reader = BlockingReader::new(app);
        let is_sampled = job.progress.is_some_and(|progress| progress.metric.steps_sampled.is_some());
        let write = move |output: &mut dyn Write| {
            let mut table = MetricsTable::new(output, &[], is_sampled)?;
            reader.each_metric(id, span.start(), |metric| table.push(&[], metric))?;
            table.finish()
        };
        return permit
            .run(move |stop| download(stop, Export::Csv, format!("metrics-{id}"), |output| write(output)))
            .await;
    }
    let items = app.store.metrics(id, span.start(), limit + usize::from(!as_csv)).await?;
    permit
        .run(move |stop| match as_csv {
            true => download(stop, Export::Csv, format!("metrics-{id}"), |output| write_metrics_csv(&items, output)),
            false => json(stop, &Page::cut(items, limit, |item| item.iteration)),
        })
        .await
}

/// List a job's snapshots, the earliest first
#[utoipa::path(get, path = "/v1/jobs/{id}/snapshots", operation_id = "list_snapshots", tag = "jobs", params(Id, Span),
    responses((status = 200, description = "A page of snapshots, without their policies.", body = Page<SnapshotEntry>)))]
pub(super) async fn snapshots(State(app): State<App>, Id(id): Id, Params(span): Params<Span>) -> Reply {
    let limit = span.limit.unwrap_or(DEFAULT_PAGE);
    jobs::find(&app, id).await?;
    let permit = app.capacity.permit((limit * METRIC_BYTES) as u64).await?;
    let entries = app.store.snapshots(id, span.start(), limit + 1).await?;
    permit.run(move |stop| json(stop, &Page::cut(entries, limit, |entry| entry.iteration))).await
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
pub(super) async fn snapshot(
    State(app): State<App>,
    Id(id): Id,
    Segments(path): Segments,
    Params(labels): Params<Labels>,
) -> Reply {
    let labels = labels.are_wanted();
    let game = games::find(&app, jobs::find(&app, id).await?.game_id).await?;
    let missing = || {
        let detail = format!(
            "The job has no snapshot at iteration {}; /v1/jobs/{id}/snapshots lists those it has.",
            quoted(&path[1])
        );
        Problem::new(Code::NotFound, detail)
    };
    let permit = app.capacity.permit(game.summary.bytes + result_bytes(&game.summary)).await?;
    let iteration = path[1].parse().map_err(|_| missing())?;
    let game = app.memory.game(&app.store, game.id).await?;
    let stored = app.store.snapshot(id, iteration, game.clone()).await?.ok_or_else(missing)?;
    permit
        .run(move |stop| {
            let rows = Side::of(&game, Player::Row);
            let columns = Side::of(&game, Player::Column);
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
