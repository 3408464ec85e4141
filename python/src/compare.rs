//! The plan and the curves of a comparison.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use saddlepoint_core::compare::{Comparison, Trace, curves};
use saddlepoint_core::parameters::SETTINGS;
use saddlepoint_core::{Faults, GameSummary, Metric, Settings};
use serde_json::Value;

use crate::convert::{Pairs, error, json, word};
use crate::game::Game;

/// A JSON list with the scalar settings of each run. An `opponent` or an `initial` among `shared` only says that there
/// is one.
#[pyfunction]
pub fn plan_comparison(
    game: &Game,
    methods: Option<Vec<String>>,
    seeds: Option<u64>,
    shared: Pairs,
) -> PyResult<String> {
    let methods = methods.map(|names| names.iter().map(|name| word("methods", name)).collect()).transpose()?;
    let mut faults = Faults::default();
    let pairs = shared.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    let comparison = Comparison::from_pairs(methods, seeds, pairs, &mut faults);
    let runs = faults.or(comparison).map_err(error)?.runs(&GameSummary::of(&game.0));
    json(&runs.iter().map(|run| keywords(&run.scalars)).collect::<Vec<_>>())
}

/// The method, the seed, and the other settings that differ from the method's defaults.
fn keywords(settings: &Settings) -> Value {
    let defaults = Settings::for_method(settings.method);
    let used = SETTINGS.iter().filter(|setting| setting.is_scalar() && settings.uses(setting));
    let names = used.map(|setting| setting.name);
    let telling =
        names.filter(|name| ["method", "seed"].contains(name) || settings.value(name) != defaults.value(name));
    let mut keywords: Value = telling.map(|name| (name, settings.value(name))).collect();
    if settings.random_initial {
        keywords["initial"] = "random".into();
    }
    keywords
}

/// The points of one curve as JSON, from each run's metrics as JSON.
#[pyfunction]
pub fn band(runs: Vec<String>, axis: &str) -> PyResult<String> {
    let axis = word("x", axis)?;
    let mut traces = Vec::new();
    for (seed, metrics) in runs.into_iter().enumerate() {
        let metrics: Vec<Metric> =
            serde_json::from_str(&metrics).map_err(|error| PyValueError::new_err(error.to_string()))?;
        // Traces share a curve only if their seeds differ.
        let mut trace = Trace::new(&serde_json::json!({"seed": seed}), axis);
        metrics.iter().for_each(|metric| trace.push(metric));
        traces.push(trace);
    }
    json(&curves(&traces).pop().map(|curve| curve.points).unwrap_or_default())
}
