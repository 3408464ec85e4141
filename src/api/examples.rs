//! `/v1/examples`: the built-in games.

use axum::Json;
use axum::http::header;
use axum::response::IntoResponse;
use saddlepoint_core::catalog::{self, EXAMPLES};
use saddlepoint_core::parameters::{quoted, suggest};
use serde::Serialize;
use utoipa::ToSchema;

use super::http::Reply;
use super::http::problem::{Code, Problem};
use super::http::query::Segments;
use super::openapi::schemas;

/// A built-in game.
#[derive(Serialize, ToSchema)]
struct Example {
    /// The last part of its address, `/v1/examples/{name}`.
    #[schema(examples("big-match"))]
    name: &'static str,
    #[schema(examples("Big Match"))]
    title: &'static str,
    /// What it models.
    description: &'static str,
}

/// All the built-in games.
#[derive(Serialize, ToSchema)]
pub(super) struct ExampleList {
    items: Vec<Example>,
    /// Always null: they fit on one page.
    #[schema(required)]
    next: Option<String>,
}

/// List the built-in games
#[utoipa::path(get, path = "/v1/examples", operation_id = "list_examples", tag = "games",
    responses((status = 200, description = "The examples, without their definitions.", body = ExampleList)))]
pub(super) async fn list() -> Json<ExampleList> {
    let items =
        EXAMPLES.iter().map(|&catalog::Example { name, title, description, .. }| Example { name, title, description });
    Json(ExampleList { items: items.collect(), next: None })
}

/// Get a built-in game
///
/// The reply can be sent as it is to `/v1/solve` or `/v1/games`.
#[utoipa::path(get, path = "/v1/examples/{name}", operation_id = "get_example", tag = "games",
    params(("name" = String, Path, description = "One of those that the list of examples gives.", example = "big-match")),
    responses((status = 200, description = "The game.", body = schemas::FullGame)))]
pub(super) async fn get(Segments(path): Segments) -> Reply {
    let example = catalog::find(&path[0]).ok_or_else(|| {
        let hint = suggest(&path[0], EXAMPLES.iter().map(|example| example.name));
        Problem::new(Code::NotFound, format!("There is no example {}{hint}", quoted(&path[0])))
    })?;
    Ok(([(header::CONTENT_TYPE, "application/json")], example.definition()).into_response())
}
