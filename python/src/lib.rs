//! The extension module behind the `saddlepoint` package. It passes indices and flat arrays; the package adds the names.

mod compare;
mod convert;
mod evaluation;
mod game;
mod learner;
mod run;
mod solution;
mod solve;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::compare::{band, plan_comparison};
    #[pymodule_export]
    use crate::evaluation::{best_response, evaluate, exploitability, game_value, simulate};
    #[pymodule_export]
    use crate::game::Game;
    #[pymodule_export]
    use crate::learner::Learner;
    #[pymodule_export]
    use crate::solution::Solution;
    #[pymodule_export]
    use crate::solve::{parameter_names, solve};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
