//! When to take metrics and snapshots.

use serde::{Deserialize, Serialize};

/// The share of the solver's own work that each kind of record may cost.
const SHARE: f64 = 0.1;
/// With fewer records than this paid for, they come only as the iterations double.
const RESERVE: f64 = 12.0;

/// Records that are spaced geometrically, and further apart if they would cost too much. Only
/// counted work decides, so every run takes the same ones.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Schedule {
    next: u64,
    growth: f64,
    /// The work that records may still cost, apart from their share of the solver's.
    credit: f64,
    expected_work: f64,
}

impl Schedule {
    pub fn new(growth: f64, credit: f64, expected_work: f64) -> Self {
        Self { next: 1, growth, credit, expected_work }
    }

    /// The work that a record could take now without exceeding its share.
    pub fn affordable(&self, solver_work: u64) -> f64 {
        self.credit + SHARE * solver_work as f64
    }

    /// `every` is the user's own spacing, which is followed whatever it costs.
    pub fn is_due(&self, every: Option<u64>, iteration: u64, solver_work: u64) -> bool {
        match every {
            Some(every) => iteration.is_multiple_of(every),
            None => iteration >= self.next && self.expected_work <= self.affordable(solver_work),
        }
    }

    /// Notes a record; `is_typical` if the next is likely to cost the same.
    pub fn record(&mut self, iteration: u64, solver_work: u64, work: f64, is_typical: bool) {
        // Thinning out early leaves no hole in the curve between the credit's end and the share's growth.
        let growth = if self.affordable(solver_work) > RESERVE * work { self.growth } else { 2.0 };
        self.next = (iteration + 1).max((iteration as f64 * growth) as u64);
        self.credit -= work;
        if is_typical {
            self.expected_work = work;
        }
    }
}
