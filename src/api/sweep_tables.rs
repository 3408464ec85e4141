//! A whole sweep in one reply: a line for each job, or for each item of their metrics.

use std::io::{self, Write};

use axum::extract::State;
use saddlepoint_core::files::{Export, MetricsTable};
use saddlepoint_core::json::Number;
use saddlepoint_core::parameters::SETTINGS;
use saddlepoint_core::{Metric, Termination};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::blocking::{BlockingReader, PAGE_BYTES};
use super::history::{MetricsDownload, MetricsFormat};
use super::http::page::Page;
use super::http::query::{Params, Segments};
use super::http::reply::{download, render};
use super::http::{App, Reply};
use super::submission::Label;
use super::sweeps;
use crate::store::{Job, Status};

/// A job, with its result's main figures. Those are null while it has no result.
#[derive(Serialize, ToSchema)]
struct SweepResult {
    job_id: Uuid,
    game_id: Uuid,
    status: Status,
    /// As the job shows them.
    #[schema(value_type = Object)]
    settings: Value,
    converged: bool,
    #[schema(required)]
    value: Option<Number>,
    #[schema(required)]
    gap: Option<Number>,
    #[schema(required)]
    iterations: Option<u64>,
    #[schema(required)]
    elapsed_seconds: Option<f64>,
}

const RESULT_COLUMNS: [&str; 8] =
    ["job_id", "game_id", "status", "converged", "value", "gap", "iterations", "elapsed_seconds"];

impl SweepResult {
    /// A job's last metrics item is the certificate of its result.
    fn of(job: &Job, has_result: bool) -> io::Result<Self> {
        let last = job.progress.as_ref().filter(|_| has_result).map(|progress| &progress.metric);
        Ok(Self {
            job_id: job.id,
            game_id: job.game_id,
            status: job.status,
            settings: serde_json::from_str(job.settings.get())?,
            converged: job.termination == Some(Termination::Converged),
            value: last.map(|last| Number(last.value)),
            gap: last.map(|last| Number(last.gap)),
            iterations: last.map(|last| last.iteration),
            elapsed_seconds: last.map(|last| last.elapsed_seconds),
        })
    }
}

#[derive(Serialize, ToSchema)]
struct SweepMetric {
    job_id: Uuid,
    #[serde(flatten)]
    #[schema(inline)]
    metric: Metric,
}

/// Get every result of a sweep
///
/// All come in one reply, in the order of submission. In CSV each setting has a column.
#[utoipa::path(get, path = "/v1/sweeps/{label}/results", operation_id = "get_sweep_results", tag = "sweeps",
    params(("label" = Label, Path), MetricsDownload),
    responses((status = 200, description = "An item for each job.", content((Page<SweepResult> = "application/json"), (String = "text/csv")))))]
pub(super) async fn results(
    State(app): State<App>,
    Segments(path): Segments,
    Params(wanted): Params<MetricsDownload>,
) -> Reply {
    reply(&app, &path, "results", wanted, write_results_json, write_results_csv).await
}

/// Get every metrics item of a sweep
///
/// All come in one reply, job by job.
#[utoipa::path(get, path = "/v1/sweeps/{label}/metrics", operation_id = "get_sweep_metrics", tag = "sweeps",
    params(("label" = Label, Path), MetricsDownload),
    responses((status = 200, description = "The items, each with its job.", content((Page<SweepMetric> = "application/json"), (String = "text/csv")))))]
pub(super) async fn metrics(
    State(app): State<App>,
    Segments(path): Segments,
    Params(wanted): Params<MetricsDownload>,
) -> Reply {
    reply(&app, &path, "metrics", wanted, write_metrics_json, write_metrics_csv).await
}

type Writer = fn(&BlockingReader, &str, &mut dyn Write) -> io::Result<()>;

async fn reply(
    app: &App,
    path: &[String],
    noun: &'static str,
    wanted: MetricsDownload,
    as_json: Writer,
    as_csv: Writer,
) -> Reply {
    let label = sweeps::label_in(path)?;
    sweeps::find(app, label.clone()).await?;
    let permit = app.capacity.permit(PAGE_BYTES).await?;
    let reader = BlockingReader::new(app);
    permit
        .run(move |stop| match wanted.format {
            Some(MetricsFormat::Csv) => {
                download(stop, Export::Csv, format!("{noun}-{label}"), |output| as_csv(&reader, &label, output))
            }
            _ => render(stop, "application/json", |output| as_json(&reader, &label, output)),
        })
        .await
}

/// A list of one page, written an item at a time.
struct JsonList<'a> {
    output: &'a mut dyn Write,
    separator: &'static str,
}

impl<'a> JsonList<'a> {
    fn new(output: &'a mut dyn Write) -> io::Result<Self> {
        output.write_all(br#"{"items":["#)?;
        Ok(Self { output, separator: "" })
    }

    fn push(&mut self, item: &impl Serialize) -> io::Result<()> {
        self.output.write_all(std::mem::replace(&mut self.separator, ",").as_bytes())?;
        Ok(serde_json::to_writer(&mut self.output, item)?)
    }

    fn finish(self) -> io::Result<()> {
        self.output.write_all(br#"],"next":null}"#)
    }
}

fn write_results_json(reader: &BlockingReader, label: &str, output: &mut dyn Write) -> io::Result<()> {
    let mut list = JsonList::new(output)?;
    reader.each_job(label, |job, has_result| list.push(&SweepResult::of(job, has_result)?))?;
    list.finish()
}

/// Every cell is a number or one of our own words, so none needs guarding from a spreadsheet.
fn write_results_csv(reader: &BlockingReader, label: &str, output: &mut dyn Write) -> io::Result<()> {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(word) => word.clone(),
        other => other.to_string(),
    };
    let settings = || SETTINGS.iter().map(|setting| setting.name);
    let mut table = csv::Writer::from_writer(output);
    table.write_record(RESULT_COLUMNS.into_iter().chain(settings()))?;
    reader.each_job(label, |job, has_result| {
        let item = serde_json::to_value(SweepResult::of(job, has_result)?)?;
        let cells = RESULT_COLUMNS.iter().map(|name| &item[name]).chain(settings().map(|name| &item["settings"][name]));
        Ok(table.write_record(cells.map(cell))?)
    })?;
    table.flush()
}

fn write_metrics_json(reader: &BlockingReader, label: &str, output: &mut dyn Write) -> io::Result<()> {
    let mut list = JsonList::new(output)?;
    reader.each_job(label, |job, _| {
        reader.each_metric(job.id, None, |metric| list.push(&SweepMetric { job_id: job.id, metric: metric.clone() }))
    })?;
    list.finish()
}

fn write_metrics_csv(reader: &BlockingReader, label: &str, output: &mut dyn Write) -> io::Result<()> {
    let mut table = MetricsTable::new(output, &["job_id"], true)?;
    reader.each_job(label, |job, _| {
        let id = job.id.to_string();
        reader.each_metric(job.id, None, |metric| table.push(&[&id], metric))
    })?;
    table.finish()
}
