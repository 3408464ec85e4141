//! The query parameters that say how policies, results and games are shown.

use saddlepoint_core::parameters::quoted;
use saddlepoint_core::{Faults, Game};

use super::http::Reply;
use super::http::query::{parameters, parse_flag};

parameters! {
    pub struct Labels {
        /// Key policies and values by the names of states and actions.
        labels: bool = parse_flag,
    }
}

impl Labels {
    pub fn are_wanted(&self) -> bool {
        self.labels == Some(true)
    }
}

parameters! {
    pub struct Step {
        /// The step of the game's horizon to show, from 0. By default, the first.
        step: u32 = |text| text.parse().map_err(|_| format!("expected a whole number from 0, not {}", quoted(text))),
    }
}

impl Step {
    pub const FIRST: Self = Self { step: None };

    /// The part of an answer that was asked for, which `at_step` takes from it.
    pub fn select<T>(&self, game: &Game, whole: T, at_step: impl Fn(&T, &Game, u32) -> Result<T, Faults>) -> Reply<T> {
        let Some(step) = self.step else { return Ok(whole) };
        Ok(at_step(&whole, game, step)?)
    }
}
