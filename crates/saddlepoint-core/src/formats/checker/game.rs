//! The game that answers a property of a model.

use super::model::{Kind, Model};
use super::property::{Coalition, Property, Question};
use super::stages::Stages;
use crate::formats::overrides::Used;
use crate::formats::{Overrides, WHOLE};
use crate::game::{Draft, Fault, Faults, Game, Labels, Limits, Place, Players, Start, quoted};

/// The one action in a state where the property is settled.
const STOP: &str = "(stop)";

/// A property as payoffs and a length of play.
struct Rules {
    /// By state: what it pays, if the property is settled there and play ends.
    endings: Vec<Option<f64>>,
    horizon: Option<u32>,
    unfinished_payoff: Option<f64>,
}

impl Rules {
    fn of(model: &Model, question: &Question) -> Result<Self, Faults> {
        let rules = |endings, horizon, unfinished_payoff| Ok(Self { endings, horizon, unfinished_payoff });
        match question {
            Question::Until { path, goal, steps } => {
                let states = model.states_where(path)?.into_iter().zip(model.states_where(goal)?);
                let endings = states.map(|(may_pass, is_goal)| (is_goal || !may_pass).then_some(f64::from(is_goal)));
                // The goal pays in a step of its own.
                rules(endings.collect(), steps.map(|steps| steps + 1), None)
            }
            Question::Always { safe, steps: Some(0) } => rules(
                model.states_where(safe)?.into_iter().map(|is_safe| Some(f64::from(is_safe))).collect(),
                None,
                None,
            ),
            Question::Always { safe, steps } => {
                let endings = model.states_where(safe)?.into_iter().map(|is_safe| (!is_safe).then_some(0.0));
                rules(endings.collect(), *steps, Some(1.0))
            }
            Question::Reward { steps: Some(0), .. } => rules(vec![Some(0.0); model.state_count], None, None),
            Question::Reward { goal, is_miss_infinite, steps, .. } => {
                let endings = model.states_where(goal)?.into_iter().map(|is_goal| is_goal.then_some(0.0));
                rules(endings.collect(), *steps, is_miss_infinite.then_some(f64::INFINITY))
            }
        }
    }
}

/// `files` are the names of those that the model was read from, if it came as several.
pub(super) fn build(
    mut model: Model,
    property: &Property,
    files: &[&str],
    overrides: &Overrides,
    limits: &Limits,
) -> Result<Game, Faults> {
    let is_in_coalition = coalition(&model, property)?;
    let Rules { endings, horizon, unfinished_payoff } = Rules::of(&model, &property.question)?;
    refuse_conflicts(overrides, property, unfinished_payoff.is_some())?;
    let mut draft = Draft { discount: Some(1.0), objective: property.objective, unfinished_payoff, ..Draft::default() };
    draft.warnings = std::mem::take(&mut model.warnings);
    if let Some(discount) = overrides.discount.filter(|&discount| discount < 1.0) {
        draft.warnings.push(format!("The value is discounted by {discount} a step, so it is not the property's own."));
    }
    if overrides.format.is_some() {
        draft.warnings.push("`format` has no effect: this is a model checker's export.".to_owned());
    }
    draft.names.states = std::mem::take(&mut model.state_names);
    draft.start = start(&model, &mut draft.warnings);
    draft.successors.reserve(model.successors.len());
    draft.probabilities.reserve(model.successors.len());

    let mut stages = Stages::new(&model, &is_in_coalition);
    let mut choice_of_cell = Vec::with_capacity(model.actions.len());
    for (state, ending) in endings.into_iter().enumerate() {
        if let Some(payoff) = ending {
            add_ending(&mut draft, payoff);
            choice_of_cell.push(model.choices(state).start);
            continue;
        }
        stages.add(state, &mut draft, &mut choice_of_cell)?;
        for &choice in &choice_of_cell[draft.payoffs.len()..] {
            draft.payoffs.push(model.rewards.get(choice).copied().unwrap_or(0.0));
            draft.successors.extend_from_slice(&model.successors[model.entries(choice)]);
            draft.probabilities.extend_from_slice(&model.probabilities[model.entries(choice)]);
            draft.end_cell();
        }
    }
    draft.horizon = horizon.filter(|_| !draft.successors.is_empty());
    describe(&mut draft, &model, property, &is_in_coalition);
    draft.description.note(format!(
        "for {}",
        overrides.property.as_deref().unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" ")
    ));
    if files.len() > 1 {
        draft.description.note(format!("from {}", files.join(", ")));
    }

    let Model { document, offsets, names_section, .. } = { model };
    let locate = |place| match place {
        Place::Payoff(cell) | Place::Transition(cell) => document.place(offsets[choice_of_cell[cell.index]]),
        Place::StateName(state) if let Some((file, header)) = names_section => {
            file.place(file.lines(header..file.text.len()).nth(state + 1).map_or(header, |line| line.offset))
        }
        Place::StateName(state) | Place::Action { state, .. } => format!("state {state}"),
    };
    let game = overrides.build(draft, Used { property: true, ..Used::default() }, limits, &locate);
    game.map_err(|faults| match faults.listed() {
        // The remedies that the game's own refusal names are not open to a property.
        [Fault { at, message }] if at == "discount" => {
            let cause = message.rsplit_once("; ").map_or(message.as_str(), |(cause, _)| cause);
            Faults::one("property", format!("{cause}; mind the signs of the rewards, or ask for C<=STEPS"))
        }
        _ => faults,
    })
}

fn add_ending(draft: &mut Draft, payoff: f64) {
    draft.row_counts.push(1);
    draft.column_counts.push(1);
    draft.names.rows.push(STOP);
    draft.names.columns.push(STOP);
    draft.payoffs.push(payoff);
    draft.end_cell();
}

/// By player, whether it helps to choose the row.
fn coalition(model: &Model, property: &Property) -> Result<Vec<bool>, Faults> {
    let players = model.players;
    let is_game = matches!(model.kind, Kind::TurnBased | Kind::Concurrent);
    let refusal = match &property.coalition {
        _ if property.objective.is_none() && model.kind != Kind::Chain => {
            "this model has choices, so ask for max=? or min=?".to_owned()
        }
        None if is_game => format!("this is a game of {players} players, so start with a coalition, such as <<1>>"),
        Some(_) if !is_game => "a chain or an MDP has no players: leave the coalition out".to_owned(),
        None | Some(Coalition::Everyone) => return Ok(vec![true; players]),
        Some(Coalition::Of(members)) => match members.iter().find(|member| !(1..=players).contains(member)) {
            Some(stranger) => format!("there is no player {stranger}: they are numbered from 1 to {players}"),
            None => return Ok((1..=players).map(|player| members.contains(&player)).collect()),
        },
    };
    Err(Faults::one("property", refusal))
}

fn refuse_conflicts(overrides: &Overrides, property: &Property, pays_unfinished: bool) -> Result<(), Faults> {
    let mut faults = Faults::default();
    if overrides.horizon.is_some() {
        faults.add("horizon", "give the steps in the property, as in F<=5 or C<=5");
    }
    if overrides.objective.is_some_and(|objective| property.objective.is_some_and(|own| own != objective)) {
        faults.add("objective", "the property has the other one: change its max or min");
    }
    if pays_unfinished && overrides.discount.is_some_and(|discount| discount < 1.0) {
        faults.add("discount", "G, and a reward until F, take no discount; for a reward, use Fc");
    }
    faults.or(())
}

fn start(model: &Model, warnings: &mut Vec<String>) -> Start {
    let initial = model.labels.get("init").map_or(&[][..], Vec::as_slice);
    let first = initial.first().map_or(0, |&state| state as usize);
    match initial.len() {
        0 => warnings.push("No state is labelled \"init\", so play starts in state 0.".to_owned()),
        1 => {}
        count => warnings.push(format!(
            "{count} states are labelled \"init\". The value is that of the first, state {first}; values has them all."
        )),
    }
    Start::state(first)
}

fn describe(draft: &mut Draft, model: &Model, property: &Property, is_in_coalition: &[bool]) {
    let team = |is_row: bool| {
        let members = (1..=model.players).filter(|player| is_in_coalition[player - 1] == is_row);
        let numbers: Vec<String> = members.map(|player| player.to_string()).take(20).collect();
        let noun = if numbers.len() == 1 { "Player" } else { "Coalition" };
        (!numbers.is_empty()).then(|| format!("{noun} {}", numbers.join(", ")))
    };
    draft.description.form = match model.kind {
        Kind::Chain => "an exported Markov chain",
        Kind::Mdp => "an exported MDP",
        Kind::TurnBased => "an exported turn-based game",
        Kind::Concurrent => "an exported concurrent game",
    };
    match model.kind {
        Kind::Chain | Kind::Mdp => draft.names.columns = Labels::default(),
        Kind::TurnBased | Kind::Concurrent => draft.players = Players { row: team(true), column: team(false) },
    }
    let structure = property.structure().and_then(|wanted| model.find_structure(wanted).ok());
    let payoff = structure.map_or("the chance", |index| model.reward_names[index].unwrap_or("the reward"));
    draft.description.payoff_name = Some(payoff.to_owned());
}

/// The refusal of a model that came without a property.
pub(super) fn ask_for_property(model: &Model) -> Faults {
    let label = model.labels.keys().find(|name| !["init", "deadlock"].contains(name)).unwrap_or(&"goal");
    let start = match model.kind {
        Kind::Chain => "P",
        Kind::Mdp => "Pmax",
        Kind::TurnBased | Kind::Concurrent => "<<1>>Pmax",
    };
    let mut message = format!(
        "a model checker's export needs a `property`, such as {start}=?[F {}]; {}",
        quoted(label),
        model.known_labels()
    );
    if !model.reward_names.is_empty() {
        message = format!("{message}; {}", model.known_rewards());
    }
    Faults::one(WHOLE, message)
}
