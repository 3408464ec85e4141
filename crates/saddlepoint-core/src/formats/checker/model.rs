//! A model as an export gives it: states, their choices, and what each choice leads to.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

use super::lines::{Document, Line};
use super::property::{Condition, Structure};
use crate::game::{Faults, Labels, Limits, check_probability, is_near_one, nearest, quoted, span};

const MOST_LISTED: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Chain,
    Mdp,
    TurnBased,
    Concurrent,
}

impl Kind {
    /// By the abbreviation that both tools use.
    pub fn named(name: &str) -> Result<Self, String> {
        let what = match name.to_ascii_uppercase().as_str() {
            "DTMC" => return Ok(Self::Chain),
            "MDP" => return Ok(Self::Mdp),
            "SMG" | "STPG" | "TSG" => return Ok(Self::TurnBased),
            "CSG" => return Ok(Self::Concurrent),
            "CTMC" | "CTMDP" | "MA" | "MARKOV AUTOMATON" => "in continuous time",
            "POMDP" | "POPTA" | "POSG" => "with partial observation",
            "IDTMC" | "IMDP" | "ICSG" | "IPOMDP" => "with intervals for probabilities",
            _ => "of this type",
        };
        Err(format!("a model {what} ({}) is not supported; a DTMC, an MDP, an SMG or a CSG is", quoted(name)))
    }
}

pub(super) struct Model<'a> {
    /// Where its transitions stand.
    pub document: &'a Document<'a>,
    pub kind: Kind,
    pub players: usize,
    pub state_count: usize,
    /// By state, in a turn-based game: its player, from 0.
    pub owners: Vec<u32>,
    /// Where each state's choices begin. There is one more, for the end, once the model is closed.
    choice_at: Vec<u32>,
    /// By choice: the index of its action's name, and the offset of its first line.
    pub actions: Vec<u32>,
    pub offsets: Vec<usize>,
    pub action_names: IndexSet<&'a str>,
    entry_at: Vec<u32>,
    pub successors: Vec<u32>,
    pub probabilities: Vec<f64>,
    pub state_names: Labels,
    /// Where the line above the states' names stands, if they have a list.
    pub names_section: Option<(&'a Document<'a>, usize)>,
    pub labels: IndexMap<&'a str, Vec<u32>>,
    /// By structure: its name, if it has one.
    pub reward_names: Vec<Option<&'a str>>,
    /// By choice: its reward and its state's, in the structure that the property asks for. Empty if there is none.
    pub rewards: Vec<f64>,
    pub warnings: Vec<String>,
    /// The states that had no choice.
    deadlocks: usize,
    limits: &'a Limits,
}

impl<'a> Model<'a> {
    pub fn new(document: &'a Document, kind: Kind, state_count: usize, limits: &'a Limits) -> Self {
        Self {
            document,
            kind,
            players: 1,
            state_count,
            owners: Vec::new(),
            choice_at: Vec::new(),
            actions: Vec::new(),
            offsets: Vec::new(),
            action_names: IndexSet::new(),
            entry_at: vec![0],
            successors: Vec::new(),
            probabilities: Vec::new(),
            state_names: Labels::default(),
            names_section: None,
            labels: IndexMap::new(),
            reward_names: Vec::new(),
            rewards: Vec::new(),
            warnings: Vec::new(),
            deadlocks: 0,
            limits,
        }
    }

    /// Checks the sizes that a header claims, before memory is spent on them.
    pub fn check_claim(&self, line: &Line, choices: usize, entries: usize) -> Result<(), Faults> {
        self.limits.check(self.document.place(line.offset), self.state_count, choices, entries)?;
        match self.state_count {
            0 => Err(line.fault("a model needs at least one state")),
            states if states > self.document.text.len() => {
                Err(line.fault(format!("the file is too short for {states} states: is it cut off?")))
            }
            _ => Ok(()),
        }
    }

    pub fn choices(&self, state: usize) -> Range<usize> {
        span(&self.choice_at, state)
    }

    pub fn entries(&self, choice: usize) -> Range<usize> {
        span(&self.entry_at, choice)
    }

    /// The states that were begun, and the choices that the last one has.
    pub fn progress(&self) -> (usize, usize) {
        (self.choice_at.len(), self.choice_at.last().map_or(0, |&first| self.actions.len() - first as usize))
    }

    /// The choices and the transitions that the file gave.
    pub fn given(&self) -> [usize; 2] {
        [self.actions.len(), self.successors.len()].map(|count| count - self.deadlocks)
    }

    /// Begins a state, or with the number of states, closes the model. A state that has no choice stays where it is.
    pub fn begin_state(&mut self, state: usize, line: &Line) -> Result<(), Faults> {
        while self.choice_at.len() <= state {
            if let (begun @ 1.., 0) = self.progress() {
                self.begin_choice("", line)?;
                self.push_entry(begun - 1, 1.0, line)?;
                self.deadlocks += 1;
            }
            self.choice_at.push(self.actions.len() as u32);
        }
        Ok(())
    }

    pub fn begin_choice(&mut self, action: &'a str, line: &Line) -> Result<(), Faults> {
        self.end_choice()?;
        self.actions.push(self.action_names.insert_full(action).0 as u32);
        self.offsets.push(line.offset);
        Ok(())
    }

    #[inline]
    pub fn push_entry(&mut self, next: usize, probability: f64, line: &Line) -> Result<(), Faults> {
        self.successors.push(next as u32);
        self.probabilities.push(check_probability(probability).map_err(|message| line.fault(message))?);
        Ok(())
    }

    /// Checks the open choice, if there is one, and puts its successors in order.
    fn end_choice(&mut self) -> Result<(), Faults> {
        let Some(&offset) = self.offsets.get(self.entry_at.len() - 1) else { return Ok(()) };
        let entries = self.entry_at[self.entry_at.len() - 1] as usize..self.successors.len();
        if entries.end as u64 > self.limits.entries.min(Limits::ADDRESSABLE)
            || self.actions.len() as u64 > self.limits.cells
        {
            self.limits.check(self.document.place(offset), 0, self.actions.len(), entries.end)?;
        }
        self.entry_at.push(entries.end as u32);
        let successors = &mut self.successors[entries.clone()];
        let probabilities = &mut self.probabilities[entries];
        if !successors.is_sorted() {
            let mut pairs: Vec<(u32, f64)> = successors.iter().copied().zip(probabilities.iter().copied()).collect();
            pairs.sort_by_key(|&(next, _)| next);
            pairs.into_iter().enumerate().for_each(|(at, pair)| (successors[at], probabilities[at]) = pair);
        }
        let sum: f64 = probabilities.iter().sum();
        let message = match successors.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => format!("the choice that starts here leads to state {} twice", pair[0]),
            None if is_near_one(sum) => return Ok(()),
            None => format!("the probabilities of the choice that starts here sum to {}, not 1", sum as f32 + 0.0),
        };
        Err(Faults::one(self.document.place(offset), message))
    }

    pub fn close(&mut self, line: &Line) -> Result<(), Faults> {
        self.begin_state(self.state_count, line)?;
        self.end_choice()?;
        if self.deadlocks > 0 {
            self.warnings.push(format!("{} state(s) have no transitions, and stay where they are.", self.deadlocks));
        }
        Ok(())
    }

    /// The index of the reward structure that a property means.
    pub fn find_structure(&self, wanted: &Structure) -> Result<usize, Faults> {
        let count = self.reward_names.len();
        let (found, problem) = match wanted {
            Structure::Only => ((count == 1).then_some(0), "say which reward, in braces after R".to_owned()),
            Structure::Numbered(number) => {
                (number.checked_sub(1).filter(|&index| index < count), format!("there is no reward {number}"))
            }
            Structure::Named(name) => (
                self.reward_names.iter().position(|known| *known == Some(name)),
                format!("there is no reward {}", quoted(name)),
            ),
        };
        let problem = if count == 0 { String::new() } else { problem + "; " };
        found.ok_or_else(|| Faults::one("property", problem + &self.known_rewards()))
    }

    pub fn known_rewards(&self) -> String {
        let name = |(index, name): (usize, &Option<&str>)| name.map_or(format!("R{{{}}} (no name)", index + 1), quoted);
        known("rewards", ".srew and .trew files", self.reward_names.iter().enumerate().map(name).collect())
    }

    pub fn known_labels(&self) -> String {
        known("labels", ".lab file", self.labels.keys().map(|name| quoted(name)).collect())
    }

    /// By state, whether a condition holds.
    pub fn states_where(&self, condition: &Condition) -> Result<Vec<bool>, Faults> {
        let combine = |parts: &[Condition], neutral: bool| {
            parts.iter().try_fold(vec![neutral; self.state_count], |mut all, part| {
                let holds = self.states_where(part)?;
                all.iter_mut().zip(holds).filter(|(_, holds)| *holds != neutral).for_each(|(all, holds)| *all = holds);
                Ok(all)
            })
        };
        match condition {
            Condition::Constant(holds) => Ok(vec![*holds; self.state_count]),
            Condition::Not(inner) => Ok(self.states_where(inner)?.into_iter().map(|holds| !holds).collect()),
            Condition::All(parts) => combine(parts, true),
            Condition::Any(parts) => combine(parts, false),
            Condition::Label(name, place) => {
                let states = self.labels.get(name.as_str()).ok_or_else(|| {
                    let near = nearest(name, self.labels.keys().copied());
                    let hint = near.map_or(String::new(), |near| format!(" (did you mean {}?)", quoted(near)));
                    Faults::one(place, format!("there is no label {}{hint}; {}", quoted(name), self.known_labels()))
                })?;
                let mut holds = vec![false; self.state_count];
                states.iter().for_each(|&state| holds[state as usize] = true);
                Ok(holds)
            }
        }
    }
}

fn known(plural: &str, files: &str, mut names: Vec<String>) -> String {
    if names.is_empty() {
        return format!("the export has no {plural}: a .tra file has them in its {files}");
    }
    if names.len() > MOST_LISTED {
        let more = names.drain(MOST_LISTED..).count();
        names.push(format!("and {more} more"));
    }
    format!("the {plural} are {}", names.join(", "))
}
