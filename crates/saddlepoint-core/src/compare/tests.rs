//! The plan of a comparison, and its curves.

use serde_json::{Value, json};

use super::{Axis, Comparison, Trace, curves};
use crate::{Faults, GameSummary, Method, Metric, Overrides, Settings, read_game};

fn plan(methods: &[Method], seeds: u64, pairs: &[(&str, &str)]) -> Result<Vec<Settings>, Faults> {
    let game = read_game("[[2, -1], [-1, 1]]", &Overrides::default()).unwrap();
    let mut faults = Faults::default();
    let comparison = Comparison::from_pairs(Some(methods.to_vec()), Some(seeds), pairs.iter().copied(), &mut faults);
    let runs = faults.or(comparison)?.runs(&GameSummary::of(&game));
    runs.iter().map(|run| run.for_game(&game, &mut Vec::new())).collect()
}

#[test]
fn each_method_takes_the_settings_that_it_uses() {
    let methods = [Method::Gda, Method::MinimaxQ, Method::WolfPhc];
    let runs = plan(&methods, 2, &[("step_ratio", "3"), ("seed", "7"), ("initial", "uniform")]).unwrap();
    let told = |run: &Settings| (run.method, run.seed, run.step_ratio, run.exploration, run.trajectory_length);
    let expected = [
        (Method::Gda, 0, None, 0.04, 10_000),
        (Method::MinimaxQ, 7, None, 1.0, 30),
        (Method::MinimaxQ, 8, None, 1.0, 30),
        (Method::WolfPhc, 7, Some(3.0), 0.04, 30),
        (Method::WolfPhc, 8, Some(3.0), 0.04, 30),
    ];
    assert_eq!(Vec::from_iter(runs.iter().map(told)), expected);
    assert!(plan(&methods, 2, &[]).unwrap().iter().all(|run| run.random_initial && run.max_passes == Some(100_000)));
}

#[test]
fn what_would_mislead_is_refused() {
    let refusal =
        |methods: &[Method], seeds, pairs: &[(&str, &str)]| plan(methods, seeds, pairs).unwrap_err().to_string();
    assert!(refusal(&[Method::Gda], 1, &[("exploration", "0.1")]).contains("none of the methods uses exploration"));
    assert!(refusal(&[Method::WolfPhc], 1, &[("step_ratio", "0")]).contains("from 1e-6 to 1e6"));
    assert!(refusal(&[Method::Gda, Method::Gda], 1, &[]).contains("gda is listed twice"));
    assert!(refusal(&[Method::Gda], 0, &[]).contains("from 1 to 100"));
    assert!(refusal(&[Method::Omwu], 1, &[("step_size", "theory")]).contains("OGDA's"));
    let opponent = ("opponent", r#"{"player": "row", "policy": "uniform"}"#);
    assert!(refusal(&[Method::IndependentPg], 1, &[opponent, ("step_ratio", "5")]).contains("only one step"));
    assert!(refusal(&[Method::Gda, Method::ValueIteration], 1, &[opponent]).contains("value_iteration does not use"));
}

fn trace(settings: Value, points: &[(f64, f64)]) -> Trace {
    let mut trace = Trace::new(&settings, Axis::Passes);
    for (passes, gap) in points {
        let metric = json!({
            "iteration": 1, "phase": "learning", "elapsed_seconds": 0, "value": 0, "critic_residual": 0,
            "policy_change": 0, "passes": passes, "gap": gap,
        });
        trace.push(&serde_json::from_value::<Metric>(metric).unwrap());
    }
    trace
}

#[test]
fn seeds_share_a_band_and_other_settings_do_not() {
    let gda = |seed: u64, step: f64| json!({"method": "gda", "seed": seed, "step_size": step, "tolerance": 0});
    let found = curves(&[
        trace(gda(0, 0.1), &[(1.0, 9.0), (2.0, 5.0), (4.0, 3.0), (8.0, 1.0)]),
        trace(gda(0, 0.2), &[(1.0, 7.0)]),
        trace(gda(1, 0.1), &[(2.0, 6.0), (5.0, 2.0)]),
        trace(gda(2, 0.1), &[(1.0, 8.0), (3.0, 0.0)]),
        trace(json!({"method": "omwu", "step_size": 1}), &[(1.0, 4.0)]),
        trace(json!({"method": "omwu", "step_size": 1, "seed": 1}), &[(1.0, 5.0)]),
        trace(json!({"method": "omwu", "step_size": 1, "seed": 1}), &[(1.0, 9.0)]),
        trace(json!({"method": "wolf_phc"}), &[]),
    ]);
    let names = Vec::from_iter(found.iter().map(|curve| (curve.name.as_str(), curve.runs)));
    assert_eq!(names, [("GDA, step_size 0.1", 3), ("GDA, step_size 0.2", 1), ("OMWU", 2), ("OMWU (2)", 1)]);
    assert_eq!(found[2].points[0].median, 4.5);
    let band =
        Vec::from_iter(found[0].points.iter().map(|point| [point.work, point.lowest, point.median, point.highest]));
    assert_eq!(band, [[2.0, 5.0, 6.0, 8.0], [4.0, 0.0, 3.0, 6.0], [8.0, 0.0, 1.0, 2.0]]);
}

#[test]
fn a_long_history_is_thinned_but_keeps_its_end() {
    let points = Vec::from_iter((1..=10_000).map(|passes| (f64::from(passes), 1.0 / f64::from(passes))));
    let curve = curves(&[trace(json!({}), &points)]).remove(0);
    assert!((50..110).contains(&curve.points.len()), "{}", curve.points.len());
    assert_eq!(curve.at(f64::INFINITY).unwrap().median, 1e-4);
}
