//! A solve's settings, from a JSON object or from names and texts (a query, or flags), through one parser.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Map, Value};

use super::json::{Document, Node};
use super::policy::{PolicyReader, read_values};
use super::{Side, WHOLE};
use crate::game::{Faults, Game, Player, suggest};
use crate::solver::{Domain, Initial, Method, Parameter, SETTINGS, Settings};
use crate::summary::GameSummary;

const INITIAL_FIELDS: [&str; 4] = ["job_id", "row_policy", "column_policy", "critic"];

/// Settings that are checked as far as they can be without the game.
#[derive(Clone, Debug, Default)]
pub struct ParsedSettings {
    /// All but the opponent and the starting point.
    pub scalars: Settings,
    given: Vec<&'static str>,
    /// What a setting's name follows in the place of a fault.
    prefix: String,
    opponent: Option<Document>,
    initial: Option<Document>,
    initial_job: Option<Document>,
}

impl ParsedSettings {
    /// Reads a JSON object.
    pub fn from_json(node: Node, faults: &mut Faults) -> Self {
        let names: Vec<&str> = SETTINGS.iter().map(|setting| setting.name).collect();
        let fields = node.fields(&names, faults);
        let given = SETTINGS.iter().filter_map(|setting| Some((setting, fields.as_ref()?.get(setting.name)?)));
        let path = node.to_string();
        let prefix = if path.is_empty() || path == WHOLE { String::new() } else { path + "." };
        Self { prefix, ..Self::read(&given.collect::<Vec<_>>(), faults) }
    }

    /// Reads names and texts. `opponent` and `initial` are JSON; any other text is a number or a word.
    pub fn from_pairs<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>, faults: &mut Faults) -> Self {
        let mut documents: Vec<(&Parameter, Document)> = Vec::new();
        for (name, text) in pairs {
            let Some(setting) = Parameter::setting(name) else {
                let hint = suggest(name, SETTINGS.iter().map(|setting| setting.name));
                faults.add(name, format!("unknown setting{hint}"));
                continue;
            };
            if documents.iter().any(|(earlier, _)| earlier.name == name) {
                faults.add(name, "this setting is given twice");
                continue;
            }
            let json = if setting.is_scalar() { scalar_as_json(text.trim()) } else { text.to_owned() };
            match Document::parse(json, name) {
                Ok(document) => documents.push((setting, document)),
                Err(syntax) => faults.absorb(syntax),
            }
        }
        let given: Vec<_> = documents.iter().map(|(setting, document)| (*setting, document.root())).collect();
        let parsed = Self::read(&given, faults);
        if let Some(job) = parsed.initial_job() {
            faults.add(job, "only a server has jobs: give row_policy, column_policy and critic");
        }
        parsed
    }

    fn read(given: &[(&'static Parameter, Node)], faults: &mut Faults) -> Self {
        let named = given.iter().find(|(setting, _)| setting.name == "method");
        let method = named.map_or(Some(Method::default()), |(_, node)| node.word(faults));
        let mut parsed = Self::default();
        let mut scalars = Map::new();
        for &(setting, node) in given.iter().filter(|(setting, _)| setting.name != "method") {
            parsed.given.push(setting.name);
            match (method.and_then(|method| setting.refusal_for(method)), setting.name) {
                (Some(refusal), _) => faults.add(node, refusal),
                (None, "opponent") => parsed.opponent = Some(Document::copy_of(node)),
                (None, "initial") => parsed.keep_initial(node, faults),
                (None, name) => scalars.extend(read_value(setting, node, faults).map(|value| (name.into(), value))),
            }
        }
        let scalars = serde_json::from_value(scalars.into()).expect("each setting's domain fits its type");
        parsed.scalars = Settings { method: method.unwrap_or_default(), ..scalars };
        parsed
    }

    fn keep_initial(&mut self, node: Node, faults: &mut Faults) {
        let Some(fields) = node.fields(&INITIAL_FIELDS, faults) else { return };
        let has_arrays = INITIAL_FIELDS[1..].iter().any(|name| fields.get(name).is_some());
        match fields.get("job_id") {
            Some(_) if has_arrays => faults.add(node, "give either job_id, or policies and a critic, not both"),
            Some(id) => self.initial_job = Some(Document::copy_of(id)),
            None => self.initial = has_arrays.then(|| Document::copy_of(node)),
        }
    }

    /// Whether the setting of this name was given, rather than left at its default.
    pub fn is_given(&self, name: &str) -> bool {
        self.given.contains(&name)
    }

    /// `initial.job_id`, which names a result that the caller must put in [`Settings::initial`].
    pub fn initial_job(&self) -> Option<Node<'_>> {
        self.initial_job.as_ref().map(Document::root)
    }

    /// The settings with every default filled in. `None` if they hold policies or do not suit the game, for which
    /// [`for_game`](Self::for_game) has the answer.
    pub fn for_summary(&self, game: &GameSummary) -> Option<Settings> {
        let is_complete =
            self.scalars.refusal_for(game.criterion()).is_none() && self.opponent.is_none() && self.initial.is_none();
        is_complete.then(|| self.scalars.clone().resolved(game.payoff_scale))
    }

    /// The settings with every default filled in. `warnings` gains what was adjusted in their policies.
    ///
    /// # Errors
    ///
    /// The method, a policy or a critic does not fit the game.
    pub fn for_game(&self, game: &Game, warnings: &mut Vec<String>) -> Result<Settings, Faults> {
        self.with_policies(PolicyReader::without_jobs(game), warnings)
    }

    /// The same where a policy may be a job's.
    ///
    /// # Errors
    ///
    /// As for [`for_game`](Self::for_game).
    pub fn with_policies(&self, reader: PolicyReader, warnings: &mut Vec<String>) -> Result<Settings, Faults> {
        let game = reader.game();
        let mut settings = self.scalars.clone().resolved(game.payoff_scale());
        let mut faults = Faults::default();
        if let Some(opponent) = &self.opponent {
            settings.opponent = reader.opponent(opponent.root(), &mut faults, warnings);
        }
        if let Some((setting, refusal)) = settings.refusal_for(game.criterion()) {
            faults.add(format_args!("{}{setting}", self.prefix), refusal);
        }
        if let Some(initial) = &self.initial {
            settings.initial = read_initial(initial.root(), reader, &mut faults, warnings).unwrap_or_default();
        }
        faults.or(settings)
    }
}

/// Reads one value by the rules of the setting called `name`. `None` without a fault if `T` is not that setting's type.
pub fn read_setting<T: DeserializeOwned>(name: &str, node: Node, faults: &mut Faults) -> Option<T> {
    serde_json::from_value(read_value(Parameter::setting(name)?, node, faults)?).ok()
}

fn read_value(setting: &Parameter, node: Node, faults: &mut Faults) -> Option<Value> {
    let value = match setting.domain {
        Domain::Boolean => node.raw().parse::<bool>().ok().map(Value::from),
        Domain::Integer { .. } => node.as_integer().map(Value::from),
        // Adding zero turns -0 into 0.
        _ => node.as_text().map(Value::from).or_else(|| node.as_number().map(|number| Value::from(number + 0.0))),
    };
    node.or_expected(value.filter(|value| setting.domain.contains(value)), &setting.domain.to_string(), faults)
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

fn read_initial(node: Node, reader: PolicyReader, faults: &mut Faults, warnings: &mut Vec<String>) -> Option<Initial> {
    let fields = node.fields(&INITIAL_FIELDS, faults)?;
    let mut policy = |name, player| reader.start(fields.get(name)?, player, faults, warnings);
    Some(Initial {
        row_policy: policy("row_policy", Player::Row),
        column_policy: policy("column_policy", Player::Column),
        critic: fields
            .get("critic")
            .and_then(|critic| read_values(critic, Side::of(reader.game(), Player::Row), faults)),
    })
}
