//! Storm's direct encoding, which PRISM-games writes too.

use super::lines::{Document, Line, parse_number};
use super::model::{Kind, Model};
use super::property::Structure;
use crate::formats::text::first_statement;
use crate::game::{Faults, Labels, Limits, quoted};

const NO_OWNERS: &str = "a .drn file does not say who owns each state of a turn-based game: export it as .pexp, or as .tra with its companions";

pub(super) fn recognizes(text: &str) -> bool {
    first_statement(text).starts_with("@type")
}

#[derive(Default)]
struct Header<'a> {
    kind: Option<Kind>,
    states: Option<usize>,
    choices: Option<(usize, Line<'a>)>,
    rewards: Vec<Option<&'a str>>,
}

pub(super) fn read<'a>(
    document: &'a Document,
    wanted: Option<&Structure>,
    limits: &'a Limits,
) -> Result<Model<'a>, Faults> {
    let mut lines = document.lines(0..document.text.len());
    let (header, start) = read_header(document, &mut lines)?;
    let (Some(kind), Some(states)) = (header.kind, header.states) else {
        return Err(start.fault("@type and @nr_states must come before @model"));
    };
    let mut model = Model::new(document, kind, states, limits);
    model.check_claim(&start, header.choices.map_or(0, |(count, _)| count), 0)?;
    model.reward_names = header.rewards;
    if matches!(wanted, Some(Structure::Numbered(_))) && model.reward_names.len() > 1 {
        let message = format!("a .drn file does not keep the rewards' order, so name one; {}", model.known_rewards());
        return Err(Faults::one("property", message));
    }
    let structure = wanted.map(|wanted| model.find_structure(wanted)).transpose()?;
    let mut body = Body { model, structure, state_reward: 0.0 };
    lines.try_for_each(|line| body.read(line))?;

    let mut model = body.model;
    let [choices, _] = model.given();
    match (model.progress().0, header.choices) {
        (found, _) if found < states => Err(start.fault(format!("@nr_states is {states}, but {found} follow"))),
        (_, Some((claimed, line))) if claimed != choices => {
            Err(line.fault(format!("this line promises {claimed} choices, but {choices} follow")))
        }
        _ => model.close(&start),
    }?;
    if structure.is_some() {
        model.rewards.resize(model.actions.len(), body.state_reward);
    }
    if model.state_names.len() < states {
        model.state_names = Labels::default();
    }
    Ok(model)
}

/// Reads up to the line `@model`, and gives that too.
fn read_header<'a>(
    document: &Document,
    lines: &mut impl Iterator<Item = Line<'a>>,
) -> Result<(Header<'a>, Line<'a>), Faults> {
    let mut header = Header::default();
    let mut key = "";
    for mut line in lines {
        if let Some(original) = line.rest.strip_prefix("// Original model type:") {
            if Kind::named(original.trim()) == Ok(Kind::TurnBased) {
                return Err(line.fault(NO_OWNERS));
            }
        } else if line.rest.starts_with('@') {
            let (name, value) = line.rest.split_once(':').unwrap_or((line.rest, ""));
            key = name.trim();
            match (key, value.trim()) {
                ("@model", _) => return Ok((header, line)),
                ("@type", name) => match Kind::named(name).map_err(|message| line.fault(message))? {
                    Kind::TurnBased => return Err(line.fault(NO_OWNERS)),
                    kind => header.kind = Some(kind),
                },
                ("@value_type", name) if !["double", "rational"].contains(&name.to_lowercase().as_str()) => {
                    return Err(line.fault(format!("values of the type {} are not supported", quoted(name))));
                }
                // One reward that has no name leaves only a space on the next line.
                ("@reward_models", _) => {
                    let next = document.text[line.offset..].lines().nth(1).unwrap_or_default();
                    header.rewards.extend((next == " ").then_some(None));
                }
                ("@value_type" | "@parameters" | "@placeholders" | "@nr_states" | "@nr_choices", _) => {}
                _ => return Err(line.fault(format!("the header {} is unknown", quoted(key)))),
            }
        } else if !line.rest.starts_with("//") {
            match std::mem::take(&mut key) {
                "@reward_models" => header.rewards = line.rest.split_ascii_whitespace().map(Some).collect(),
                "@nr_states" => header.states = Some(line.count("the number of states")?),
                "@nr_choices" => header.choices = Some((line.count("the number of choices")?, line)),
                "@parameters" | "@placeholders" => {
                    return Err(line.fault("a parametric model is not supported: give its constants values"));
                }
                _ => return Err(line.expected("a header that starts with @")),
            }
        }
    }
    Err(Faults::one(document.place(document.text.trim_end().len()), "the file ends before @model"))
}

struct Body<'a> {
    model: Model<'a>,
    /// The index of the reward structure to read.
    structure: Option<usize>,
    /// That of the last state.
    state_reward: f64,
}

impl<'a> Body<'a> {
    #[inline]
    fn read(&mut self, mut line: Line<'a>) -> Result<(), Faults> {
        if line.rest.starts_with(|first: char| first.is_ascii_digit()) {
            self.transition(line)
        } else if line.eat("action") {
            self.action(line)
        } else if line.eat("state") {
            self.state(line)
        } else if line.eat("//") {
            self.valuation(line.rest);
            Ok(())
        } else {
            Err(line.expected("state, action or a transition"))
        }
    }

    fn state(&mut self, mut line: Line<'a>) -> Result<(), Faults> {
        let expected = self.model.progress().0;
        if line.state(self.model.state_count)? != expected {
            return Err(line.fault(format!("expected state {expected}: the states must be in order")));
        }
        self.model.begin_state(expected, &line)?;
        if self.structure.is_some() {
            // A state without actions was given one.
            self.model.rewards.resize(self.model.actions.len(), self.state_reward);
        }
        self.state_reward = self.reward(&mut line)?;
        while !line.rest.is_empty() {
            let name = match line.rest.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
                Some((name, rest)) => {
                    line.rest = rest.trim_start();
                    name
                }
                None => Some(line.word()).filter(|name| !name.is_empty()).ok_or_else(|| line.expected("a label"))?,
            };
            self.model.labels.entry(name).or_default().push(expected as u32);
        }
        Ok(())
    }

    /// Storm gives a state's variables in a comment, as `[x=1 & !b]`.
    fn valuation(&mut self, comment: &str) {
        let Some(variables) = comment.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else { return };
        if self.model.state_names.len() + 1 == self.model.progress().0 {
            let mut name = String::with_capacity(variables.len());
            let letters = variables.chars().filter(|letter| !letter.is_ascii_whitespace());
            name.extend(letters.map(|letter| if letter == '&' { ',' } else { letter }));
            self.model.state_names.push(&name);
        }
    }

    fn action(&mut self, mut line: Line<'a>) -> Result<(), Faults> {
        match self.model.progress() {
            (0, _) => return Err(line.fault("an action must follow a state")),
            (_, 1..) if self.model.kind == Kind::Chain => return Err(line.fault("a DTMC has one action in a state")),
            _ => {}
        }
        let mut name = "";
        if self.model.kind == Kind::Concurrent && line.rest.starts_with('[') {
            name = line.word();
            self.model.players = self.model.players.max(name.split(',').count());
        } else if !line.rest.starts_with('[') {
            name = line.word();
        }
        self.model.begin_choice(if name == "__NOLABEL__" { "" } else { name }, &line)?;
        let reward = self.state_reward + self.reward(&mut line)?;
        self.model.rewards.extend(self.structure.map(|_| reward));
        line.end()
    }

    #[inline]
    fn transition(&mut self, mut line: Line) -> Result<(), Faults> {
        let next = line.state(self.model.state_count)?;
        if self.model.progress().1 == 0 {
            return Err(line.fault("a transition must follow an action"));
        }
        if !line.eat(":") {
            return Err(line.expected("a colon"));
        }
        let probability = line.number("a probability")?;
        line.end()?;
        self.model.push_entry(next, probability, &line)
    }

    /// Reads a list with a reward for each structure, and gives the one that is wanted.
    fn reward(&self, line: &mut Line) -> Result<f64, Faults> {
        let count = self.model.reward_names.len();
        if count == 0 && !line.rest.starts_with('[') {
            return Ok(0.0);
        }
        let list = line.rest.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let wanted = || line.expected(format_args!("{count} reward(s) in square brackets"));
        let (list, rest) = list.filter(|(list, _)| list.split(',').count() == count.max(1)).ok_or_else(wanted)?;
        let reward = match self.structure.and_then(|index| list.split(',').nth(index)) {
            Some(word) => line.reward(parse_number(word.trim()).ok_or_else(wanted)?)?,
            None => 0.0,
        };
        line.rest = rest.trim_start();
        Ok(reward)
    }
}
