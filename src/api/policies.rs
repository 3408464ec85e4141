//! The policies in a request: as JSON, as the id of a job, or as an `.npz` file.

use std::sync::Arc;

use saddlepoint_core::files::{Policies, read_policies};
use saddlepoint_core::json::PolicyReader;
use saddlepoint_core::parameters::{parse_word, word_of};
use saddlepoint_core::{Game, Opponent, Player, Solution};
use tokio::runtime::Handle;
use uuid::Uuid;

use super::games;
use super::http::body::JsonBody;
use super::http::problem::Problem;
use super::http::query::{parameters, parse_id};
use super::http::request::{read_body, request};
use super::http::{App, Reply};
use super::openapi::schemas;
use super::results::result_bytes;

request! {
    #[schema(examples(json!({"opponent": {"player": "column", "policy": "uniform"}})))]
    pub(super) struct OpponentRequest(reader: PolicyReader, warnings: &mut Vec<String>) {
        #[schema(value_type = schemas::Opponent)]
        opponent: Opponent = |node, faults| reader.opponent(node, faults, warnings),
    }
}

parameters! {
    pub(super) struct OpponentChoice {
        /// Which player is the opponent, if the body is an `.npz` file with both players' policies.
        opponent: Player = parse_word,
    }
}

/// Reads policies for one game. Its methods block.
pub(super) struct RequestReader {
    app: App,
    pub game: Arc<Game>,
    runtime: Handle,
}

impl RequestReader {
    pub fn new(app: &App, game: Arc<Game>) -> Self {
        Self { app: app.clone(), game, runtime: Handle::current() }
    }

    /// A failure of the database comes before whatever `read` made of it.
    pub fn read<T>(&self, read: impl FnOnce(PolicyReader) -> Reply<T>) -> Reply<T> {
        let failure = std::cell::Cell::new(None);
        let of_job = |id: &str, player: Player| {
            let loaded = self.runtime.block_on(result_for(&self.app, parse_id(id)?, &self.game));
            let solution = loaded.map_err(|problem| failure.set(Some(problem))).unwrap_or(Err(String::new()))?;
            Ok(solution.policy(player).to_vec())
        };
        let outcome = read(PolicyReader::new(&self.game, &of_job));
        failure.take().map_or(outcome, Err)
    }

    /// The opponent in a body, and what was adjusted in its policy.
    pub fn opponent(&self, mut body: JsonBody, choice: &OpponentChoice) -> Reply<(Opponent, Vec<String>)> {
        if !body.is_archive()? {
            let mut warnings = Vec::new();
            let document = body.parse()?;
            let request = self.read(|reader| {
                Ok(read_body(document, |node, faults| OpponentRequest::read(node, reader, &mut warnings, faults))?)
            })?;
            return match choice.opponent.is_none_or(|player| player == request.opponent.player) {
                true => Ok((request.opponent, warnings)),
                false => Err(Problem::invalid("opponent", "the query and the body name different players")),
            };
        }
        let Policies { row, column, warnings, .. } = read_policies(body.into_source(), &self.game, choice.opponent)?;
        let player = match (choice.opponent, &row, &column) {
            (Some(player), ..) => player,
            (None, Some(_), None) => Player::Row,
            (None, None, _) => Player::Column,
            _ => {
                return Err(Problem::invalid(
                    "opponent",
                    "the file has both policies: add ?opponent=row or ?opponent=column",
                ));
            }
        };
        let policy = required(if player == Player::Row { row } else { column }, player)?;
        Ok((Opponent { player, policy }, warnings))
    }

    /// Both policies in a body that is an archive.
    pub fn pair_in_file(&self, body: JsonBody, warnings: &mut Vec<String>) -> Reply<[Vec<f64>; 2]> {
        let found = read_policies(body.into_source(), &self.game, None)?;
        warnings.extend(found.warnings);
        Ok([required(found.row, Player::Row)?, required(found.column, Player::Column)?])
    }
}

fn required(policy: Option<Vec<f64>>, player: Player) -> Reply<Vec<f64>> {
    policy.ok_or_else(|| Problem::invalid(format!("{}_policy", word_of(player)), "this array is required"))
}

/// A job's result, for use in `game`. The inner error is the request's own fault.
pub(super) async fn result_for(app: &App, job_id: Uuid, game: &Game) -> Reply<Result<Solution, String>> {
    let Some(job) = app.store.job(job_id).await? else { return Ok(Err(format!("there is no job {job_id}"))) };
    let is_same = app.memory.recall(job.game_id).is_some_and(|known| std::ptr::eq(&*known, game));
    let summary = games::find(app, job.game_id).await?.summary;
    let _reservation = app.capacity.reserve(if is_same { 0 } else { summary.bytes + result_bytes(&summary) }).await?;
    let its_game = app.memory.game(&app.store, job.game_id).await?;
    if !its_game.has_shape_of(game) {
        let cause = "that job's game has another shape: its states and their action counts must be the same";
        return Ok(Err(cause.to_owned()));
    }
    Ok(app.store.result(job_id, its_game).await?.ok_or_else(|| "that job has no result".to_owned()))
}
