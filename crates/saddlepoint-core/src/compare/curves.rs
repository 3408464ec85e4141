//! From the metrics of many solves to a curve for each method, with a band for its seeds.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::solver::{Method, Metric, SETTINGS, Settings};

/// The least ratio between the work of two points, but for the last. It bounds the length of a trace.
const SPACING: f64 = 1.1;

/// A measure of work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Axis {
    /// The work of the updates, in passes over the game.
    #[default]
    Passes,
    /// The steps of sampled play. Other methods have no curve.
    StepsSampled,
    /// The updates.
    Iteration,
    /// The time, with that of the certificates.
    ElapsedSeconds,
}

impl Axis {
    /// Its name under a figure.
    pub fn title(self) -> &'static str {
        match self {
            Self::Passes => "Passes over the game",
            Self::StepsSampled => "Sampled steps",
            Self::Iteration => "Iterations",
            Self::ElapsedSeconds => "Seconds",
        }
    }

    fn of(self, metric: &Metric) -> Option<f64> {
        match self {
            Self::Passes => metric.passes,
            Self::StepsSampled => metric.steps_sampled.map(|steps| steps as f64),
            Self::Iteration => Some(metric.iteration as f64),
            Self::ElapsedSeconds => Some(metric.elapsed_seconds),
        }
    }
}

/// One solve's certified gaps against its work.
#[derive(Clone, Debug)]
pub struct Trace {
    axis: Axis,
    setup: Setup,
    seed: u64,
    /// Each is the work and the gap.
    points: Vec<(f64, f64)>,
}

/// All that tells solves apart, but for their seeds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Setup {
    method: Method,
    details: BTreeMap<String, String>,
}

impl Trace {
    /// An empty trace of a solve with these settings.
    pub fn of(settings: &Settings, axis: Axis) -> Self {
        let used = SETTINGS.iter().filter(|setting| setting.is_scalar() && settings.uses(setting));
        let mut shown: Value = used.map(|setting| (setting.name, settings.value(setting.name))).collect();
        shown["opponent"] = serde_json::json!(settings.opponent.as_ref().map(|opponent| opponent.player));
        shown["initial"] = settings.random_initial.then_some("random").into();
        Self::new(&shown, axis)
    }

    /// The same from a JSON object of settings, as a job shows them. Any other field, such as a game's name, also
    /// keeps traces apart.
    pub fn new(settings: &Value, axis: Axis) -> Self {
        let method = Method::deserialize(&settings["method"]).unwrap_or_default();
        let fields = settings.as_object().into_iter().flatten();
        let details = fields.filter(|(name, value)| !["method", "seed"].contains(&name.as_str()) && !value.is_null());
        let details = details.map(|(name, value)| (name.clone(), in_words(value))).collect();
        Self {
            axis,
            setup: Setup { method, details },
            seed: settings["seed"].as_u64().unwrap_or(0),
            points: Vec::new(),
        }
    }

    /// Adds the solve's next metric.
    pub fn push(&mut self, metric: &Metric) {
        let Some(work) = self.axis.of(metric).filter(|&work| work > 0.0) else { return };
        if let [.., (before, _), (last, _)] = self.points[..]
            && last < SPACING * before
        {
            self.points.pop();
        }
        self.points.push((work, metric.gap));
    }

    /// The last gap that was certified within this much work. A solve that has ended keeps its last.
    fn gap_at(&self, work: f64) -> Option<f64> {
        let taken = self.points.partition_point(|&(done, _)| done <= work);
        Some(self.points[taken.checked_sub(1)?].1)
    }
}

fn in_words(value: &Value) -> String {
    match value {
        Value::String(word) => word.clone(),
        Value::Array(items) => items.iter().map(in_words).collect::<Vec<_>>().join(" "),
        Value::Object(fields) => fields.values().map(in_words).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// The solves that differ in their seeds alone.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Curve {
    /// The method's title, with the settings in which it differs from other curves.
    pub name: String,
    /// The method.
    #[cfg_attr(feature = "openapi", schema(value_type = String))]
    pub method: Method,
    /// Whether its gaps are regrets against a fixed opponent.
    pub is_regret: bool,
    /// The number of solves.
    pub runs: usize,
    /// In the order of their work.
    pub points: Vec<Point>,
}

/// The last gaps that a curve's solves had certified after some work.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = CurvePoint))]
#[non_exhaustive]
pub struct Point {
    /// The work.
    pub work: f64,
    /// The lowest gap.
    #[serde(with = "crate::extended")]
    #[cfg_attr(feature = "openapi", schema(value_type = crate::extended::Number))]
    pub lowest: f64,
    /// The median gap.
    #[serde(with = "crate::extended")]
    #[cfg_attr(feature = "openapi", schema(value_type = crate::extended::Number))]
    pub median: f64,
    /// The highest gap.
    #[serde(with = "crate::extended")]
    #[cfg_attr(feature = "openapi", schema(value_type = crate::extended::Number))]
    pub highest: f64,
}

impl Curve {
    /// The last point within this much work, if there is one.
    pub fn at(&self, work: f64) -> Option<&Point> {
        self.points.iter().rfind(|point| point.work <= work)
    }
}

/// A curve for each group of traces that differ in their seeds alone, in the order given. Empty traces are left out.
/// A seed that comes again starts another curve: it is a repeat, or differs in a policy that its settings do not show.
pub fn curves(traces: &[Trace]) -> Vec<Curve> {
    let mut groups: IndexMap<(&Setup, usize), Vec<&Trace>> = IndexMap::new();
    let mut counts: HashMap<(&Setup, u64), usize> = HashMap::new();
    for trace in traces {
        let count = counts.entry((&trace.setup, trace.seed)).or_default();
        *count += 1;
        if !trace.points.is_empty() {
            groups.entry((&trace.setup, *count)).or_default().push(trace);
        }
    }
    let setups: Vec<&Setup> = groups.keys().map(|&(setup, _)| setup).collect();
    let telling: Vec<_> = Method::ALL.iter().map(|&method| telling_details(&setups, method)).collect();
    let curve = |((setup, count), traces): ((&Setup, usize), Vec<&Trace>)| {
        let details = setup.details.iter().filter(|(name, _)| telling[setup.method as usize].contains(name.as_str()));
        let name = details.fold(setup.method.title().to_owned(), |name, (key, value)| format!("{name}, {key} {value}"));
        let name = if count > 1 { format!("{name} ({count})") } else { name };
        let is_regret = setup.details.contains_key("opponent");
        Curve { name, method: setup.method, is_regret, runs: traces.len(), points: band(&traces) }
    };
    groups.into_iter().map(curve).collect()
}

/// The details that differ among a method's setups. Another game or opponent is told whatever the method.
fn telling_details<'a>(setups: &[&'a Setup], method: Method) -> BTreeSet<&'a str> {
    let own = || setups.iter().filter(|setup| setup.method == method);
    let names: BTreeSet<&str> = own().flat_map(|setup| setup.details.keys()).map(String::as_str).collect();
    let differs = |name: &&str| {
        let is_about_the_task = ["game", "opponent"].contains(name);
        let peers = setups.iter().filter(|setup| is_about_the_task || setup.method == method);
        peers.map(|setup| setup.details.get(*name)).collect::<BTreeSet<_>>().len() > 1
    };
    names.into_iter().filter(differs).collect()
}

/// The points lie where the longest trace has its own, once every trace has begun.
fn band(traces: &[&Trace]) -> Vec<Point> {
    let end = |trace: &Trace| trace.points.last().map_or(0.0, |&(work, _)| work);
    let longest = traces.iter().max_by(|one, other| end(one).total_cmp(&end(other)));
    let point = |&(work, _): &(f64, f64)| {
        let mut gaps: Vec<f64> = traces.iter().map(|trace| trace.gap_at(work)).collect::<Option<_>>()?;
        gaps.sort_by(f64::total_cmp);
        let median = gaps[(gaps.len() - 1) / 2].midpoint(gaps[gaps.len() / 2]);
        Some(Point { work, lowest: gaps[0], median, highest: gaps[gaps.len() - 1] })
    };
    longest.into_iter().flat_map(|trace| &trace.points).filter_map(point).collect()
}
