//! When a solve is over: the tolerance, the relative rule, and the limits.

use super::Solver;
use crate::game::Criterion;
use crate::solver::algorithm::Iterate;
use crate::solver::certificate::{Certificate, RelativeRule, Shortfall};
use crate::solver::report::Termination;

/// How a certified pair stands with both tolerances.
#[derive(Clone, Copy, Debug)]
pub(super) struct Standing {
    pub gap: f64,
    /// Given if the gap is within the tolerance and the relative rule is not met.
    pub shortfall: Option<Shortfall>,
    pub is_met: bool,
}

impl Standing {
    /// Orders pairs from the best.
    pub fn rank(&self) -> (bool, bool, f64) {
        (!self.is_met, self.shortfall.is_none(), self.shortfall.map_or(self.gap, |shortfall| shortfall.ratio))
    }

    /// The distance that the solve still has to cut: the width of the state that falls shortest, or else the gap.
    pub fn width(&self) -> f64 {
        self.shortfall.map_or(self.gap, |shortfall| shortfall.width)
    }
}

impl Solver<'_> {
    pub(super) fn standing(&self, x: &[f64], y: &[f64], certificate: &Certificate) -> Standing {
        let is_within = certificate.gap <= self.settings.gap_tolerance();
        let rule = self.relative_rule(x, y).filter(|_| is_within);
        let shortfall = rule.map(|rule| rule.shortfall(certificate)).filter(|shortfall| shortfall.ratio > 1.0);
        Standing { gap: certificate.gap, shortfall, is_met: is_within && shortfall.is_none() }
    }

    /// Whether a pair that meets the tolerance misses the relative rule only as that rule allows.
    pub(super) fn is_excused(&self, x: &[f64], y: &[f64], certificate: &Certificate) -> bool {
        let fixed = self.settings.fixed_player();
        self.relative_rule(x, y).is_some_and(|rule| rule.is_met_but_for_rounding(certificate, fixed))
    }

    fn relative_rule<'a>(&'a self, x: &'a [f64], y: &'a [f64]) -> Option<RelativeRule<'a>> {
        // More digits cost an exact method little, and make a value of 0 show as 0.
        let share_of_payoff = if self.settings.solves_stages() { 1e-6 } else { 1.0 };
        // The least payoff is itself a penalty if all the others are 0.
        let token_stakes = share_of_payoff * self.engine.game.least_payoff().min(1.0);
        self.settings.relative_tolerance.map(|share| RelativeRule { engine: &self.engine, x, y, share, token_stakes })
    }

    /// Why to stop at this certificate, if at all. An algorithm that `finished` short is sent on.
    pub(super) fn termination(
        &mut self,
        certificate: &Certificate,
        standing: Standing,
        finished: bool,
    ) -> Option<Termination> {
        let has_tolerance = self.settings.gap_tolerance() > 0.0;
        if standing.is_met && (has_tolerance || finished) {
            return Some(Termination::Converged);
        }
        if self.position.iteration >= self.settings.iteration_limit() {
            return Some(Termination::IterationLimit);
        }
        if self.has_spent_its_passes() {
            return Some(Termination::PassLimit);
        }
        let has_new_aim = standing.shortfall.is_some_and(|shortfall| self.aim_lower(shortfall));
        let is_stuck = match finished {
            true => !has_new_aim && !self.refine(standing.width()),
            false => has_tolerance && !self.settings.ends_exactly() && self.has_stalled(certificate, standing),
        };
        is_stuck.then_some(Termination::PrecisionLimit)
    }

    /// The stakes are known only once there are policies, so the first aim may be too high.
    fn aim_lower(&mut self, shortfall: Shortfall) -> bool {
        if shortfall.allowed >= self.position.aim(self.settings) {
            return false;
        }
        let aim = shortfall.allowed / 2.0;
        self.position.relative_aim = Some(aim);
        self.position.finished_gap = None;
        self.algorithm.aim_at(self.engine.game, aim)
    }

    /// Sends a finished algorithm on, for as long as that halves the width.
    fn refine(&mut self, width: f64) -> bool {
        let has_halved = self.position.finished_gap.is_none_or(|before| width < before / 2.0);
        let goes_on = has_halved && self.algorithm.refine(&self.engine);
        if goes_on {
            // A checkpoint's JSON has no infinity.
            self.position.finished_gap = Some(width.min(f64::MAX));
        }
        goes_on
    }

    fn has_stalled(&self, certificate: &Certificate, standing: Standing) -> bool {
        // Without a discount there is no floor to tell a stall from noise.
        if self.engine.game.criterion() == Criterion::Total
            || !self.position.has_stalled(standing.width())
            || certificate.gap > certificate.rounding_floor(self.engine.game)
        {
            return false;
        }
        // That floor follows the largest payoff, so it says nothing of the relative rule.
        let Iterate { x, y, .. } = self.algorithm.iterate();
        standing.shortfall.is_none() || self.is_excused(&x, &y, certificate)
    }
}
