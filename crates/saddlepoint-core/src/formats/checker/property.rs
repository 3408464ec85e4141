//! The properties that are answered, in PRISM's syntax. Any other is refused by name.

use std::fmt::Display;

use crate::formats::overrides::check_property_length;
use crate::game::{Faults, LONGEST_HORIZON, Objective, quoted};

const DEEPEST_NESTING: usize = 100;

pub(super) struct Property {
    /// Players, numbered from 1.
    pub coalition: Option<Coalition>,
    pub objective: Option<Objective>,
    pub question: Question,
}

pub(super) enum Coalition {
    Everyone,
    Of(Vec<usize>),
}

pub(super) enum Question {
    /// The chance of reaching `goal` through states in which `path` holds.
    Until { path: Condition, goal: Condition, steps: Option<u32> },
    /// The chance that `safe` always holds.
    Always { safe: Condition, steps: Option<u32> },
    /// The expected reward until `goal`. Play that misses it has an infinite one, or keeps its sum.
    Reward { structure: Structure, goal: Condition, is_miss_infinite: bool, steps: Option<u32> },
}

/// Which reward structure is meant.
pub(super) enum Structure {
    Only,
    Named(String),
    /// From 1.
    Numbered(usize),
}

/// A set of states.
pub(super) enum Condition {
    Constant(bool),
    /// With its place in the property.
    Label(String, String),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Property {
    pub fn parse(text: &str) -> Result<Self, Faults> {
        check_property_length(text).map_err(|message| Faults::one("property", message))?;
        let mut parser = Parser { text, rest: text.trim_start(), depth: 0 };
        parser.skip_title();
        let property = parser.property()?;
        parser.eat(";");
        if parser.rest.is_empty() { Ok(property) } else { Err(parser.expected("the end of the property")) }
    }

    pub fn structure(&self) -> Option<&Structure> {
        match &self.question {
            Question::Reward { structure, .. } => Some(structure),
            _ => None,
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    /// What is still to be read, without space in front.
    rest: &'a str,
    depth: usize,
}

type Parsed<T> = Result<T, Faults>;

impl<'a> Parser<'a> {
    fn place(&self) -> String {
        format!("property, character {}", self.text.chars().count() - self.rest.chars().count() + 1)
    }

    fn fault(&self, message: impl Display) -> Faults {
        Faults::one(self.place(), message)
    }

    fn expected(&self, wanted: &str) -> Faults {
        let found = if self.rest.is_empty() { "its end".to_owned() } else { quoted(self.rest) };
        self.fault(format!("expected {wanted}, not {found}"))
    }

    fn unsupported(&self, what: &str, advice: &str) -> Faults {
        self.fault(format!("{what} is not supported; {advice}"))
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn require(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(token)) }
    }

    /// The word that comes next, if any.
    fn word(&self) -> &'a str {
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
        &self.rest[..self.rest.len() - self.rest.trim_start_matches(is_letter).len()]
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.eat(word)
    }

    fn name(&mut self) -> Parsed<String> {
        let name = self.rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let (name, rest) = name.ok_or_else(|| self.expected("a name between double quotes"))?;
        self.rest = rest.trim_start();
        Ok(name.to_owned())
    }

    fn number(&mut self, wanted: &str) -> Parsed<usize> {
        let word = self.word();
        let is_whole = !self.rest[word.len()..].starts_with('.');
        let number = word.parse().ok().filter(|_| is_whole).ok_or_else(|| self.expected(wanted))?;
        self.eat(word);
        Ok(number)
    }

    /// A properties file may name a property, as in `"win": Pmax=? [...]`.
    fn skip_title(&mut self) {
        let before = self.rest;
        if self.name().is_err() || !self.eat(":") {
            self.rest = before;
        }
    }

    fn property(&mut self) -> Parsed<Property> {
        let coalition = if self.eat("<<") { Some(self.coalition()?) } else { None };
        let structure = match self.word() {
            "P" | "Pmax" | "Pmin" => self.require("P").map(|()| None),
            "R" | "Rmax" | "Rmin" => self.require("R").and_then(|()| self.structure()).map(Some),
            "S" | "LRA" | "Smax" | "Smin" => Err(self.unsupported("a long-run probability (S)", ASK)),
            "multi" => Err(self.unsupported("a multi-objective property (multi)", "ask for one objective")),
            "filter" => Err(self.unsupported("a filter", "leave it out: a result has the value of every state")),
            "max" | "min" => Err(self.unsupported("a sum of the players' objectives", "ask for one coalition's")),
            "A" | "E" => Err(self.unsupported("a path quantifier (A or E)", ASK)),
            "Pmaxmin" | "Pminmax" | "Pmaxmax" | "Pminmin" | "Rmaxmin" | "Rminmax" | "Rmaxmax" | "Rminmin" => {
                Err(self.unsupported("a property of an interval model", ASK))
            }
            _ => Err(self.expected("P or R, as in Pmax=?[F \"goal\"]")),
        }?;
        let objective = match () {
            _ if self.eat_word("max") => Some(Objective::Maximize),
            _ if self.eat_word("min") => Some(Objective::Minimize),
            _ => None,
        };
        if self.rest.starts_with(['<', '>']) {
            return Err(
                self.unsupported("a threshold", "ask for the value with max=? or min=?, and compare its bounds")
            );
        }
        self.require("=")?;
        self.require("?")?;
        self.require("[")?;
        let question = match structure {
            Some(structure) => self.reward(structure)?,
            None => self.chance()?,
        };
        match self.word() {
            "U" | "W" | "R" => Err(self.unsupported("a nested temporal operator (LTL)", ONE_OPERATOR)),
            _ if self.rest.starts_with("||") => Err(self.unsupported("a conditional probability (||)", ASK)),
            _ => self.require("]").map(|()| Property { coalition, objective, question }),
        }
    }

    fn coalition(&mut self) -> Parsed<Coalition> {
        if self.eat("*") {
            return self.require(">>").map(|()| Coalition::Everyone);
        }
        let mut players = Vec::new();
        while !self.eat(">>") {
            if self.rest.starts_with(':') {
                return Err(self.unsupported("an equilibrium between coalitions (:)", "ask for one coalition's value"));
            }
            if !players.is_empty() && !self.eat(",") {
                return Err(self.expected(", or >>"));
            }
            players.push(self.number("a player's number from 1, since an export has no names of players")?);
        }
        Ok(Coalition::Of(players))
    }

    fn structure(&mut self) -> Parsed<Structure> {
        if !self.eat("{") {
            return Ok(Structure::Only);
        }
        let structure = match self.rest.starts_with('"') {
            true => Structure::Named(self.name()?),
            false => Structure::Numbered(self.number("a reward's name between double quotes, or its number")?),
        };
        self.require("}")?;
        if self.rest.starts_with('/') {
            return Err(self.unsupported("a ratio of rewards", ASK));
        }
        Ok(structure)
    }

    fn chance(&mut self) -> Parsed<Question> {
        if self.eat_word("G") {
            let steps = self.steps()?;
            return Ok(Question::Always { safe: self.condition()?, steps });
        }
        if self.word() == "X" {
            return Err(self.unsupported("the next-step operator (X)", ONE_OPERATOR));
        }
        let path = if self.eat_word("F") { None } else { Some(self.condition()?) };
        match self.word() {
            _ if path.is_none() || self.eat_word("U") => {}
            "W" => return Err(self.unsupported("weak until (W)", ONE_OPERATOR)),
            "R" => return Err(self.unsupported("release (R)", ONE_OPERATOR)),
            _ => return Err(self.expected("U, or F or G before the label")),
        }
        let steps = self.steps()?;
        Ok(Question::Until { path: path.unwrap_or(Condition::Constant(true)), goal: self.condition()?, steps })
    }

    fn reward(&mut self, structure: Structure) -> Parsed<Question> {
        const OPERATORS: &str = "a reward takes F, Fc, C or C<=STEPS";
        let is_miss_infinite = self.word() == "F";
        let (goal, steps) = match self.word() {
            "C" => (Condition::Constant(false), self.require("C").and_then(|()| self.steps())?),
            word @ ("F" | "Fc") => {
                self.eat(word);
                if self.rest.starts_with(['<', '>', '=', '[']) {
                    return Err(self.unsupported("a bound on the steps to a reward's target", OPERATORS));
                }
                (self.condition()?, None)
            }
            "F0" => return Err(self.unsupported("a reward that is 0 on a miss (F0)", OPERATORS)),
            "I" => return Err(self.unsupported("an instantaneous reward (I)", OPERATORS)),
            "S" | "LRA" => return Err(self.unsupported("a long-run average reward (S)", OPERATORS)),
            "Cdiscount" => return Err(self.unsupported("Cdiscount", "ask for C, and give `discount=NUMBER`")),
            _ => return Err(self.expected("F, Fc or C")),
        };
        Ok(Question::Reward { structure, goal, is_miss_infinite, steps })
    }

    fn steps(&mut self) -> Parsed<Option<u32>> {
        const UPPER_BOUND: &str = "only <=STEPS is";
        match self.rest.chars().next() {
            Some('>' | '=' | '[') => return Err(self.unsupported("a lower bound on the steps", UPPER_BOUND)),
            Some('{' | '^') => return Err(self.unsupported("a bound on a reward", UPPER_BOUND)),
            _ if !self.eat("<") => return Ok(None),
            _ => {}
        }
        let is_strict = !self.eat("=");
        let place = self.place();
        let steps = self.number("a whole number of steps")?.checked_sub(is_strict.into());
        // Reaching a target takes one step more, in which it pays.
        match steps.filter(|&steps| steps < LONGEST_HORIZON as usize) {
            Some(steps) => Ok(Some(steps as u32)),
            None => Err(Faults::one(place, format!("the bound must allow from 0 to {} steps", LONGEST_HORIZON - 1))),
        }
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let mut alternatives = Vec::new();
        loop {
            let mut parts = vec![self.operand()?];
            while self.eat("&") {
                parts.push(self.operand()?);
            }
            alternatives.push(Condition::All(parts));
            if self.rest.starts_with("=>") || self.rest.starts_with("<=>") {
                return Err(self.unsupported("an implication", "combine labels by !, & and |"));
            }
            if self.rest.starts_with("||") || !self.eat("|") {
                return Ok(Condition::Any(alternatives));
            }
        }
    }

    fn operand(&mut self) -> Parsed<Condition> {
        if self.depth == DEEPEST_NESTING {
            return Err(self.fault("the condition is nested too deeply"));
        }
        self.depth += 1;
        let place = self.place();
        let operand = match self.word() {
            _ if self.eat("!") => Condition::Not(Box::new(self.operand()?)),
            _ if self.eat("(") => {
                let inner = self.condition()?;
                if matches!(self.word(), "U" | "W" | "R") {
                    return Err(self.unsupported("a nested temporal operator (LTL)", ONE_OPERATOR));
                }
                self.require(")").map(|()| inner)?
            }
            _ if self.rest.starts_with('"') => Condition::Label(self.name()?, place),
            word @ ("true" | "false") => self.require(word).map(|()| Condition::Constant(word == "true"))?,
            "F" | "G" | "X" => return Err(self.unsupported("a nested temporal operator (LTL)", ONE_OPERATOR)),
            word if self.rest.starts_with("<<") || ["P", "Pmax", "Pmin", "R", "Rmax", "Rmin", "S"].contains(&word) => {
                return Err(self.unsupported("a nested property", "combine labels by !, & and |"));
            }
            "" => return Err(self.expected("a label between double quotes")),
            word => {
                let advice = format!(
                    "give it a label in the model. If {word} is a label, keep its double quotes from the shell with \
                     single ones round the property"
                );
                return Err(self.unsupported("an expression over variables", &advice));
            }
        };
        self.depth -= 1;
        Ok(operand)
    }
}

const ASK: &str = "ask for a chance (P) or an expected reward (R)";
const ONE_OPERATOR: &str = "a chance takes one of F, U and G";
