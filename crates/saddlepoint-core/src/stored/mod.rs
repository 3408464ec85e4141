//! Games, solutions, checkpoints and learners as bytes to keep. Every later version reads what this one packs.
//!
//! Each writer stands beside its reader. A reader fails with its source's error, or with `InvalidData`.

pub(crate) mod pack;

use std::io::Result;

use serde::{Deserialize, Serialize};

use self::pack::damaged;

pub use self::pack::{Pack, Unpacker};
use crate::extended::Number;
use crate::game::{Draft, Game, Labels, Layout, Limits, Names, Objective, Opponent, Player, Players, Start};
use crate::learner::Learner;
use crate::solver::{
    Agent, Checkpoint, Initial, LearnerSettings, PhaseSummary, Settings, Snapshot, Solution, Termination,
};

#[derive(Serialize, Deserialize)]
struct GameHeader {
    name: Option<String>,
    discount: f64,
    objective: Objective,
    start: usize,
    warnings: Vec<String>,
    #[serde(default)]
    read_as: Option<String>,
    #[serde(default)]
    players: Players,
    /// Whether two more arrays follow, with the states that play may start in and their probabilities.
    #[serde(default)]
    has_random_start: bool,
    horizon: Option<u32>,
    unfinished_payoff: Option<Number>,
}

/// Packs a game. Payoffs are stored as the solver holds them: as gains of the row player.
pub fn pack_game(game: &Game) -> Result<Pack<'_>> {
    let header = GameHeader {
        name: game.name().map(str::to_owned),
        discount: game.discount(),
        objective: game.objective(),
        start: game.start().likeliest(),
        warnings: game.warnings().to_vec(),
        read_as: Some(game.read_as().to_owned()),
        players: game.players().clone(),
        has_random_start: game.start().is_random(),
        horizon: game.horizon(),
        unfinished_payoff: game.stated_unfinished_payoff().map(Number),
    };
    let version = if header.horizon.is_some() || header.unfinished_payoff.is_some() { 2 } else { 1 };
    let transitions = game.transitions();
    let names = game.names();
    let pack = Pack::of_version(version, &header)?
        .copy_of(&game.layout(Player::Row).counts())
        .copy_of(&game.layout(Player::Column).counts())
        .array(game.payoffs())
        .array(transitions.entry_at)
        .array(transitions.successors)
        .array(transitions.probabilities);
    let pack = [&names.states, &names.rows, &names.columns].into_iter().fold(pack, pack_labels);
    if !header.has_random_start {
        return Ok(pack);
    }
    let (states, chances): (Vec<u32>, Vec<f64>) = game.start().chances().iter().copied().unzip();
    Ok(pack.copy_of(&states).copy_of(&chances))
}

/// Reads a game, and checks it again.
pub fn unpack_game(pack: &mut Unpacker) -> Result<Game> {
    let header: GameHeader = pack.header()?;
    let objective = header.objective;
    let mut draft = Draft {
        name: header.name,
        discount: Some(header.discount),
        horizon: header.horizon,
        unfinished_payoff: header.unfinished_payoff.map(|Number(payoff)| payoff),
        objective: Some(objective),
        start: Start::state(header.start),
        players: header.players,
        row_counts: pack.array()?,
        column_counts: pack.array()?,
        payoffs: objective.orient_all(pack.array()?),
        entry_at: pack.array()?,
        successors: pack.array()?,
        probabilities: pack.array()?,
        names: Names { states: unpack_labels(pack)?, rows: unpack_labels(pack)?, columns: unpack_labels(pack)? },
        warnings: header.warnings,
        read_as: header.read_as,
        ..Draft::default()
    };
    if header.has_random_start {
        let states: Vec<u32> = pack.array()?;
        draft.start = Start::distribution(states.into_iter().zip(pack.array()?).collect());
    }
    draft.build(&Limits::NONE, &|place| format!("{place:?}")).map_err(damaged)
}

fn pack_labels<'a>(pack: Pack<'a>, labels: &'a Labels) -> Pack<'a> {
    let (text, ends) = labels.parts();
    pack.array(text.as_bytes()).array(ends)
}

fn unpack_labels(pack: &mut Unpacker) -> Result<Labels> {
    let text = String::from_utf8(pack.array()?).map_err(damaged)?;
    Labels::from_parts(text, pack.array()?).ok_or_else(|| damaged("names are cut in the wrong places"))
}

/// Packs the settings that grow with the game, which serde leaves out: the opponent and the starting point.
pub fn pack_input(settings: &Settings) -> Result<Pack<'_>> {
    let opponent = settings.opponent.as_ref();
    let Initial { row_policy, column_policy, critic } = &settings.initial;
    // An empty array stands for one that was not given.
    let arrays = [opponent.map(|fixed| &fixed.policy), row_policy.as_ref(), column_policy.as_ref(), critic.as_ref()];
    let pack = Pack::new(&opponent.map(|fixed| fixed.player))?;
    Ok(arrays.into_iter().fold(pack, |pack, array| pack.array(array.map_or(&[][..], Vec::as_slice))))
}

/// Gives `settings` their opponent and starting point back.
pub fn unpack_input(pack: &mut Unpacker, settings: Settings) -> Result<Settings> {
    let player: Option<Player> = pack.header()?;
    let mut next = || pack.array().map(|array| (!array.is_empty()).then_some(array));
    let opponent = player.zip(next()?).map(|(player, policy)| Opponent { player, policy });
    let initial = Initial { row_policy: next()?, column_policy: next()?, critic: next()? };
    Ok(Settings { opponent, initial, ..settings })
}

/// Packs a checkpoint.
pub fn pack_checkpoint(checkpoint: &Checkpoint) -> Result<Pack<'_>> {
    checkpoint.pack()
}

/// Reads a checkpoint.
pub fn unpack_checkpoint(pack: &mut Unpacker) -> Result<Checkpoint> {
    Checkpoint::unpack(pack)
}

#[derive(Serialize, Deserialize)]
struct SolutionHeader {
    converged: bool,
    termination: Termination,
    #[serde(with = "crate::extended")]
    gap: f64,
    #[serde(with = "crate::extended")]
    value: f64,
    iterations: u64,
    phases: Vec<PhaseSummary>,
    elapsed_seconds: f64,
    warnings: Vec<String>,
}

/// Packs a solution, without what its game tells.
pub fn pack_solution(solution: &Solution) -> Result<Pack<'_>> {
    let Solution { converged, termination, gap, value, iterations, elapsed_seconds, .. } = *solution;
    let phases = solution.phases.clone();
    let warnings = solution.warnings.clone();
    let header = SolutionHeader { converged, termination, gap, value, iterations, phases, elapsed_seconds, warnings };
    let arrays = [&solution.values, &solution.lower, &solution.upper, &solution.row_policy, &solution.column_policy];
    Ok(arrays.into_iter().fold(Pack::new(&header)?, |pack, array| pack.array(array)))
}

/// Reads a solution of this game.
pub fn unpack_solution(pack: &mut Unpacker, game: &Game) -> Result<Solution> {
    let SolutionHeader { converged, termination, gap, value, iterations, phases, elapsed_seconds, warnings } =
        pack.header()?;
    let mut next = |length: usize| {
        let array: Vec<f64> = pack.array()?;
        let fits = array.len() == length || array.len() == length * game.step_count();
        if fits { Ok(array) } else { Err(damaged("a solution does not fit its game")) }
    };
    let values = next(game.state_count())?;
    let lower = next(game.state_count())?;
    let upper = next(game.state_count())?;
    Ok(Solution {
        converged,
        termination,
        gap,
        value,
        value_bounds: game.start().bounds(&lower, &upper),
        iterations,
        phases,
        elapsed_seconds,
        warnings,
        values,
        lower,
        upper,
        row_policy: next(game.action_count(Player::Row))?,
        column_policy: next(game.action_count(Player::Column))?,
        layouts: Solution::layouts_of(game),
        step: 0,
    })
}

/// Packs a snapshot.
pub fn pack_snapshot(snapshot: &Snapshot) -> Result<Pack<'_>> {
    let pack = Pack::new(&(snapshot.iteration, snapshot.phase))?;
    Ok(pack.array(&snapshot.row_policy).array(&snapshot.column_policy).array(&snapshot.critic))
}

/// Reads a snapshot.
pub fn unpack_snapshot(pack: &mut Unpacker) -> Result<Snapshot> {
    let (iteration, phase) = pack.header()?;
    Ok(Snapshot { iteration, phase, row_policy: pack.array()?, column_policy: pack.array()?, critic: pack.array()? })
}

/// Packs a learner.
pub fn pack_learner(learner: &Learner) -> Result<Pack<'_>> {
    let agent = &learner.agent;
    let pack = Pack::new(&(agent.settings(), agent.iteration()))?.copy_of(&agent.layout().counts());
    let pack = [&learner.states, &learner.actions].into_iter().fold(pack, pack_labels);
    Ok(agent.arrays().into_iter().fold(pack, Pack::array))
}

/// Reads a learner.
pub fn unpack_learner(pack: &mut Unpacker) -> Result<Learner> {
    let (settings, iteration): (LearnerSettings, u64) = pack.header()?;
    let layout = Layout::from_counts(&pack.array()?);
    let states = unpack_labels(pack)?;
    let actions = unpack_labels(pack)?;
    let agent = Agent::restore(layout, settings, iteration, pack.remaining_arrays()?);
    let agent = agent.ok_or_else(|| damaged("a learner's arrays do not fit its actions"))?;
    Ok(Learner { agent, states, actions })
}
