//! A game: reading it, its shape and names, and writing it.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use saddlepoint_core::files::{Limits, NamedArray, read_arrays, read_file, read_source, write_game};
use saddlepoint_core::parameters::{READING, suggest};
use saddlepoint_core::{Faults, GameSummary, Overrides, PayoffChange, Player, StateAction, Variant, stored};

use crate::convert::{Pairs, error, json, packed, unpacked, word};
use crate::run::run;

/// An array's name, type, shape, whether its first axis runs fastest, and its bytes.
type Array<'py> = (String, String, Vec<usize>, bool, PyReadonlyArray1<'py, u8>);

#[pyclass(frozen, module = "saddlepoint._native")]
pub struct Game(pub saddlepoint_core::Game);

fn overrides(parameters: &Pairs) -> PyResult<Overrides> {
    let mut overrides = Overrides::default();
    let mut faults = Faults::default();
    for (name, text) in parameters {
        if !overrides.set(name, text, &mut faults) {
            faults.add(name, format!("unknown keyword{}", suggest(name, READING.iter().map(|known| known.name))));
        }
    }
    faults.or(overrides).map_err(error)
}

#[pymethods]
impl Game {
    /// From a pack, as pickle does it.
    #[new]
    fn new(pack: &[u8]) -> PyResult<Self> {
        unpacked(pack, stored::unpack_game).map(Self)
    }

    fn __getnewargs__(&self) -> PyResult<(Vec<u8>,)> {
        Ok((packed(stored::pack_game(&self.0))?,))
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8], parameters: Pairs) -> PyResult<Self> {
        let overrides = overrides(&parameters)?;
        run(py, |_| read_source(bytes.to_vec().into(), &overrides, &Limits::NONE)).map(Self)
    }

    #[staticmethod]
    fn from_path(py: Python, path: PathBuf, parameters: Pairs) -> PyResult<Self> {
        let overrides = overrides(&parameters)?;
        run(py, |_| read_file(&path, &overrides, &Limits::NONE)).map(Self)
    }

    #[staticmethod]
    fn from_arrays(py: Python, arrays: Vec<Array>, parameters: Pairs) -> PyResult<Self> {
        let overrides = overrides(&parameters)?;
        let mut named = Vec::new();
        for (name, descriptor, shape, fortran, bytes) in &arrays {
            named.push(NamedArray { name, descriptor, shape, fortran: *fortran, bytes: bytes.as_slice()? });
        }
        run(py, |_| read_arrays(&named, &overrides, &Limits::NONE)).map(Self)
    }

    /// Changes are (state, row action, column action, payoff), and forbidden actions (player, state, action).
    fn variant(
        &self,
        py: Python,
        parameters: Pairs,
        payoffs: Vec<(usize, usize, usize, f64)>,
        forbid: Vec<(String, usize, usize)>,
    ) -> PyResult<Self> {
        let overrides = overrides(&parameters)?;
        let mut variant = Variant::default();
        variant.name = overrides.name;
        variant.discount = overrides.discount;
        variant.horizon = overrides.horizon;
        variant.objective = overrides.objective;
        for (state, row_action, column_action, payoff) in payoffs {
            variant.payoffs.push(PayoffChange { state, row_action, column_action, payoff });
        }
        for (player, state, action) in forbid {
            variant.forbid.push(StateAction { player: word("player", &player)?, state, action });
        }
        run(py, |_| self.0.variant(&variant)).map(Self)
    }

    fn summary(&self) -> PyResult<String> {
        json(&GameSummary::of(&self.0))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn action_counts<'py>(&self, py: Python<'py>, player: &str) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let player: Player = word("player", player)?;
        Ok(PyArray1::from_iter(py, (0..self.0.state_count()).map(|state| self.0.actions(player, state).len() as i64)))
    }

    fn uniform_policy<'py>(&self, py: Python<'py>, player: &str) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_vec(py, self.0.uniform_policy(word("player", player)?)))
    }

    fn state_names(&self) -> Vec<String> {
        (0..self.0.state_count()).map(|state| self.0.state_name(state).into()).collect()
    }

    fn action_names(&self, player: &str, state: usize) -> PyResult<Vec<String>> {
        let player = word("player", player)?;
        if state >= self.0.state_count() {
            return Err(PyIndexError::new_err(format!("there is no state {state}")));
        }
        let actions = 0..self.0.actions(player, state).len();
        Ok(actions.map(|action| self.0.action_name(player, state, action).into()).collect())
    }

    fn write(&self, py: Python, format: &str) -> PyResult<Vec<u8>> {
        let format = word("format", format)?;
        let mut bytes = Vec::new();
        run(py, |_| Ok(write_game(&self.0, format, &mut bytes)))??;
        Ok(bytes)
    }
}
