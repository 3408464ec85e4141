//! Learning methods side by side: a sweep that is planned for a game, and any sweep's gaps against its work.

use std::io;

use axum::extract::State;
use saddlepoint_core::compare::{Axis, Comparison, Curve, Trace, curves};
use saddlepoint_core::json::Node;
use saddlepoint_core::parameters::parse_word;
use saddlepoint_core::{Faults, Method};
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::blocking::{BlockingReader, PAGE_BYTES};
use super::http::body::JsonBody;
use super::http::page::Page;
use super::http::problem::Code;
use super::http::query::{Params, Segments, parameters};
use super::http::reply::render;
use super::http::request::{read_body, read_id};
use super::http::{App, Reply};
use super::idempotency::IdempotencyKey;
use super::openapi::parameters::{MethodName, Settings};
use super::submission::{JobSettings, Label};
use super::sweeps::{self, JOB_BYTES, SubmittedSweep, SweepJob};

/// The most that a job's trace and its curve take.
const TRACE_BYTES: u64 = 16 << 10;

#[derive(ToSchema)]
#[schema(examples(json!({
    "label": "rivals",
    "game_id": "019c1356-7a80-7000-8000-5d2f3c1e9b47",
    "methods": ["ogda_plain", "gda", "wolf_phc"],
    "seeds": 3,
    "settings": {"max_passes": 10000},
})))]
#[expect(dead_code, reason = "it describes the body, of which the core reads three fields as one")]
struct ComparisonRequest {
    label: Label,
    game_id: Uuid,
    /// By default, every method that only learns.
    #[schema(min_items = 1)]
    methods: Option<Vec<MethodName>>,
    /// The runs of each method, from the setting `seed` upward.
    #[schema(minimum = 1, maximum = 100, default = 5)]
    seeds: Option<u64>,
    /// Each method takes those that it uses.
    settings: Option<Settings>,
}

fn read_request(node: Node, faults: &mut Faults) -> Option<(Label, Uuid, Comparison)> {
    let fields = node.fields(&["label", "game_id", "methods", "seeds", "settings"], faults)?;
    let label = fields.require("label", faults).and_then(|label| Label::read(label, faults));
    let game_id = fields.require("game_id", faults).and_then(|id| read_id(id, faults));
    let seeds = fields.get("seeds").and_then(|seeds| seeds.integer(faults));
    let methods = match fields.get("methods") {
        Some(list) => Some(read_methods(list, faults)?),
        None => None,
    };
    let comparison = match fields.get("settings") {
        Some(settings) => Comparison::from_json(methods, seeds, settings, faults),
        None => Comparison::from_pairs(methods, seeds, [], faults),
    };
    Some((label?, game_id?, comparison))
}

fn read_methods(list: Node, faults: &mut Faults) -> Option<Vec<Method>> {
    let mut methods = Vec::new();
    let count = list.items(faults, |_, method, faults| methods.extend(method.word::<Method>(faults)))?;
    (methods.len() == count).then_some(methods)
}

/// Compare learning methods on a game
///
/// Submits a sweep with a job for each method and seed. Unless the settings say otherwise, every job starts from random
/// policies, has the same `max_passes`, and samples 30 steps for each state in an iteration.
#[utoipa::path(post, path = "/v1/comparisons", operation_id = "create_comparison", tag = "sweeps",
    params(IdempotencyKey), request_body = ComparisonRequest,
    responses(
        (status = 202, description = "The jobs are accepted.", body = SubmittedSweep, headers(("Location" = String))),
        (status = 404, description = Code::NotFound.name()),
        (status = 429, description = Code::QueueFull.name()),
    ))]
pub(super) async fn create(State(app): State<App>, key: IdempotencyKey, body: JsonBody) -> Reply {
    let for_jobs = JOB_BYTES * Comparison::MOST_SEEDS * Method::ALL.len() as u64;
    let permit = app.capacity.permit((body.weight() + for_jobs).min(app.memory.budget()).max(body.weight())).await?;
    let ((label, game_id, comparison), idempotency) = permit
        .run(move |_| {
            let (document, idempotency) = key.for_json("comparisons", body)?;
            Ok((read_body(document, read_request)?, idempotency))
        })
        .await?;
    sweeps::submit(&app, permit, label, idempotency, jobs_of(&app, game_id, comparison)).await
}

async fn jobs_of(app: &App, game_id: Uuid, comparison: Comparison) -> Reply<Vec<SweepJob>> {
    let game = app.store.game(game_id).await?;
    let game = game.ok_or_else(|| Faults::one("game_id", format!("there is no game {game_id}")))?;
    let job = |run| {
        let mut faults = Faults::default();
        let settings = JobSettings::within(run, &app.config.job_limits, "settings.", &mut faults);
        faults.or(SweepJob { game_id, settings: Some(settings) })
    };
    Ok(comparison.runs(&game.summary).into_iter().map(job).collect::<Result<_, _>>()?)
}

parameters! {
    pub(super) struct CurveOptions {
        /// The measure of work. Passes by default.
        axis: Axis = parse_word,
    }
}

/// Get a sweep's gaps against its work
///
/// Jobs that differ in their seeds alone make one curve, with their lowest, median and highest gap. It can be read while
/// they run.
#[utoipa::path(get, path = "/v1/sweeps/{label}/curves", operation_id = "get_sweep_curves", tag = "sweeps",
    params(("label" = Label, Path), CurveOptions),
    responses((status = 200, description = "The curves, in the order of submission.", body = Page<Curve>)))]
pub(super) async fn get_curves(
    State(app): State<App>,
    Segments(path): Segments,
    Params(options): Params<CurveOptions>,
) -> Reply {
    let label = sweeps::label_in(&path)?;
    let jobs = app.store.count_labelled(&label).await?.total();
    if jobs == 0 {
        return Err(sweeps::missing(&label));
    }
    let permit = app.capacity.permit((PAGE_BYTES + TRACE_BYTES * jobs).min(app.memory.budget())).await?;
    let reader = BlockingReader::new(&app);
    permit
        .run(move |stop| {
            render(stop, "application/json", |output| {
                let items = curves(&traces(&reader, &label, options.axis.unwrap_or_default())?);
                Ok(serde_json::to_writer(output, &Page::cut(items, usize::MAX, |_| String::new()))?)
            })
        })
        .await
}

fn traces(reader: &BlockingReader, label: &str, axis: Axis) -> io::Result<Vec<Trace>> {
    let mut traces = Vec::new();
    reader.each_job(label, |job, _| {
        let mut settings: Value = serde_json::from_str(job.settings.get())?;
        settings["game"] = job.game_id.to_string().into();
        let mut trace = Trace::new(&settings, axis);
        reader.each_metric(job.id, None, |metric| {
            trace.push(metric);
            Ok(())
        })?;
        traces.push(trace);
        Ok(())
    })?;
    Ok(traces)
}
