//! A first look at a file, whether or not it can be read as a game yet.

use std::io::{Read, Seek};

use axum::Json;
use axum::extract::{Request, State};
use saddlepoint_core::files::preview_table;
use saddlepoint_core::json::Number;
use saddlepoint_core::{Game, Player};
use serde::Serialize;
use utoipa::ToSchema;

use super::http::problem::Code;
use super::http::query::Query;
use super::http::{App, Reply};
use super::openapi::parameters::ReadingParameters;
use super::openapi::schemas;
use super::upload::Upload;

const MOST_ACTIONS: usize = 8;

#[derive(Serialize, ToSchema)]
pub(super) struct Preview {
    /// The top left corner of a table, as text: up to 8 rows of 16 cells. Empty for other formats.
    cells: Vec<Vec<String>>,
    /// The start state as it was read. Null if the game has faults, which `POST /v1/games?validate_only=true` lists.
    #[schema(required)]
    start: Option<StatePreview>,
}

/// Up to 8 actions of each player.
#[derive(Serialize, ToSchema)]
struct StatePreview {
    state: String,
    row_actions: Vec<String>,
    column_actions: Vec<String>,
    payoffs: Vec<Vec<Number>>,
}

impl StatePreview {
    fn of(game: &Game) -> Self {
        let state = game.start_state();
        let [rows, columns] =
            [Player::Row, Player::Column].map(|player| 0..game.actions(player, state).len().min(MOST_ACTIONS));
        let payoffs = |row| columns.clone().map(|column| Number(game.payoff(state, row, column))).collect();
        Self {
            state: game.state_name(state).into(),
            payoffs: rows.clone().map(payoffs).collect(),
            row_actions: rows.map(|row| game.action_name(Player::Row, state, row).into()).collect(),
            column_actions: columns.map(|column| game.action_name(Player::Column, state, column).into()).collect(),
        }
    }
}

/// Preview a game's file
///
/// Takes what `POST /v1/games` takes, and stores nothing.
#[utoipa::path(post, path = "/v1/preview", operation_id = "preview_game", tag = "explanation",
    params(ReadingParameters), request_body = schemas::GameDefinition,
    responses((status = 200, description = "The file's first cells, and its start state.", body = Preview)))]
pub(super) async fn preview(State(app): State<App>, query: Query, request: Request) -> Reply<Json<Preview>> {
    let (mut upload, ()) = Upload::receive(&app, query, request, |_| ()).await?;
    let permit = app.capacity.evaluation(upload.weight(&app)).await?;
    let limits = app.config.game_limits;
    let (cells, upload) = permit
        .run(move |_| {
            let mut bytes = Vec::new();
            if let [(_, file)] = &mut upload.files[..] {
                file.source.rewind()?;
                file.source.read_to_end(&mut bytes)?;
                file.source.rewind()?;
            }
            Ok((preview_table(bytes.into(), &limits).unwrap_or_default(), upload))
        })
        .await?;
    let start = match upload.read(&app, &permit).await {
        Ok(game) => Some(StatePreview::of(&game)),
        Err(problem) if problem.code() == Code::InvalidInput => None,
        Err(problem) => return Err(problem),
    };
    Ok(Json(Preview { cells, start }))
}
