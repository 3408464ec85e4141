//! The HTTP interface: a file per resource, on the shared machinery in [`http`].
//!
//! A handler stands beside its OpenAPI annotation, and the annotation is what the server goes by: a query
//! parameter that it does not declare is refused.

mod blocking;
mod comparisons;
mod dashboard;
mod docs;
mod downloads;
mod endings;
mod evaluation;
mod events;
mod examples;
mod explanation;
mod games;
mod history;
mod http;
mod idempotency;
mod jobs;
mod learners;
mod openapi;
mod policies;
mod preview;
mod probes;
mod results;
mod settings;
mod simulation;
mod solve;
mod submission;
mod sweep_tables;
mod sweeps;
mod upload;
mod variants;
mod views;

use std::sync::Arc;

use axum::Router;
use axum::middleware::{from_fn, from_fn_with_state};
use tower_http::catch_panic::CatchPanicLayer;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub(crate) use http::config::{Config, JobLimits};
pub(crate) use http::guard::Access;
pub(crate) use http::server::serve;
pub(crate) use http::service::Service;

use http::problem::{Code, Problem};
use http::{App, guard, observe, query};

/// Added to a workbook's warnings, since it is passed on without its settings.
pub(crate) const FIXED_OPPONENT: &str =
    "One player's policy was fixed. The value and its bounds hold against that policy, not against any opponent.";

/// The resources' schemas that no body reaches.
#[derive(utoipa::OpenApi)]
#[openapi(components(schemas(
    downloads::GameFile,
    downloads::ResultFile,
    games::DownloadFormat,
    history::MetricsFormat,
    submission::Label,
    settings::OpponentEcho,
    settings::InitialEcho,
)))]
struct ResourceSchemas;

/// The routes that the specification describes.
fn documented_routes() -> OpenApiRouter<App> {
    let mut base = openapi::base();
    base.merge(ResourceSchemas::openapi());
    OpenApiRouter::with_openapi(base)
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
        .routes(routes!(results::summary))
        .routes(routes!(downloads::game))
        .routes(routes!(downloads::result))
        .routes(routes!(downloads::metrics))
        .routes(routes!(explanation::states))
        .routes(routes!(explanation::state))
        .routes(routes!(explanation::sensitivity))
        .routes(routes!(simulation::simulate))
        .routes(routes!(variants::create))
        .routes(routes!(preview::preview))
        .routes(routes!(sweeps::create, sweeps::list))
        .routes(routes!(sweeps::get, sweeps::delete))
        .routes(routes!(sweep_tables::results))
        .routes(routes!(sweep_tables::metrics))
        .routes(routes!(comparisons::get_curves))
        .routes(routes!(comparisons::create))
        .routes(routes!(endings::stream))
        .routes(routes!(sweeps::cancel))
        .routes(routes!(learners::create, learners::list))
        .routes(routes!(learners::get, learners::delete))
        .routes(routes!(learners::step))
        .merge(probes::routes())
}

/// The OpenAPI specification, as YAML.
pub(crate) fn specification() -> String {
    openapi::complete(documented_routes().into_openapi())
}

/// Everything that `saddlepoint serve` answers.
pub(crate) fn router(app: &App) -> Router {
    let (api, annotations) = documented_routes().split_for_parts();
    let declared = Arc::new(query::Declared::by(&annotations));
    let api = api.route_layer(from_fn_with_state(declared, query::check_names));
    with_middleware(api.merge(docs::routes(specification)).merge(dashboard::routes()), app)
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
        .layer(from_fn_with_state(app.config.access.clone(), guard::admit));
    let routes = match app.config.access.cors() {
        Some(cors) => routes.layer(cors),
        None => routes,
    };
    routes
        .layer(from_fn(guard::forbid_sniffing))
        .layer(from_fn_with_state(app.telemetry.clone(), observe::observe))
        .with_state(app.clone())
}
