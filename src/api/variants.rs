//! A stored game made from another by a few changes.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use saddlepoint_core::json::read_variant;

use super::games;
use super::http::body::JsonBody;
use super::http::query::Id;
use super::http::reply::location;
use super::http::request::read_body;
use super::http::{App, Reply};
use super::openapi::schemas;
use crate::store::GameRecord;

/// Store a variant of a game
///
/// It has its parent's shape, so a job on it can start from the parent's answer: `initial: {job_id}`.
#[utoipa::path(post, path = "/v1/games/{id}/variants", operation_id = "create_variant", tag = "explanation",
    params(Id), request_body = schemas::VariantRequest,
    responses((status = 201, description = "The new game.", body = GameRecord, headers(("Location" = String)))))]
pub(super) async fn create(State(app): State<App>, Id(id): Id, body: JsonBody) -> Reply {
    // The parent, the variant, and the variant without its forbidden actions.
    let bytes = 3 * games::find(&app, id).await?.summary.bytes + body.weight();
    let permit = app.capacity.evaluation(bytes).await?;
    let parent = app.memory.game(&app.store, id).await?;
    let game = permit
        .run(move |_| {
            let variant = read_body(body.parse()?, |node, faults| read_variant(node, &parent, faults))?;
            Ok(Arc::new(parent.variant(&variant)?))
        })
        .await?;
    let mut staged = app.store.stage_game(&game).await?;
    staged.parent_id = Some(id);
    let record = app.store.add_game(&staged).await?;
    drop(permit);
    app.memory.remember(record.id, &game);
    Ok((StatusCode::CREATED, location(format!("/v1/games/{}", record.id)), Json(record)).into_response())
}
