//! Files, from routes that give nothing else. A generated client reads each route's reply in one way only, so it cannot
//! get them from the routes that also give JSON.

use axum::extract::State;
use saddlepoint_core::files::Export;
use saddlepoint_core::parameters::parse_word;
use serde::Deserialize;
use utoipa::ToSchema;

use super::http::problem::Code;
use super::http::query::{Id, Params, parameters};
use super::http::{App, Reply};
use super::openapi::schemas::File;
use super::views::Step;
use super::{games, history, jobs, results};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum GameFile {
    Npz,
    Csv,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum ResultFile {
    Npz,
    Csv,
    Xlsx,
}

parameters! {
    pub(super) struct GameAs {
        /// By default, npz.
        format: GameFile = parse_word,
    }
}

parameters! {
    pub(super) struct ResultAs {
        /// By default, npz.
        format: ResultFile = parse_word,
    }
}

/// Download a game as a file
#[utoipa::path(get, path = "/v1/games/{id}/definition/download", operation_id = "download_game", tag = "games",
    params(Id, GameAs),
    responses((status = 200, description = "The file.", content((File = "application/octet-stream"), (String = "text/csv")))))]
pub(super) async fn game(State(app): State<App>, Id(id): Id, Params(wanted): Params<GameAs>) -> Reply {
    let format = match wanted.format {
        None | Some(GameFile::Npz) => Export::Npz,
        Some(GameFile::Csv) => Export::Csv,
    };
    games::render(&app, id, format).await
}

/// Download a job's result as a file
#[utoipa::path(get, path = "/v1/jobs/{id}/result/download", operation_id = "download_result", tag = "jobs",
    params(Id, Step, ResultAs),
    responses(
        (status = 200, description = "The file.", content(
            (File = "application/octet-stream"), (String = "text/csv"),
            (File = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
        )),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn result(
    State(app): State<App>,
    Id(id): Id,
    Params((step, wanted)): Params<(Step, ResultAs)>,
) -> Reply {
    let format = match wanted.format {
        None | Some(ResultFile::Npz) => Export::Npz,
        Some(ResultFile::Csv) => Export::Csv,
        Some(ResultFile::Xlsx) => Export::Xlsx,
    };
    results::render(&app, jobs::find(&app, id).await?, format, false, step).await
}

/// Download all of a job's metrics as CSV
#[utoipa::path(get, path = "/v1/jobs/{id}/metrics/download", operation_id = "download_metrics", tag = "jobs", params(Id),
    responses((status = 200, description = "The file.", content((File = "application/octet-stream"), (String = "text/csv")))))]
pub(super) async fn metrics(State(app): State<App>, Id(id): Id) -> Reply {
    history::render_metrics(&app, id, history::Span { after: None, cursor: None, limit: None }, true).await
}
