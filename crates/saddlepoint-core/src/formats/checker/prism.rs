//! The explicit export of PRISM and PRISM-games: transitions, states, labels and rewards.

use super::lines::Line;
use super::model::{Kind, Model};
use super::property::Structure;
use super::sections::{Part, Section};
use crate::formats::WHOLE;
use crate::game::{Faults, Limits, quoted};

/// A joint action names each, so a real model has far fewer.
const MOST_PLAYERS: usize = 1000;

pub(super) fn read<'a>(
    sections: &[Section<'a>],
    wanted: Option<&Structure>,
    limits: &'a Limits,
) -> Result<Model<'a>, Faults> {
    let only = |part: Part| {
        let mut found = sections.iter().filter(|section| section.part == part);
        let first = found.next();
        found.next().map_or(Ok(first), |second| Err(second.fault(format!("the {} are given twice", part.noun()))))
    };
    let missing = || Faults::one(WHOLE, "the transitions are missing: give the model's .tra, .pexp or .drn file");
    let mut model = read_transitions(only(Part::Transitions)?.ok_or_else(missing)?, limits)?;
    only(Part::States)?.map_or(Ok(()), |section| read_states(section, &mut model))?;
    only(Part::Labels)?.map_or(Ok(()), |section| read_labels(section, &mut model))?;
    let structures = pair_rewards(sections, &mut model)?;
    if let Some(wanted) = wanted {
        let [by_state, by_transition] = structures[model.find_structure(wanted)?];
        model.rewards = vec![0.0; model.actions.len()];
        by_transition.map_or(Ok(()), |section| read_transition_rewards(section, &mut model))?;
        by_state.map_or(Ok(()), |section| read_state_rewards(section, &mut model))?;
        if by_state.is_none() || by_transition.is_none() {
            let absent = if by_state.is_none() { "state rewards (.srew)" } else { "transition rewards (.trew)" };
            model.warnings.push(format!("The export has no {absent} for this reward, so they count as 0."));
        }
    }
    Ok(model)
}

fn read_transitions<'a>(section: &Section<'a>, limits: &'a Limits) -> Result<Model<'a>, Faults> {
    let stated = section.name.map(Kind::named).transpose().map_err(|message| section.fault(message))?;
    let (mut header, lines) = section.open()?;
    if Kind::named(header.rest).is_ok() {
        return Err(header.fault("this is Storm's explicit input, which is not read: export the model as .drn"));
    }
    let states = header.count("the number of states")?;
    let players = header.eat(":").then(|| header.count("the number of players")).transpose()?;
    let second = header.count("the number of choices or transitions")?;
    let third = (!header.rest.is_empty()).then(|| header.count("the number of transitions")).transpose()?;
    header.end()?;
    let mut lines = lines.peekable();
    let has_owners =
        lines.peek().is_some_and(|line| line.rest.split(' ').next().is_some_and(|word| word.contains(':')));
    let kind = match (players, third) {
        (None, None) => Kind::Chain,
        (None, Some(_)) => Kind::Mdp,
        (Some(_), None) => return Err(header.expected("the number of transitions")),
        _ if has_owners => Kind::TurnBased,
        _ => Kind::Concurrent,
    };
    if stated.is_some_and(|stated| stated != kind) {
        let title = section.name.unwrap_or_default();
        return Err(header.fault(format!("this line and the next do not have the form of the title's {title}")));
    }
    let claimed = [third.map(|_| second), Some(third.unwrap_or(second))];
    let mut model = Model::new(section.document, kind, states, limits);
    model.players = players.unwrap_or(1);
    model.check_claim(&header, claimed[0].unwrap_or(states), third.unwrap_or(second))?;
    if !(1..=MOST_PLAYERS).contains(&model.players) {
        return Err(header.fault(format!("a game has from 1 to {MOST_PLAYERS} players, not {}", model.players)));
    }
    lines.try_for_each(|line| read_transition(line, &mut model))?;

    let counts = ["transitions", "choices"].into_iter().zip(model.given().into_iter().zip(claimed).rev());
    for (noun, (found, claimed)) in counts {
        if let Some(claimed) = claimed.filter(|&claimed| claimed != found) {
            return Err(header.fault(format!("this line promises {claimed} {noun}, but {found} follow")));
        }
    }
    model.close(&header)?;
    model.owners.resize(if has_owners { states } else { 0 }, 0);
    Ok(model)
}

#[inline]
fn read_transition<'a>(mut line: Line<'a>, model: &mut Model<'a>) -> Result<(), Faults> {
    let state = line.state(model.state_count)?;
    let owner = if model.kind == Kind::TurnBased { Some(read_owner(&mut line, model.players)?) } else { None };
    let choice = if model.kind == Kind::Chain { 0 } else { line.count("a choice's index")? };
    let next = line.state(model.state_count)?;
    if line.rest.starts_with('[') {
        return Err(line.fault("expected a probability; a model with intervals is not supported"));
    }
    let probability = line.number("a probability")?;
    let action = line.rest;

    if state + 1 < model.progress().0 {
        return Err(line.fault(format!("state {state} comes after a later one; the lines must be in order")));
    }
    model.begin_state(state, &line)?;
    if let Some(owner) = owner {
        model.owners.resize(state + 1, owner);
        if model.owners[state] != owner {
            return Err(line.fault(format!("state {state} has another player on the line before")));
        }
    }
    match model.progress().1 {
        begun if choice == begun => model.begin_choice(action, &line)?,
        begun if choice + 1 != begun => {
            return Err(line.fault(format!("choice {choice} is out of order: a state's choices count up from 0")));
        }
        _ if model.kind != Kind::Chain
            && model.action_names[model.actions[model.actions.len() - 1] as usize] != action =>
        {
            return Err(
                line.fault(format!("the action is {}, but the choice's first line has another", quoted(action)))
            );
        }
        _ => {}
    }
    model.push_entry(next, probability, &line)
}

fn read_owner(line: &mut Line, players: usize) -> Result<u32, Faults> {
    if !line.eat(":") {
        return Err(line.expected("a colon and the state's player"));
    }
    match line.count("a player's index")? {
        owner if owner < players => Ok(owner as u32),
        owner => Err(line.fault(format!("there is no player {owner}: here they run from 0 to {}", players - 1))),
    }
}

fn read_states<'a>(section: &Section<'a>, model: &mut Model<'a>) -> Result<(), Faults> {
    let (header, lines) = section.open()?;
    if !header.rest.starts_with('(') {
        return Err(header.expected("the variables' names in brackets"));
    }
    for mut line in lines {
        let expected = model.state_names.len();
        if line.state(model.state_count)? != expected || !line.eat(":") {
            return Err(line.fault(format!("expected state {expected}, a colon, and the state's variables")));
        }
        if !line.rest.starts_with('(') || !line.rest.ends_with(')') {
            return Err(line.expected("the state's variables in brackets"));
        }
        model.state_names.push(line.rest);
    }
    model.names_section = Some((section.document, header.offset));
    match model.state_names.len() {
        found if found == model.state_count => Ok(()),
        found => Err(header.fault(format!("{found} states follow, but the transitions have {}", model.state_count))),
    }
}

fn read_labels<'a>(section: &Section<'a>, model: &mut Model<'a>) -> Result<(), Faults> {
    let (mut header, lines) = section.open()?;
    while !header.rest.is_empty() {
        let index = model.labels.len();
        let declared = header.rest.strip_prefix(&format!("{index}=\"")).and_then(|rest| rest.split_once('"'));
        let (name, rest) = declared.ok_or_else(|| header.expected(format_args!("a label, as {index}=\"name\"")))?;
        if model.labels.insert(name, Vec::new()).is_some() {
            return Err(header.fault(format!("two labels are named {}", quoted(name))));
        }
        header.rest = rest.trim_start();
    }
    let count = model.labels.len();
    for mut line in lines {
        let state = line.state(model.state_count)?;
        if !line.eat(":") {
            return Err(line.expected("a colon"));
        }
        while !line.rest.is_empty() {
            let index = line.count("a label's index")?;
            let unknown = || line.fault(format!("there is no label {index}: they run from 0 to {}", count - 1));
            model.labels.get_index_mut(index).ok_or_else(unknown)?.1.push(state as u32);
        }
    }
    Ok(())
}

/// Each structure's state rewards and transition rewards. Those without a name pair up by their file's name, or else
/// by their order.
fn pair_rewards<'s, 'a>(
    sections: &'s [Section<'a>],
    model: &mut Model<'a>,
) -> Result<Vec<[Option<&'s Section<'a>>; 2]>, Faults> {
    let mut structures: indexmap::IndexMap<_, [Option<&Section>; 2]> = indexmap::IndexMap::new();
    let mut unnamed = std::collections::HashMap::new();
    for section in
        sections.iter().filter(|section| matches!(section.part, Part::StateRewards | Part::TransitionRewards))
    {
        let side = usize::from(section.part == Part::TransitionRewards);
        let key = section.name.ok_or_else(|| {
            let stem = section.document.name.map(|name| super::files::split_name(name).0);
            let earlier = unnamed.entry((stem, side)).or_insert(0);
            *earlier += 1;
            (stem, *earlier)
        });
        if structures.entry(key).or_default()[side].replace(section).is_some() {
            return Err(section.fault(format!("this reward's {} are given twice", section.part.noun())));
        }
    }
    model.reward_names = structures.keys().map(|key| key.ok()).collect();
    Ok(structures.into_values().collect())
}

/// Checks a header against the model, and calls `read` with each line that it promises.
fn read_rewards(
    section: &Section,
    sizes: &[(usize, &str)],
    mut read: impl FnMut(Line) -> Result<(), Faults>,
) -> Result<(), Faults> {
    let (mut header, lines) = section.open()?;
    for &(size, noun) in sizes {
        let claimed = header.count(&format!("the number of {noun}"))?;
        if claimed != size {
            return Err(header.fault(format!("these rewards are for {claimed} {noun}, but the model has {size}")));
        }
    }
    let claimed = header.count("the number of rewards")?;
    header.end()?;
    let mut found = 0;
    for line in lines {
        found += 1;
        read(line)?;
    }
    if found == claimed {
        Ok(())
    } else {
        Err(header.fault(format!("this line promises {claimed} rewards, but {found} follow")))
    }
}

/// Reads the reward that ends a line into a slot that must be empty.
#[inline]
fn read_reward(mut line: Line, slot: &mut f64) -> Result<(), Faults> {
    let reward = line.number("a reward")?;
    line.end()?;
    match std::mem::replace(slot, line.reward(reward)?).is_nan() {
        true => Ok(()),
        false => Err(line.fault("this reward is given twice")),
    }
}

fn read_state_rewards(section: &Section, model: &mut Model) -> Result<(), Faults> {
    let mut rewards = vec![f64::NAN; model.state_count];
    read_rewards(section, &[(model.state_count, "states")], |mut line| {
        let state = line.state(rewards.len())?;
        read_reward(line, &mut rewards[state])
    })?;
    for (state, reward) in rewards.into_iter().enumerate().filter(|(_, reward)| !reward.is_nan()) {
        let choices = model.choices(state);
        model.rewards[choices].iter_mut().for_each(|sum| *sum += reward);
    }
    Ok(())
}

fn read_transition_rewards(section: &Section, model: &mut Model) -> Result<(), Faults> {
    let has_choices = model.kind != Kind::Chain;
    let sizes = [(model.state_count, "states"), (model.given()[0], "choices")];
    let mut rewards = vec![f64::NAN; model.successors.len()];
    read_rewards(section, &sizes[..1 + usize::from(has_choices)], |mut line| {
        let state = line.state(model.state_count)?;
        let index = if has_choices { line.count("a choice's index")? } else { 0 };
        let next = line.state(model.state_count)?;
        let entries = model.choices(state).nth(index).map(|choice| model.entries(choice));
        let entries = entries.ok_or_else(|| line.fault(format!("state {state} has no choice {index}")))?;
        let place = model.successors[entries.clone()].binary_search(&(next as u32));
        let place = place.map_err(|_| line.fault(format!("the model has no such transition to state {next}")))?;
        read_reward(line, &mut rewards[entries.start + place])
    })?;
    for choice in 0..model.rewards.len() {
        let given = &rewards[model.entries(choice)];
        let probabilities = &model.probabilities[model.entries(choice)];
        // Nearly always a choice repeats one reward, which then needs no rounding.
        model.rewards[choice] = if given.iter().all(|&reward| reward == given[0]) {
            given[0]
        } else {
            let terms = given.iter().zip(probabilities).filter(|(reward, _)| !reward.is_nan());
            terms.map(|(reward, probability)| reward * probability).sum::<f64>() / probabilities.iter().sum::<f64>()
        };
    }
    Ok(())
}
