//! How far a solve has come, and its saved form.

use serde::{Deserialize, Serialize};

use super::schedule::Schedule;
use crate::game::{Game, Player};
use crate::solver::engine::Engine;
use crate::solver::ogda::tuned::is_futile;
use crate::solver::report::{Phase, PhaseSummary};
use crate::solver::settings::Settings;

/// Roughly what a first certificate costs, in passes over the game.
const CERTIFICATE_PASSES: f64 = 30.0;
/// The work of storing one number of a snapshot.
const STORING_WORK: f64 = 40.0;
/// Work on records that nobody would notice in an exact method; about a millisecond.
const SMALL_CREDIT: f64 = 1e6;
/// The same for the iterative methods, whose curves are what they are run for.
const LARGE_CREDIT: f64 = 5e7;

/// A checkpoint's scalars.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Position {
    pub(super) iteration: u64,
    /// The phase that makes the next update.
    pub(super) phase: Phase,
    pub(super) phases: Vec<PhaseSummary>,
    pub(super) elapsed_seconds: f64,
    /// The work of the updates, without that of certificates.
    pub(super) work: u64,
    pub(super) critic_residual: f64,
    pub(super) policy_change: f64,
    /// What the last update still waits for.
    pub(super) unreviewed: Option<Review>,
    pub(super) metrics: Schedule,
    pub(super) snapshots: Schedule,
    pub(super) gaps: Option<Gaps>,
    /// The gap when the algorithm last thought itself finished.
    pub(super) finished_gap: Option<f64>,
    /// The gap that the relative rule is expected to ask for.
    #[serde(default)]
    pub(super) relative_aim: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Review {
    pub metric_is_due: bool,
    pub finished: bool,
}

/// The course of the certified gap, or of the width that the relative rule waits for.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Gaps {
    pub first: f64,
    pub least: f64,
    /// The gap when it last fell by half, and the iteration at which it did.
    pub halved: (f64, u64),
}

impl Position {
    pub(super) fn start(engine: &Engine, settings: &Settings) -> Self {
        let has_horizon = engine.game.horizon().is_some();
        let phase = if has_horizon { Phase::BackwardInduction } else { settings.method.definition().phase };
        let skips_ogda = phase == Phase::Ogda && settings.ends_exactly() && is_futile(engine.game, settings);
        let certificate = CERTIFICATE_PASSES.max(2.0 * engine.game.step_count() as f64) * engine.pass_work() as f64;
        let snapshot = snapshot_work(engine.game);
        let credit = |first: f64| if settings.ends_exactly() { SMALL_CREDIT } else { LARGE_CREDIT + first };
        Self {
            iteration: 0,
            phase: if skips_ogda { Phase::Polish } else { phase },
            phases: vec![PhaseSummary { phase, iterations: 0, seconds: 0.0 }],
            elapsed_seconds: 0.0,
            work: 0,
            critic_residual: 0.0,
            policy_change: 0.0,
            unreviewed: None,
            metrics: Schedule::new(1.2, credit(certificate), certificate),
            snapshots: Schedule::new(2.0, credit(snapshot), snapshot),
            gaps: None,
            finished_gap: None,
            relative_aim: settings.relative_tolerance.map(|share| share * engine.game.working_scale()),
        }
    }

    /// The gap to aim at.
    pub(super) fn aim(&self, settings: &Settings) -> f64 {
        self.relative_aim.map_or(settings.gap_tolerance(), |aim| aim.min(settings.gap_tolerance()))
    }

    /// The phase that made the last update.
    pub(super) fn last_phase(&self) -> Phase {
        self.phases.last().map_or(self.phase, |summary| summary.phase)
    }

    pub(super) fn count_update(&mut self, seconds: f64) {
        self.iteration += 1;
        match self.phases.last_mut().filter(|summary| summary.phase == self.phase) {
            Some(summary) => {
                summary.iterations += 1;
                summary.seconds += seconds;
            }
            None => self.phases.push(PhaseSummary { phase: self.phase, iterations: 1, seconds }),
        }
    }

    pub(super) fn note_gap(&mut self, gap: f64) {
        if gap.is_infinite() {
            return;
        }
        let gaps = self.gaps.get_or_insert(Gaps { first: gap, least: gap, halved: (gap, self.iteration) });
        gaps.least = gaps.least.min(gap);
        if gap < gaps.halved.0 / 2.0 {
            gaps.halved = (gap, self.iteration);
        }
    }

    /// Whether the second half of the run failed to halve the gap.
    pub(super) fn has_stalled(&self, gap: f64) -> bool {
        self.gaps.is_some_and(|Gaps { halved, .. }| gap >= halved.0 / 2.0 && self.iteration > 2 * halved.1 + 100)
    }
}

pub(super) fn snapshot_work(game: &Game) -> f64 {
    let actions = game.layout(Player::Row).action_count() + game.layout(Player::Column).action_count();
    STORING_WORK * (actions + game.state_count()) as f64
}
