//! A solve's settings, from a JSON object or from names and texts (a query, or flags), through one parser.

use std::sync::Arc;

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
    /// The runs of a comparison share these.
    opponent: Option<Arc<Document>>,
    initial: Option<Arc<Document>>,
    initial_job: Option<Document>,
}

impl ParsedSettings {
    /// Reads a JSON object.
    pub fn from_json(node: Node, faults: &mut Faults) -> Self {
        Self::from_json_for(node, None, faults)
    }

    /// The same for `compared`, if there are any: methods that share the settings, and each take those that it uses.
    pub(crate) fn from_json_for(node: Node, compared: Option<&[Method]>, faults: &mut Faults) -> Self {
        let names: Vec<&str> = SETTINGS.iter().map(|setting| setting.name).collect();
        let fields = node.fields(&names, faults);
        let given = SETTINGS.iter().filter_map(|setting| Some((setting, fields.as_ref()?.get(setting.name)?)));
        let path = node.to_string();
        let prefix = if path.is_empty() || path == WHOLE { String::new() } else { path + "." };
        Self { prefix, ..Self::read(&given.collect::<Vec<_>>(), compared, faults) }
    }

    /// Reads names and texts. `opponent` and `initial` may be JSON objects; any other text is a number or a word.
    pub fn from_pairs<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>, faults: &mut Faults) -> Self {
        Self::from_pairs_for(pairs, None, faults)
    }

    pub(crate) fn from_pairs_for<'a>(
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
        compared: Option<&[Method]>,
        faults: &mut Faults,
    ) -> Self {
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
            let is_word = text.trim().chars().all(char::is_alphabetic);
            let json = if setting.is_scalar() || is_word { scalar_as_json(text.trim()) } else { text.to_owned() };
            match Document::parse(json, name) {
                Ok(document) => documents.push((setting, document)),
                Err(syntax) => faults.absorb(syntax),
            }
        }
        let given: Vec<_> = documents.iter().map(|(setting, document)| (*setting, document.root())).collect();
        let parsed = Self::read(&given, compared, faults);
        if let Some(job) = parsed.initial_job() {
            faults.add(job, "only a server has jobs: give row_policy, column_policy and critic");
        }
        parsed
    }

    fn read(given: &[(&'static Parameter, Node)], compared: Option<&[Method]>, faults: &mut Faults) -> Self {
        let find = |name: &str| given.iter().find(|(setting, _)| setting.name == name).map(|(_, node)| *node);
        let method = match (find("method"), compared) {
            (Some(node), Some(_)) => {
                faults.add(node, "a comparison has several methods: list them in methods");
                None
            }
            (Some(node), None) => node.word(faults),
            (None, _) => Some(Method::default()),
        };
        let random_initial = match find("initial") {
            Some(node) => node.as_text().is_some_and(|word| word == "random"),
            None => compared.is_some(),
        };
        let defaults = Settings { random_initial, ..Settings::for_method(method.unwrap_or_default()) };
        let methods = compared.unwrap_or(method.as_slice());
        let has_one_step = find("opponent").is_some()
            && methods.contains(&Method::IndependentPg)
            && !methods.contains(&Method::WolfPhc);
        let refusal = |setting: &Parameter| match compared {
            _ if setting.name == "step_ratio" && has_one_step => {
                Some("against a fixed opponent, independent_pg has only one step: leave step_ratio out".to_owned())
            }
            _ if setting.name == "seed" && random_initial => None,
            Some(methods) => (!methods.iter().any(|&method| setting.is_used_by(method)))
                .then(|| format!("none of the methods uses {}: leave it out, or add a method", setting.name)),
            None => setting.refusal_for(method?),
        };
        let mut parsed = Self::default();
        let mut scalars = Map::new();
        for &(setting, node) in given.iter().filter(|(setting, _)| setting.name != "method") {
            parsed.given.push(setting.name);
            match (refusal(setting), setting.name) {
                (Some(refusal), _) => faults.add(node, refusal),
                (None, "opponent") => parsed.opponent = Some(Document::copy_of(node).into()),
                (None, "initial") => parsed.keep_initial(node, faults),
                (None, name) => scalars.extend(read_value(setting, node, faults).map(|value| (name.into(), value))),
            }
        }
        parsed.scalars = overlaid(&defaults, scalars);
        parsed
    }

    /// These shared settings as one of the compared methods takes them.
    pub(crate) fn for_method(&self, method: Method) -> Self {
        let defaults = Settings { random_initial: self.scalars.random_initial, ..Settings::for_method(method) };
        let mut own = self.clone();
        own.given.retain(|name| Parameter::setting(name).is_some_and(|setting| defaults.uses(setting)));
        let scalars = own.given.iter().map(|&name| (name.to_owned(), self.scalars.value(name)));
        own.scalars = overlaid(&defaults, scalars.filter(|(_, value)| !value.is_null()).collect());
        own
    }

    /// Where a fault of the setting of this name lies.
    pub(crate) fn place_of(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    fn keep_initial(&mut self, node: Node, faults: &mut Faults) {
        match node.as_text().as_deref() {
            Some("uniform" | "random") => return,
            Some(_) => return node.expected("\"uniform\", \"random\" or an object", faults),
            None => {}
        }
        let Some(fields) = node.fields(&INITIAL_FIELDS, faults) else { return };
        let has_arrays = INITIAL_FIELDS[1..].iter().any(|name| fields.get(name).is_some());
        match fields.get("job_id") {
            Some(_) if has_arrays => faults.add(node, "give either job_id, or policies and a critic, not both"),
            Some(id) => self.initial_job = Some(Document::copy_of(id)),
            None => self.initial = has_arrays.then(|| Document::copy_of(node).into()),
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
        let is_complete = self.scalars.refusal_for(game.criterion(), false).is_none()
            && self.opponent.is_none()
            && self.initial.is_none();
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
        if let Some((setting, refusal)) = settings.refusal_for(game.criterion(), game.can_always_end()) {
            faults.add(self.place_of(setting), refusal);
        }
        if let Some(initial) = &self.initial {
            settings.initial = read_initial(initial.root(), reader, &mut faults, warnings).unwrap_or_default();
        }
        faults.or(settings)
    }
}

/// `defaults` with these scalars, which are within their domains.
fn overlaid(defaults: &Settings, scalars: Map<String, Value>) -> Settings {
    let mut all = serde_json::json!(defaults);
    scalars.into_iter().for_each(|(name, value)| all[name] = value);
    serde_json::from_value(all).expect("each setting's domain fits its type")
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
