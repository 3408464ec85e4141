//! A job's result, state by state: who plays what, at what cost, and which payoffs matter.

use std::sync::PoisonError;

use axum::extract::State;
use saddlepoint_core::explain::{ActionOrder, Explanation, StateOrder, Window};
use saddlepoint_core::json::{Named, NamedSensitivity, NamedState, Number};
use saddlepoint_core::parameters::{parse_word, quoted};
use saddlepoint_core::{Game, Player, Solution};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::capacity::Work;
use super::http::page::parse_limit;
use super::http::problem::{Code, Problem};
use super::http::query::{Id, Params, Segments, expected, parameters, parse_offset};
use super::http::reply::json;
use super::http::service::SharedVisits;
use super::http::{App, Reply};
use super::views::Step;
use super::{evaluation, jobs, results};

const DEFAULT_ACTIONS: usize = 100;
const MOST_ACTIONS: usize = 1000;
const DEFAULT_ITEMS: usize = 50;
const MOST_ITEMS: usize = 1000;
/// The likeliest actions that a list of states gives for each player.
const MOST_PLAYED: usize = 20;
const LONGEST_SEARCH: usize = 200;

/// Runs `explain` on a job's result, with so many bytes set aside for its reply.
async fn with_explanation(
    app: &App,
    job_id: Uuid,
    reply_bytes: usize,
    explain: impl FnOnce(&Game, &Solution, &Explanation, &Work) -> Reply + Send + 'static,
) -> Reply {
    let job = jobs::find(app, job_id).await?;
    let (permit, game) = evaluation::begin(app, job.game_id, reply_bytes as u64).await?;
    let solution = results::load(app, &job, &game).await?;
    let visits = shared_visits(app, job_id);
    permit
        .run(move |stop| {
            let mut known = visits.lock().unwrap_or_else(PoisonError::into_inner);
            let explanation = match known.clone() {
                Some(visits) => Explanation::with_visits(&game, &solution, visits, stop)?,
                None => Explanation::new(&game, &solution, stop)?,
            };
            known.get_or_insert_with(|| explanation.visits().to_vec());
            drop(known);
            explain(&game, &solution, &explanation, stop)
        })
        .await
}

fn shared_visits(app: &App, job_id: Uuid) -> SharedVisits {
    let mut latest = app.latest_visits.lock().unwrap_or_else(PoisonError::into_inner);
    if latest.0 != job_id {
        *latest = (job_id, SharedVisits::default());
    }
    latest.1.clone()
}

parameters! {
    pub(super) struct StagePage {
        /// The most actions to list for each player.
        #[param(minimum = 1, maximum = 1000, default = 100)]
        limit: usize = |text| parse_limit(text, MOST_ACTIONS),
        /// The row player's actions to pass over.
        row_offset: u32 = parse_offset,
        /// The column player's actions to pass over.
        column_offset: u32 = parse_offset,
        /// By default, the game's.
        order: ActionOrder = parse_word,
    }
}

/// Explain one state
///
/// Its stage, and each action's value and cost. `row_count` and `column_count` tell whether there are more actions.
#[utoipa::path(get, path = "/v1/jobs/{id}/states/{index}", operation_id = "get_state", tag = "explanation",
    params(Id, ("index" = u32, Path, description = "The state's place in the game, from 0."), Step, StagePage),
    responses(
        (status = 200, description = "The state.", body = NamedState),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn state(
    State(app): State<App>,
    Id(id): Id,
    Segments(segments): Segments,
    Params((step, page)): Params<(Step, StagePage)>,
) -> Reply {
    let mut window = Window::default();
    window.limit = page.limit.unwrap_or(DEFAULT_ACTIONS);
    window.row_offset = page.row_offset.unwrap_or(0) as usize;
    window.column_offset = page.column_offset.unwrap_or(0) as usize;
    window.order = page.order.unwrap_or_default();
    with_explanation(&app, id, 32 * window.limit.pow(2), move |game, _, explanation, stop| {
        let index = segments[1].parse().ok().filter(|&index| index < game.state_count()).ok_or_else(|| {
            let last = game.state_count() - 1;
            Problem::new(
                Code::NotFound,
                format!("There is no state {}: indices run from 0 to {last}.", quoted(&segments[1])),
            )
        })?;
        json(stop, &explanation.state(index, step.step.unwrap_or(0), window)?.named(game))
    })
    .await
}

parameters! {
    pub(super) struct StateSearch {
        /// Only states whose names hold all these words. Failing those, states with an action whose name does.
        #[param(max_length = 200)]
        find: String = |text| {
            expected((text.chars().count() <= LONGEST_SEARCH).then(|| text.to_owned()), "at most 200 characters", text)
        },
        /// By default, the most visited first.
        order: StateOrder = parse_word,
        /// The most items to return.
        #[param(minimum = 1, maximum = 1000, default = 50)]
        limit: usize = |text| parse_limit(text, MOST_ITEMS),
        /// The `next` of the page before, which is the number of states to pass over.
        cursor: u32 = parse_offset,
    }
}

/// A page of a result's states.
#[derive(Serialize, ToSchema)]
struct StateList {
    items: Vec<StateEntry>,
    /// The `cursor` of the next page, or null on the last.
    #[schema(required)]
    next: Option<String>,
    /// The number of states on all pages.
    total: usize,
}

#[derive(Serialize, ToSchema)]
struct StateEntry {
    /// The state's name.
    state: String,
    index: usize,
    value: Number,
    lower: Number,
    upper: Number,
    /// The expected discounted number of visits from the start, over all steps.
    visits: Number,
    /// The actions that the row player plays: the likeliest 20 at the most, in the game's order.
    row: Vec<Played>,
    /// The same for the column player.
    column: Vec<Played>,
}

#[derive(Serialize, ToSchema)]
struct Played {
    /// The action's name.
    action: String,
    index: usize,
    probability: f64,
}

fn played(game: &Game, solution: &Solution, player: Player, state: usize) -> Vec<Played> {
    let mix = &solution.policy(player)[game.actions(player, state)];
    let mut actions: Vec<usize> = (0..mix.len()).filter(|&action| mix[action] > 0.0).collect();
    actions.sort_by(|&a, &b| mix[b].total_cmp(&mix[a]));
    actions.truncate(MOST_PLAYED);
    actions.sort_unstable();
    let named =
        |index| Played { action: game.action_name(player, state, index).into(), index, probability: mix[index] };
    actions.into_iter().map(named).collect()
}

/// List a result's states
#[utoipa::path(get, path = "/v1/jobs/{id}/states", operation_id = "list_states", tag = "explanation",
    params(Id, Step, StateSearch),
    responses(
        (status = 200, description = "A page of states.", body = StateList),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn states(
    State(app): State<App>,
    Id(id): Id,
    Params((step, search)): Params<(Step, StateSearch)>,
) -> Reply {
    with_explanation(&app, id, 0, move |game, solution, explanation, stop| {
        let step = step.step.unwrap_or(0);
        let found = explanation.states(&search.find.unwrap_or_default(), search.order.unwrap_or_default(), step)?;
        let solution = solution.at_step(game, step)?;
        let entry = |&state: &usize| StateEntry {
            state: game.state_name(state).into(),
            index: state,
            value: Number(solution.values()[state]),
            lower: Number(solution.lower()[state]),
            upper: Number(solution.upper()[state]),
            visits: Number(explanation.visits()[state]),
            row: played(game, &solution, Player::Row, state),
            column: played(game, &solution, Player::Column, state),
        };
        let first = search.cursor.unwrap_or(0) as usize;
        let items: Vec<_> = found.iter().skip(first).take(search.limit.unwrap_or(DEFAULT_ITEMS)).map(entry).collect();
        let next = Some(first + items.len()).filter(|&next| next < found.len()).map(|next| next.to_string());
        json(stop, &StateList { items, next, total: found.len() })
    })
    .await
}

parameters! {
    pub(super) struct Count {
        /// The most payoffs to return.
        #[param(minimum = 1, maximum = 1000, default = 50)]
        limit: usize = |text| parse_limit(text, MOST_ITEMS),
    }
}

/// Payoffs, the largest rate first.
#[derive(Serialize, ToSchema)]
struct SensitivityList {
    items: Vec<NamedSensitivity>,
}

/// List the payoffs to which the start's value responds most
#[utoipa::path(get, path = "/v1/jobs/{id}/sensitivity", operation_id = "get_sensitivity", tag = "explanation",
    params(Id, Count),
    responses(
        (status = 200, description = "The payoffs with their rates.", body = SensitivityList),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn sensitivity(State(app): State<App>, Id(id): Id, Params(count): Params<Count>) -> Reply {
    with_explanation(&app, id, 0, move |game, _, explanation, stop| {
        let rates = explanation.sensitivity(count.limit.unwrap_or(DEFAULT_ITEMS))?;
        json(stop, &SensitivityList { items: rates.iter().map(|rate| rate.named(game)).collect() })
    })
    .await
}
