//! `/v1/games`: storing, listing, downloading and deleting games.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use saddlepoint_core::files::{Export, least_written_size, write_game};
use saddlepoint_core::parameters::parse_word;
use saddlepoint_core::{Game, GameSummary};
use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::page::{Page, Paging};
use super::http::problem::{Code, Problem};
use super::http::query::{FromQuery, Id, Params, Query, parameters, parse_flag};
use super::http::reply::{download, location};
use super::http::{App, Reply};
use super::idempotency::{IdempotencyKey, made_before};
use super::openapi::parameters::ReadingParameters;
use super::openapi::schemas;
use super::upload::Upload;
use crate::store::{Created, GameDeletion, GameRecord, Idempotency};

parameters! {
    struct Creation {
        /// Check the game, and store nothing.
        validate_only: bool = parse_flag,
    }
}

parameters! {
    pub(super) struct Deletion {
        /// Delete its jobs too, running or not.
        cascade: bool = parse_flag,
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum DownloadFormat {
    Json,
    Npz,
    Csv,
}

parameters! {
    pub(super) struct Download {
        /// JSON by default. A generated client gets the others from `.../download`.
        format: DownloadFormat = |text| parse_word(&text.to_lowercase()),
    }
}

/// Store a game
///
/// The body is a game in any format, gzipped or not, or a form with one such file.
#[utoipa::path(post, path = "/v1/games", operation_id = "create_game", tag = "games",
    params(ReadingParameters, Creation, IdempotencyKey),
    request_body = schemas::GameDefinition,
    responses(
        (status = 201, description = "The game is stored.", body = GameRecord, headers(("Location" = String))),
        (status = 200, description = "With `validate_only`: the game is valid.", body = GameSummary),
    ))]
pub(super) async fn create(State(app): State<App>, query: Query, key: IdempotencyKey, request: Request) -> Reply {
    let (mut upload, creation) = Upload::receive(&app, query, request, Creation::read).await?;
    let permit = app.capacity.permit(upload.weight(&app)).await?;
    if creation.validate_only == Some(true) {
        return Ok(Json(GameSummary::of(&*upload.read(&app, &permit).await?)).into_response());
    }
    let mut idempotency = None;
    if key.is_given() {
        (idempotency, upload) = permit.run(move |_| Ok((upload.bind_key(key, "games")?, upload))).await?;
    }
    match made_before(&app, idempotency.as_ref()).await? {
        Some(id) => find(&app, id).await.map(created),
        None => store(&app, &upload.read(&app, &permit).await?, None, idempotency.as_ref()).await,
    }
}

pub(super) async fn store(
    app: &App,
    game: &Arc<Game>,
    parent_id: Option<Uuid>,
    idempotency: Option<&Idempotency>,
) -> Reply {
    let mut staged = app.store.stage_game(game).await?;
    staged.parent_id = parent_id;
    match app.store.add_game(&staged, idempotency).await?? {
        Created::Before(id) => find(app, id).await.map(created),
        Created::New(record) => {
            app.memory.remember(record.id, game);
            Ok(created(record))
        }
    }
}

pub(super) fn created(record: GameRecord) -> Response {
    (StatusCode::CREATED, location(format!("/v1/games/{}", record.id)), Json(record)).into_response()
}

/// List games, the newest first
#[utoipa::path(get, path = "/v1/games", operation_id = "list_games", tag = "games", params(Paging),
    responses((status = 200, description = "A page of games.", body = Page<GameRecord>)))]
pub(super) async fn list(State(app): State<App>, Params(paging): Params<Paging>) -> Reply {
    paging.reply(&app, app.store.games(paging.window()), |game| game.id).await
}

/// Get a game's summary
#[utoipa::path(get, path = "/v1/games/{id}", operation_id = "get_game", tag = "games", params(Id),
    responses((status = 200, description = "The game, without its arrays.", body = GameRecord)))]
pub(super) async fn get(State(app): State<App>, Id(id): Id) -> Reply<Json<GameRecord>> {
    find(&app, id).await.map(Json)
}

/// Delete a game
#[utoipa::path(delete, path = "/v1/games/{id}", operation_id = "delete_game", tag = "games",
    params(Id, Deletion),
    responses((status = 204, description = "The game is deleted."), (status = 409, description = Code::GameHasJobs.name())))]
pub(super) async fn delete(
    State(app): State<App>,
    Id(id): Id,
    Params(deletion): Params<Deletion>,
) -> Reply<StatusCode> {
    match app.store.delete_game(id, deletion.cascade == Some(true)).await? {
        GameDeletion::Missing => Err(Problem::missing("game", id)),
        GameDeletion::HasJobs => {
            Err(Problem::new(Code::GameHasJobs, "The game has jobs. Delete them first, or add ?cascade=true."))
        }
        GameDeletion::Deleted => {
            app.memory.forget(id);
            Ok(StatusCode::NO_CONTENT)
        }
    }
}

/// Download a whole game
///
/// Each format reads back as the same game.
#[utoipa::path(get, path = "/v1/games/{id}/definition", operation_id = "get_game_definition", tag = "games",
    params(Id, Download),
    responses((status = 200, description = "The game.", content(
        (schemas::FullGame = "application/json"), (String = "text/csv"), (schemas::File = "application/octet-stream"),
    ))))]
pub(super) async fn definition(State(app): State<App>, Id(id): Id, Params(download_as): Params<Download>) -> Reply {
    let format = match download_as.format {
        None | Some(DownloadFormat::Json) => Export::Json,
        Some(DownloadFormat::Npz) => Export::Npz,
        Some(DownloadFormat::Csv) => Export::Csv,
    };
    render(&app, id, format).await
}

pub(super) async fn render(app: &App, id: Uuid, format: Export) -> Reply {
    // A writer may turn the signs in a copy of the payoffs.
    let permit = app.capacity.permit(2 * find(app, id).await?.summary.bytes).await?;
    let game = app.memory.game(&app.store, id).await?;
    let spool = app.capacity.spool.clone();
    permit
        .run(move |stop| {
            // Long names can make a small game a huge file, which would take seconds to refuse by writing it.
            spool.share().grow_to(least_written_size(&game, format))?;
            download(stop, format, format!("game-{id}"), |output| write_game(&game, format, output))
        })
        .await
}

pub(super) async fn find(app: &App, id: Uuid) -> Reply<GameRecord> {
    app.store.game(id).await?.ok_or_else(|| Problem::missing("game", id))
}
