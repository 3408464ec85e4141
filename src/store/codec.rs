//! How each stored value is laid out in a pack. Each writer stands beside its reader.

use serde::{Deserialize, Serialize};

use super::pack::{Pack, Unpacker};
use super::{Result, StoreError};
use crate::game::{Draft, Game, Labels, Layout, Limits, Names, Objective, Opponent, Player, Players, Start};
use crate::solver::{Checkpoint, Initial, Learner, LearnerSettings, Outcome, Snapshot};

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
}

/// Payoffs are stored as the solver holds them: as gains of the row player.
pub(super) fn pack_game(game: &Game) -> Result<Pack<'_>> {
    let header = GameHeader {
        name: game.name().map(str::to_owned),
        discount: game.discount(),
        objective: game.objective(),
        start: game.start().likeliest(),
        warnings: game.warnings().to_vec(),
        read_as: Some(game.read_as().to_owned()),
        players: game.players().clone(),
        has_random_start: game.start().is_random(),
    };
    let (transitions, names) = (game.transitions(), game.names());
    let pack = Pack::new(&header)?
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

pub(super) fn unpack_game(pack: &mut Unpacker) -> Result<Game> {
    let GameHeader { name, discount, objective, start, warnings, read_as, players, has_random_start } =
        pack.header()?;
    let mut draft = Draft {
        name,
        discount: Some(discount),
        objective: Some(objective),
        start: Start::state(start),
        players,
        row_counts: pack.array()?,
        column_counts: pack.array()?,
        payoffs: objective.orient_all(pack.array()?),
        entry_at: pack.array()?,
        successors: pack.array()?,
        probabilities: pack.array()?,
        names: Names { states: unpack_labels(pack)?, rows: unpack_labels(pack)?, columns: unpack_labels(pack)? },
        warnings,
        read_as,
        ..Draft::default()
    };
    if has_random_start {
        let states: Vec<u32> = pack.array()?;
        draft.start = Start::distribution(states.into_iter().zip(pack.array()?).collect());
    }
    draft.build(&Limits::NONE, &|place| format!("{place:?}")).map_err(StoreError::damaged)
}

fn pack_labels<'a>(pack: Pack<'a>, labels: &'a Labels) -> Pack<'a> {
    let (text, ends) = labels.parts();
    pack.array(text.as_bytes()).array(ends)
}

fn unpack_labels(pack: &mut Unpacker) -> Result<Labels> {
    let text = String::from_utf8(pack.array()?).map_err(StoreError::damaged)?;
    Labels::from_parts(text, pack.array()?).ok_or_else(|| StoreError::damaged("names are cut in the wrong places"))
}

/// The settings of a job that grow with its game.
#[derive(Default)]
pub(crate) struct Input {
    pub opponent: Option<Opponent>,
    pub initial: Initial,
}

/// An empty array stands for one that was not given.
pub(super) fn pack_input<'a>(opponent: Option<&'a Opponent>, initial: &'a Initial) -> Result<Pack<'a>> {
    let Initial { row_policy, column_policy, critic } = initial;
    let arrays = [opponent.map(|fixed| &fixed.policy), row_policy.as_ref(), column_policy.as_ref(), critic.as_ref()];
    let pack = Pack::new(&opponent.map(|fixed| fixed.player))?;
    Ok(arrays.into_iter().fold(pack, |pack, array| pack.array(array.map_or(&[][..], Vec::as_slice))))
}

pub(super) fn unpack_input(pack: &mut Unpacker) -> Result<Input> {
    let player: Option<Player> = pack.header()?;
    let mut next = || pack.array().map(|array| (!array.is_empty()).then_some(array));
    Ok(Input {
        opponent: player.zip(next()?).map(|(player, policy)| Opponent { player, policy }),
        initial: Initial { row_policy: next()?, column_policy: next()?, critic: next()? },
    })
}

pub(super) fn pack_checkpoint(checkpoint: &Checkpoint) -> Result<Pack<'_>> {
    Ok(checkpoint.arrays.iter().fold(Pack::new(&checkpoint.position)?, |pack, array| pack.array(array)))
}

pub(super) fn unpack_checkpoint(pack: &mut Unpacker) -> Result<Checkpoint> {
    Ok(Checkpoint { position: pack.header()?, arrays: pack.remaining_arrays()? })
}

pub(super) fn pack_outcome(outcome: &Outcome) -> Result<Pack<'_>> {
    let arrays = [&outcome.values, &outcome.lower, &outcome.upper, &outcome.row_policy, &outcome.column_policy];
    Ok(arrays.into_iter().fold(Pack::new(outcome)?, |pack, array| pack.array(array)))
}

pub(super) fn unpack_outcome(pack: &mut Unpacker) -> Result<Outcome> {
    let header = pack.header()?;
    Ok(Outcome {
        values: pack.array()?,
        lower: pack.array()?,
        upper: pack.array()?,
        row_policy: pack.array()?,
        column_policy: pack.array()?,
        ..header
    })
}

pub(super) fn pack_snapshot(snapshot: &Snapshot) -> Result<Pack<'_>> {
    let pack = Pack::new(&(snapshot.iteration, snapshot.phase))?;
    Ok(pack.array(&snapshot.row_policy).array(&snapshot.column_policy).array(&snapshot.critic))
}

pub(super) fn unpack_snapshot(pack: &mut Unpacker) -> Result<Snapshot> {
    let (iteration, phase) = pack.header()?;
    Ok(Snapshot { iteration, phase, row_policy: pack.array()?, column_policy: pack.array()?, critic: pack.array()? })
}

/// A learner, with the settings and the names that it was given.
pub(crate) struct NamedLearner {
    pub learner: Learner,
    pub settings: LearnerSettings,
    pub states: Labels,
    pub actions: Labels,
}

pub(super) fn pack_learner(named: &NamedLearner) -> Result<Pack<'_>> {
    let pack = Pack::new(&(&named.settings, named.learner.iteration()))?.copy_of(&named.learner.layout().counts());
    let pack = [&named.states, &named.actions].into_iter().fold(pack, pack_labels);
    Ok(named.learner.arrays().iter().fold(pack, |pack, array| pack.copy_of(array)))
}

pub(super) fn unpack_learner(pack: &mut Unpacker) -> Result<NamedLearner> {
    let (settings, iteration): (LearnerSettings, u64) = pack.header()?;
    let layout = Layout::from_counts(&pack.array()?);
    let (states, actions) = (unpack_labels(pack)?, unpack_labels(pack)?);
    let learner = Learner::restore(layout, settings, iteration, pack.remaining_arrays()?);
    let learner = learner.ok_or_else(|| StoreError::damaged("a learner's arrays do not fit its actions"))?;
    Ok(NamedLearner { learner, settings, states, actions })
}
