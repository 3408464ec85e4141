//! One player who learns from its own observations.

use numpy::PyArray1;
use pyo3::prelude::*;
use saddlepoint_core::json::ParsedSettings;
use saddlepoint_core::{Faults, LearnerSettings, Method, Observation, stored};

use crate::convert::{Pairs, error, json, packed, unpacked, word};
use crate::run::run;

#[pyclass(module = "saddlepoint._native")]
pub struct Learner(saddlepoint_core::Learner);

#[pymethods]
impl Learner {
    /// From a pack, as pickle does it.
    #[new]
    fn new(pack: &[u8]) -> PyResult<Self> {
        unpacked(pack, stored::unpack_learner).map(Self)
    }

    fn __getnewargs__(&self) -> PyResult<(Vec<u8>,)> {
        Ok((packed(stored::pack_learner(&self.0))?,))
    }

    /// `given` may hold the step size, the exploration and the rule for what is unvisited.
    #[staticmethod]
    fn with_actions(counts: Vec<usize>, discount: f64, objective: &str, given: Pairs) -> PyResult<Self> {
        let mut faults = Faults::default();
        let method = saddlepoint_core::parameters::word_of(Method::OgdaSampled);
        let pairs = given.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let scalars = ParsedSettings::from_pairs(pairs.chain([("method", method.as_str())]), &mut faults).scalars;
        let mut settings = LearnerSettings::new(discount);
        settings.objective = word("objective", objective)?;
        settings.step_size = scalars.step_size;
        settings.exploration = scalars.exploration;
        settings.unvisited = scalars.unvisited;
        faults.or(()).and_then(|()| saddlepoint_core::Learner::new(&counts, settings)).map(Self).map_err(error)
    }

    /// Takes (state, action, payoff, next state), and gives the coverage as JSON.
    fn learn(&mut self, py: Python, batch: Vec<(usize, usize, f64, Option<usize>)>) -> PyResult<String> {
        let observe = |(state, action, payoff, next_state)| Observation { state, action, payoff, next_state };
        let observations: Vec<Observation> = batch.into_iter().map(observe).collect();
        json(&run(py, |_| self.0.learn(&observations))?)
    }

    fn iteration(&self) -> u64 {
        self.0.iteration()
    }

    fn policy<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.0.policy())
    }

    fn behavior_policy<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_vec(py, self.0.behavior_policy())
    }

    fn critic<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.0.critic())
    }
}
