//! The parametric self-dual simplex method on a matrix game.
//!
//! With the matrix shifted into [1, 2], the game is the program "maximize the sum of `w` subject to
//! `Q w <= 1`": `w` is proportional to the column player's mix and the duals to the row player's.
//! The method can start from any basis, feasible or not. It adds a multiple `mu` of a positive
//! perturbation to both sides, which makes that basis optimal, and pivots as `mu` falls to zero.
//! The perturbation is irregular, so ties cannot make it cycle. In a degenerate game, though, what is
//! left to mend near zero is only rounding, and pivots on that wreck the tableau: `mu` stops short of it.

use super::Basis;
use super::tableau::{Real, Tableau};
use crate::solver::engine::Engine;
use crate::solver::kernels::{larger, smaller};

/// A guessed basis column whose best pivot is smaller than this depends on the earlier ones.
const SMALLEST_GUESSED_PIVOT: f64 = 1e-6;
/// `mu` never rises in exact arithmetic. A rise by this factor means that rounding has taken over.
const BREAKDOWN: f64 = 100.0;

/// A matrix game, and how well to solve it.
#[derive(Clone, Copy)]
pub(super) struct Matrix<'a> {
    pub q: &'a [f64],
    /// The least and the greatest entry. Any beyond them count as these.
    pub bounds: (f64, f64),
    /// A duality gap that will do.
    pub gap: f64,
}

pub(super) struct Simplex<T> {
    tableau: Tableau<T>,
    /// The basic variables, one for each row of the tableau.
    primal: Side<T>,
    /// The nonbasic variables with their reduced costs, one for each column.
    dual: Side<T>,
}

struct Side<T> {
    /// The action that each entry belongs to: a row's index, or the row count plus a column's.
    actions: Vec<usize>,
    values: Vec<T>,
    perturbation: Vec<T>,
}

impl<T> Default for Simplex<T> {
    fn default() -> Self {
        let side = || Side { actions: Vec::new(), values: Vec::new(), perturbation: Vec::new() };
        Self { tableau: Tableau::default(), primal: side(), dual: side() }
    }
}

impl<T: Real> Side<T> {
    fn reset(&mut self, actions: std::ops::Range<usize>, value: f64) {
        self.values.clear();
        self.values.resize(actions.len(), value.into());
        self.perturbation.resize(actions.len(), value.into());
        self.actions.clear();
        self.actions.extend(actions);
    }

    fn perturb(&mut self) {
        for (entry, &action) in self.perturbation.iter_mut().zip(&self.actions) {
            let scrambled = (action as u32 + 1).wrapping_mul(0x9E37_79B9).rotate_left(13).wrapping_mul(0x85EB_CA6B);
            *entry = (1.0 + f64::from(scrambled) / f64::from(u32::MAX)).into();
        }
    }

    /// The entry that turns negative first as `mu` falls, and the `mu` at which it does.
    fn first_to_fail(&self) -> Option<(usize, T)> {
        let mut first: Option<(usize, T)> = None;
        for (index, (&value, &perturbation)) in self.values.iter().zip(&self.perturbation).enumerate() {
            if value.rounded() < -T::NEGLIGIBLE && perturbation.rounded() > 0.0 {
                let mu = -value / perturbation;
                if first.is_none_or(|(_, latest)| mu > latest) {
                    first = Some((index, mu));
                }
            }
        }
        first
    }

    /// The ratio test: the entry that reaches zero first when all fall at `sign * rates`.
    fn first_to_block(&self, mu: T, rates: &[T], sign: f64) -> Option<usize> {
        let mut first = None;
        let mut least = T::from(f64::MAX);
        for (index, ((&value, &perturbation), &rate)) in
            self.values.iter().zip(&self.perturbation).zip(rates).enumerate()
        {
            if sign * rate.rounded() > T::SMALLEST_PIVOT {
                // The small allowance makes the largest pivot win among ties.
                let ratio = (value + mu * perturbation + T::from(T::NEGLIGIBLE)) / (rate * sign.into());
                if ratio < least {
                    first = Some(index);
                    least = ratio;
                }
            }
        }
        first
    }

    /// Follows a pivot at `index`, where `line` is the tableau's column or row through it.
    fn exchange(&mut self, index: usize, line: &[T], factor: T) {
        for vector in [&mut self.values, &mut self.perturbation] {
            let scaled = std::mem::replace(&mut vector[index], 0.0.into()) * factor;
            vector.iter_mut().zip(line).for_each(|(entry, &rate)| *entry = *entry - scaled * rate);
        }
    }

    /// Reads off the mix over `actions`; uniform if the pivots stopped before there was one.
    fn read_mix(&self, first_action: usize, mix: &mut [f64]) {
        let actions = first_action..first_action + mix.len();
        let played = || {
            self.actions
                .iter()
                .zip(&self.values)
                .filter(|(action, value)| actions.contains(action) && value.rounded() > 0.0)
        };
        let total = played().fold(T::from(0.0), |sum, (_, &value)| sum + value);
        if !total.rounded().is_normal() {
            return mix.fill(1.0 / actions.len() as f64);
        }
        mix.fill(0.0);
        played().for_each(|(action, &value)| mix[action - first_action] = (value / total).rounded());
    }
}

impl<T: Real> Simplex<T> {
    /// Solves a matrix into `x` and `y`. Gives the number of pivots.
    pub fn solve(
        &mut self,
        engine: &Engine,
        Matrix { q, bounds, gap }: Matrix,
        basis: &mut Basis,
        x: &mut [f64],
        y: &mut [f64],
    ) -> usize {
        let m = x.len();
        let n = y.len();
        let least = T::from(bounds.0);
        let scale = T::from(1.0 / (bounds.1 - bounds.0).max(f64::MIN_POSITIVE));
        self.tableau
            .reset(q, m, n, |entry| (T::from(smaller(larger(entry, bounds.0), bounds.1)) - least) * scale + 1.0.into());
        self.primal.reset(0..m, 1.0);
        self.dual.reset(m..m + n, -1.0);

        let mut pivots = 0;
        let gives_up = |pivots: usize| pivots > 100 * (m + n) || (pivots % 16 == 15 && engine.is_interrupted());
        for &column in &basis.columns {
            let entries = self.tableau.load_column(engine.kernels, column);
            let size = |place: &usize| entries[basis.rows[*place]].rounded().abs();
            let best = (0..basis.rows.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
            if let Some(place) = best.filter(|place| size(place) > SMALLEST_GUESSED_PIVOT && !gives_up(pivots)) {
                let row = basis.rows.swap_remove(place);
                self.tableau.load_row(engine.kernels, row);
                self.pivot(engine, row, column);
                pivots += 1;
            }
        }

        self.primal.perturb();
        self.dual.perturb();
        let margin = 8.0 * (m + n) as f64;
        let last_mu = (gap * scale.rounded() / margin).max(margin * T::NEGLIGIBLE);
        let mut least_mu = f64::INFINITY;
        while let Some((row, column, mu)) = self.choose_pivot(engine) {
            if mu <= last_mu || mu > BREAKDOWN * least_mu || gives_up(pivots) {
                break;
            }
            self.pivot(engine, row, column);
            pivots += 1;
            least_mu = least_mu.min(mu);
        }
        self.dual.read_mix(0, x);
        self.primal.read_mix(m, y);
        pivots
    }

    /// Finds the next pivot and its `mu`, and loads its row and column; `None` at the optimum.
    fn choose_pivot(&mut self, engine: &Engine) -> Option<(usize, usize, f64)> {
        match (self.primal.first_to_fail(), self.dual.first_to_fail()) {
            (Some((row, mu)), other) if other.is_none_or(|(_, other_mu)| mu >= other_mu) => {
                let column = self.dual.first_to_block(mu, self.tableau.load_row(engine.kernels, row), -1.0)?;
                self.tableau.load_column(engine.kernels, column);
                Some((row, column, mu.rounded()))
            }
            (_, failing) => {
                let (column, mu) = failing?;
                let row = self.primal.first_to_block(mu, self.tableau.load_column(engine.kernels, column), 1.0)?;
                self.tableau.load_row(engine.kernels, row);
                Some((row, column, mu.rounded()))
            }
        }
    }

    fn pivot(&mut self, engine: &Engine, row: usize, column: usize) {
        let (inverse, left, right) = self.tableau.pivot(engine.kernels, row, column);
        self.primal.exchange(row, left, inverse);
        self.dual.exchange(column, right, 1.0.into());
        std::mem::swap(&mut self.primal.actions[row], &mut self.dual.actions[column]);
    }
}
