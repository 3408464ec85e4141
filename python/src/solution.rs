//! A solution: its numbers, its files and its explanation. Each method's `game` must be the one that was solved.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use saddlepoint_core::explain::{Explanation, Window};
use saddlepoint_core::files::{read_solution, write_solution};
use saddlepoint_core::json::{Named, SolutionView};
use saddlepoint_core::parameters::word_of;
use saddlepoint_core::{Player, stored};

use crate::convert::{error, json, packed, unpacked, word};
use crate::game::Game;
use crate::run::run;

#[pyclass(frozen, module = "saddlepoint._native")]
pub struct Solution(pub saddlepoint_core::Solution);

#[pymethods]
impl Solution {
    #[staticmethod]
    fn unpack(pack: &[u8], game: &Game) -> PyResult<Self> {
        unpacked(pack, |pack| stored::unpack_solution(pack, &game.0)).map(Self)
    }

    fn pack(&self) -> PyResult<Vec<u8>> {
        packed(stored::pack_solution(&self.0))
    }

    #[staticmethod]
    fn from_npz(py: Python, bytes: &[u8], game: &Game) -> PyResult<Self> {
        run(py, |_| read_solution(bytes.to_vec().into(), &game.0)).map(Self)
    }

    fn write(&self, py: Python, game: &Game, format: &str) -> PyResult<Vec<u8>> {
        let format = word("format", format)?;
        let mut bytes = Vec::new();
        run(py, |_| Ok(write_solution(SolutionView::new(&game.0, &self.0, true), format, &mut bytes)))??;
        Ok(bytes)
    }

    fn at_step(&self, game: &Game, step: u32) -> PyResult<Self> {
        self.0.at_step(&game.0, step).map(Self).map_err(error)
    }

    /// Converged, termination, value, its bounds, gap, iterations and seconds.
    fn verdict(&self) -> (bool, String, f64, (f64, f64), f64, u64, f64) {
        let Self(solution) = self;
        (
            solution.converged(),
            word_of(solution.termination()),
            solution.value(),
            solution.value_bounds().into(),
            solution.gap(),
            solution.iterations(),
            solution.elapsed_seconds(),
        )
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn phases(&self) -> PyResult<String> {
        json(&self.0.phases())
    }

    /// Values, lower bounds and upper bounds.
    fn by_state<'py>(&self, py: Python<'py>) -> [Bound<'py, PyArray1<f64>>; 3] {
        [self.0.values(), self.0.lower(), self.0.upper()].map(|numbers| PyArray1::from_slice(py, numbers))
    }

    fn policy<'py>(&self, py: Python<'py>, player: &str) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_slice(py, self.0.policy(word::<Player>("player", player)?)))
    }

    fn visits<'py>(&self, py: Python<'py>, game: &Game) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let visits = run(py, |stop| Ok(Explanation::new(&game.0, &self.0, stop)?.visits().to_vec()))?;
        Ok(PyArray1::from_vec(py, visits))
    }

    fn explain(
        &self,
        py: Python,
        game: &Game,
        state: usize,
        step: u32,
        visits: PyReadonlyArray1<f64>,
    ) -> PyResult<String> {
        let visits = visits.as_array().to_vec();
        let view = run(py, |stop| {
            Explanation::with_visits(&game.0, &self.0, visits, stop)?.state(state, step, Window::default())
        })?;
        json(&view.named(&game.0))
    }

    fn sensitivity(&self, py: Python, game: &Game, count: usize) -> PyResult<String> {
        let rates = run(py, |stop| Explanation::new(&game.0, &self.0, stop)?.sensitivity(count))?;
        json(&rates.iter().map(|rate| rate.named(&game.0)).collect::<Vec<_>>())
    }
}
