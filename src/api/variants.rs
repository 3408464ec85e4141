//! A stored game made from another by a few changes.

use std::sync::Arc;

use axum::extract::State;
use saddlepoint_core::json::read_variant;

use super::games;
use super::http::body::JsonBody;
use super::http::query::Id;
use super::http::request::read_body;
use super::http::{App, Reply};
use super::idempotency::{IdempotencyKey, made_before};
use super::openapi::schemas;
use crate::store::GameRecord;

/// Store a variant of a game
///
/// It has its parent's shape, so a job on it can start from the parent's answer: `initial: {job_id}`.
#[utoipa::path(post, path = "/v1/games/{id}/variants", operation_id = "create_variant", tag = "explanation",
    params(Id, IdempotencyKey), request_body = schemas::VariantRequest,
    responses((status = 201, description = "The new game.", body = GameRecord, headers(("Location" = String)))))]
pub(super) async fn create(State(app): State<App>, Id(id): Id, key: IdempotencyKey, body: JsonBody) -> Reply {
    // The parent, the variant, and the variant without its forbidden actions.
    let bytes = 3 * games::find(&app, id).await?.summary.bytes + body.weight();
    let permit = app.capacity.evaluation(bytes).await?;
    let (document, idempotency) = permit.run(move |_| key.for_json(&format!("variants of {id}"), body)).await?;
    if let Some(id) = made_before(&app, idempotency.as_ref()).await? {
        return games::find(&app, id).await.map(games::created);
    }
    let parent = app.memory.game(&app.store, id).await?;
    let game = permit
        .run(move |_| {
            let variant = read_body(document, |node, faults| read_variant(node, &parent, faults))?;
            Ok(Arc::new(parent.variant(&variant)?))
        })
        .await?;
    games::store(&app, &game, Some(id), idempotency.as_ref()).await
}
