//! A solve's settings, from a JSON object or from names and texts (a query, or flags), through one parser.

mod echo;

use serde::de::IgnoredAny;
use uuid::Uuid;

pub(crate) use echo::{NumberOrWord, SettingsEcho};

use super::json::{Document, Node};
use super::policy::{read_opponent, read_policy, read_values};
use super::{Side, word_of};
use crate::game::{Faults, Game, Player, suggest};
use crate::solver::{CriticRate, Initial, Method, Settings, StepSize};

const SETTINGS: [&str; 16] = [
    "method",
    "tolerance",
    "relative_tolerance",
    "max_iterations",
    "time_limit_seconds",
    "polish",
    "step_size",
    "critic_rate",
    "snapshot_every",
    "metrics_every",
    "trajectory_length",
    "exploration",
    "unvisited",
    "seed",
    "opponent",
    "initial",
];
/// The settings that fit in a query.
pub(crate) const SCALAR_SETTINGS: &[&str] = SETTINGS.split_at(SETTINGS.len() - 2).0;
const INITIAL_FIELDS: [&str; 4] = ["job_id", "row_policy", "column_policy", "critic"];
/// A larger step times the largest payoff could overflow.
const LARGEST_STEP: f64 = 1e150;

/// The most that one job may ask for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ceilings {
    pub iterations: u64,
    pub seconds: f64,
    pub trajectory_length: u64,
}

impl Ceilings {
    pub const NONE: Self = Self { iterations: u64::MAX, seconds: f64::MAX, trajectory_length: u64::MAX };
}

impl Default for Ceilings {
    fn default() -> Self {
        Self { iterations: 10_000_000_000, seconds: 7.0 * 86_400.0, trajectory_length: 100_000_000 }
    }
}

/// Settings that are checked as far as they can be without the game.
#[derive(Clone, Debug)]
pub(crate) struct Choices {
    settings: Settings,
    tolerance: Option<f64>,
    opponent: Option<Document>,
    initial: Option<Document>,
    initial_job: Option<Uuid>,
}

impl Choices {
    pub fn from_json(node: Option<Node>, ceilings: &Ceilings, faults: &mut Faults) -> Self {
        let fields = node.as_ref().and_then(|node| node.fields(&SETTINGS, faults));
        let given = SETTINGS.iter().filter_map(|&name| Some((name, fields.as_ref()?.get(name)?)));
        Self::read(&given.collect::<Vec<_>>(), ceilings, faults)
    }

    /// `opponent` and `initial` are JSON; any other text is a number or a word.
    pub fn from_pairs<'a>(
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
        ceilings: &Ceilings,
        faults: &mut Faults,
    ) -> Self {
        let mut documents: Vec<(&str, Document)> = Vec::new();
        for (name, text) in pairs {
            if !SETTINGS.contains(&name) {
                faults.add(name, format!("unknown setting{}", suggest(name, SETTINGS)));
            } else if documents.iter().any(|&(earlier, _)| earlier == name) {
                faults.add(name, "this setting is given twice");
            } else {
                let json = if SCALAR_SETTINGS.contains(&name) { scalar_as_json(text.trim()) } else { text.to_owned() };
                match Document::parse(json, name) {
                    Ok(document) => documents.push((name, document)),
                    Err(syntax) => faults.absorb(syntax),
                }
            }
        }
        let given: Vec<_> = documents.iter().map(|(name, document)| (*name, document.root())).collect();
        Self::read(&given, ceilings, faults)
    }

    fn read(given: &[(&str, Node)], ceilings: &Ceilings, faults: &mut Faults) -> Self {
        let named = given.iter().find(|(name, _)| *name == "method");
        let method = named.map_or(Some(Method::default()), |(_, node)| node.word(faults));
        let mut settings = Settings::defaults(method.unwrap_or_default(), 1.0);
        settings.max_iterations = settings.max_iterations.min(ceilings.iterations);
        settings.time_limit_seconds = settings.time_limit_seconds.min(ceilings.seconds);
        settings.trajectory_length = settings.trajectory_length.min(ceilings.trajectory_length);
        let mut choices = Self { settings, tolerance: None, opponent: None, initial: None, initial_job: None };
        for &(name, node) in given {
            match method.filter(|method| !method.uses(name)) {
                Some(method) => {
                    let method = word_of(method);
                    faults.add(
                        node,
                        format!("the method {method} does not use {name}: leave it out, or change the method"),
                    );
                }
                None => _ = choices.set(name, node, ceilings, faults),
            }
        }
        let is_given = |wanted: &str| given.iter().any(|&(name, _)| name == wanted);
        if is_given("tolerance") && !is_given("relative_tolerance") {
            choices.settings.relative_tolerance = None;
        }
        choices
    }

    fn set(&mut self, name: &str, node: Node, ceilings: &Ceilings, faults: &mut Faults) -> Option<()> {
        let settings = &mut self.settings;
        match name {
            "tolerance" => {
                self.tolerance = Some(number_where(node, |gap| gap >= 0.0, "a number from 0", faults)? + 0.0)
            }
            "relative_tolerance" => {
                settings.relative_tolerance = Some(number_where(node, |share| share > 0.0, "a number above 0", faults)?)
            }
            "max_iterations" => {
                let count = read_count(node, faults)?;
                settings.max_iterations = at_most(count, ceilings.iterations, "--max-job-iterations", node, faults)?;
            }
            "time_limit_seconds" => {
                let seconds = number_where(node, |seconds| seconds > 0.0, "a number of seconds above 0", faults)?;
                settings.time_limit_seconds = at_most(seconds, ceilings.seconds, "--max-job-seconds", node, faults)?;
            }
            "trajectory_length" => {
                let (length, flag) = (read_count(node, faults)?, "--max-trajectory-length");
                settings.trajectory_length = at_most(length, ceilings.trajectory_length, flag, node, faults)?;
            }
            "polish" => settings.polish = node.boolean(faults)?,
            "step_size" => settings.step_size = read_step_size(node, faults)?,
            "critic_rate" => settings.critic_rate = read_critic_rate(node, faults)?,
            "snapshot_every" => settings.snapshot_every = Some(read_count(node, faults)?),
            "metrics_every" => settings.metrics_every = Some(read_count(node, faults)?),
            "exploration" => settings.exploration = read_exploration(node, faults)?,
            "unvisited" => settings.unvisited = node.word(faults)?,
            "seed" => settings.seed = node.integer(faults)?,
            "opponent" => self.opponent = Some(Document::copy_of(node)),
            "initial" => self.set_initial(node, faults)?,
            _ => {}
        }
        Some(())
    }

    fn set_initial(&mut self, node: Node, faults: &mut Faults) -> Option<()> {
        let fields = node.fields(&INITIAL_FIELDS, faults)?;
        let has_arrays = INITIAL_FIELDS[1..].iter().any(|name| fields.get(name).is_some());
        match fields.get("job_id") {
            Some(_) if has_arrays => faults.add(node, "give either job_id, or policies and a critic, not both"),
            Some(id) => self.initial_job = id.uuid(faults),
            None => self.initial = has_arrays.then(|| Document::copy_of(node)),
        }
        Some(())
    }

    /// The job whose result the caller must put in [`Settings::initial`].
    pub fn initial_job(&self) -> Option<Uuid> {
        self.initial_job
    }

    /// The settings for a game with this payoff scale, unless they hold policies, which need the game itself.
    pub fn without_game(&self, payoff_scale: f64) -> Option<Settings> {
        (self.opponent.is_none() && self.initial.is_none()).then(|| self.scalars(payoff_scale))
    }

    pub fn for_game(&self, game: &Game, warnings: &mut Vec<String>) -> Result<Settings, Faults> {
        let (mut settings, mut faults) = (self.scalars(game.payoff_scale()), Faults::default());
        if let Some(opponent) = &self.opponent {
            settings.opponent = read_opponent(opponent.root(), game, &mut faults, warnings);
        }
        if let Some(initial) = &self.initial {
            settings.initial = read_initial(initial.root(), game, &mut faults, warnings).unwrap_or_default();
        }
        faults.or(settings)
    }

    fn scalars(&self, payoff_scale: f64) -> Settings {
        let default = Settings::defaults(self.settings.method, payoff_scale).tolerance;
        Settings { tolerance: self.tolerance.unwrap_or(default), ..self.settings.clone() }
    }
}

/// Lets a query or a flag spell numbers and truth values as people and other languages do.
fn scalar_as_json(text: &str) -> String {
    let is_json_number =
        text.starts_with(|first: char| first.is_ascii_digit()) && serde_json::from_str::<IgnoredAny>(text).is_ok();
    match text.parse::<f64>() {
        _ if is_json_number => text.to_owned(),
        Ok(number) if number.is_finite() => format!("{number:?}"),
        _ if ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word)) => text.to_lowercase(),
        _ => serde_json::Value::from(text).to_string(),
    }
}

fn read_initial(node: Node, game: &Game, faults: &mut Faults, warnings: &mut Vec<String>) -> Option<Initial> {
    let fields = node.fields(&INITIAL_FIELDS, faults)?;
    let mut policy = |name, player| read_policy(fields.get(name)?, Side::of(game, player), faults, warnings);
    Some(Initial {
        row_policy: policy("row_policy", Player::Row),
        column_policy: policy("column_policy", Player::Column),
        critic: fields.get("critic").and_then(|critic| read_values(critic, Side::of(game, Player::Row), faults)),
    })
}

pub(crate) fn read_step_size(node: Node, faults: &mut Faults) -> Option<StepSize> {
    let step = match node.as_text().as_deref() {
        Some("auto") => Some(StepSize::Auto),
        Some("theory") => Some(StepSize::Theory),
        _ => node.as_number().filter(|&step| step > 0.0 && step <= LARGEST_STEP).map(StepSize::Fixed),
    };
    node.or_expected(step, "\"auto\", \"theory\" or a number above 0 (at most 1e150)", faults)
}

fn read_critic_rate(node: Node, faults: &mut Faults) -> Option<CriticRate> {
    let rate = match node.as_text().as_deref() {
        Some("auto") => Some(CriticRate::Auto),
        Some("harmonic") => Some(CriticRate::Harmonic),
        _ => node.as_number().filter(|&rate| rate > 0.0 && rate <= 1.0).map(CriticRate::Constant),
    };
    node.or_expected(rate, "\"auto\", \"harmonic\" or a number above 0 and at most 1", faults)
}

pub(crate) fn read_exploration(node: Node, faults: &mut Faults) -> Option<f64> {
    number_where(node, |share| (0.0..=1.0).contains(&share), "a number from 0 to 1", faults)
}

fn read_count(node: Node, faults: &mut Faults) -> Option<u64> {
    node.or_expected(node.as_integer().filter(|&count| count >= 1), "a whole number from 1", faults)
}

fn number_where(node: Node, valid: impl Fn(f64) -> bool, wanted: &str, faults: &mut Faults) -> Option<f64> {
    node.or_expected(node.as_number().filter(|&number| valid(number)), wanted, faults)
}

fn at_most<T: PartialOrd + std::fmt::Display>(
    value: T,
    ceiling: T,
    flag: &str,
    at: Node,
    faults: &mut Faults,
) -> Option<T> {
    if value > ceiling {
        faults.add(at, format!("this is above the limit of {ceiling} ({flag})"));
        return None;
    }
    Some(value)
}
