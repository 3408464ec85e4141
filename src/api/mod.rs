//! The HTTP interface: a file per resource, on the shared machinery in [`http`].
//!
//! A handler stands beside its OpenAPI annotation, and the annotation is what the server goes by: a query
//! parameter that it does not declare is refused.

mod dashboard;
mod docs;
mod evaluation;
mod events;
mod examples;
mod games;
mod history;
mod http;
mod jobs;
mod learners;
mod openapi;
mod order;
mod probes;
mod results;
mod solve;
mod sweeps;
mod upload;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::middleware::{from_fn, from_fn_with_state};
use prometheus_client::registry::Registry;
use tokio_util::sync::CancellationToken;
use tower_http::catch_panic::CatchPanicLayer;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub(crate) use http::guard::Access;
pub(crate) use http::server::serve;
pub(crate) use openapi::specification;

use crate::formats::Ceilings;
use crate::game::Limits;
use crate::store::Store;
use crate::worker::Memory;
use http::capacity::Capacity;
use http::problem::{Code, Problem};
use http::{guard, observe, query};

/// What a server allows.
pub(crate) struct Config {
    pub access: Access,
    pub game_limits: Limits,
    pub ceilings: Ceilings,
    pub request_bytes: u64,
    pub queued_jobs: u64,
    pub connections: u64,
    pub streams: u64,
    pub uploads: u64,
    pub evaluations: u64,
    pub client_timeout: Duration,
    pub threads: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            access: Access::default(),
            game_limits: Limits::default(),
            ceilings: Ceilings::default(),
            request_bytes: 512 << 20,
            queued_jobs: 10_000,
            connections: 2048,
            streams: 1024,
            uploads: 8,
            evaluations: 4,
            client_timeout: Duration::from_secs(30),
            threads: 1,
        }
    }
}

/// What every handler can reach.
pub(crate) struct Service {
    config: Config,
    store: Store,
    memory: Memory,
    capacity: Capacity,
    telemetry: observe::Telemetry,
    shutdown: CancellationToken,
}

type App = Arc<Service>;
type Reply<T = axum::response::Response> = Result<T, Problem>;

impl Service {
    pub fn new(config: Config, store: Store, memory: Memory, registry: Registry, shutdown: CancellationToken) -> App {
        let capacity = Capacity::new(&config, memory.clone());
        Arc::new(Self { config, store, memory, capacity, telemetry: observe::Telemetry::new(registry), shutdown })
    }
}

/// The routes that the specification describes.
fn documented_routes() -> OpenApiRouter<App> {
    OpenApiRouter::with_openapi(openapi::base())
        .routes(routes!(solve::solve))
        .routes(routes!(games::create, games::list))
        .routes(routes!(games::get, games::delete))
        .routes(routes!(games::definition))
        .routes(routes!(examples::list))
        .routes(routes!(examples::get))
        .routes(routes!(evaluation::best_response))
        .routes(routes!(evaluation::evaluate_policies))
        .routes(routes!(jobs::create, jobs::list))
        .routes(routes!(jobs::get, jobs::delete))
        .routes(routes!(jobs::cancel))
        .routes(routes!(results::get))
        .routes(routes!(history::metrics))
        .routes(routes!(history::snapshots))
        .routes(routes!(history::snapshot))
        .routes(routes!(events::stream))
        .routes(routes!(evaluation::evaluate_job))
        .routes(routes!(sweeps::create))
        .routes(routes!(sweeps::get))
        .routes(routes!(sweeps::cancel))
        .routes(routes!(learners::create, learners::list))
        .routes(routes!(learners::get, learners::delete))
        .routes(routes!(learners::step))
        .merge(probes::routes())
}

/// Everything that `saddlepoint serve` answers.
pub(crate) fn router(app: &App) -> Router {
    let (api, specification) = documented_routes().split_for_parts();
    let declared = Arc::new(query::Declared::by(&specification));
    let api = api.route_layer(from_fn_with_state(declared, query::check_names));
    with_middleware(api.merge(docs::routes()).merge(dashboard::routes()), app)
}

/// What a process with workers alone answers: the probes and its metrics.
pub(crate) fn worker_router(app: &App) -> Router {
    with_middleware(probes::routes().into(), app)
}

/// A request passes through the layers from the last to the first.
fn with_middleware(routes: Router<App>, app: &App) -> Router {
    let routes = routes
        .fallback(|| async { Problem::new(Code::NotFound, "There is no such route; /docs lists those there are.") })
        .method_not_allowed_fallback(|| async {
            Problem::new(
                Code::MethodNotAllowed,
                "The route does not take this method; the Allow header lists those it does.",
            )
        })
        .layer(CatchPanicLayer::custom(|_| {
            axum::response::IntoResponse::into_response(Problem::internal("a handler panicked"))
        }))
        .layer(from_fn_with_state(app.clone(), guard::admit));
    let routes = match app.config.access.cors() {
        Some(cors) => routes.layer(cors),
        None => routes,
    };
    routes
        .layer(from_fn(guard::forbid_sniffing))
        .layer(from_fn_with_state(app.clone(), observe::observe))
        .with_state(app.clone())
}
