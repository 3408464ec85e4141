//! Turns a converged pair into the one of greatest entropy, and certifies that in its turn.

use super::{Certified, Solver};
use crate::game::Criterion;
use crate::solver::algorithm::{Algorithm, Iterate};
use crate::solver::certificate::Certificate;
use crate::solver::exact::Polish;
use crate::solver::exact::entropy::{self, Leeway};
use crate::solver::explain::Profile;
use crate::solver::report::Termination;

/// Ties show only in values that are much nearer than the tolerance asks: by this share of it.
pub(super) const SHARPER: f64 = 1e-6;
/// The most polish steps to spend on that.
const MOST_STEPS: u64 = 1000;

/// However fine the aim, ties are first sought at this share of the payoffs. Closer in, rounding would hide them.
const LEAST_FIRST_TIE: f64 = 1e-8;

impl Solver<'_> {
    /// `None` if it was interrupted, or the new pair is not proved to meet the tolerances.
    pub(super) fn spread(&self, pair: &Certified) -> Option<Certified> {
        let game = self.engine.game;
        let aim = if self.aim() > 0.0 { self.aim() } else { 1e-12 * game.working_scale() };
        let mut iterate = Iterate::new(&pair.x, &pair.y, &pair.certificate.values);
        let mut polish;
        if game.criterion() == Criterion::Discounted {
            polish = Polish::new(game, SHARPER * aim, iterate);
            for step in (1..=MOST_STEPS).take_while(|_| !self.engine.is_interrupted()) {
                if polish.advance(&self.engine, step, false)?.finished {
                    break;
                }
            }
            iterate = polish.iterate();
        }
        let profile = Profile { engine: &self.engine, policies: [&iterate.x, &iterate.y], values: &iterate.critic };
        // Without a discount the length of play is not known, so ever closer ties are tried.
        let lengths = match game.criterion() {
            Criterion::Total => vec![1.0, 1e2, 1e4],
            _ => vec![game.effective_horizon()],
        };
        let mut ties: Vec<f64> = lengths.into_iter().map(|length| aim / (8.0 * length)).collect();
        if ties[0] < LEAST_FIRST_TIE * game.working_scale() {
            ties.insert(0, LEAST_FIRST_TIE * game.working_scale());
        }
        // A state with little at stake allows less slack than the tolerance does.
        let mut attempts =
            ties.into_iter().flat_map(|tie| [1.0, 1e-3, SHARPER].map(|share| Leeway { tie, slack: share * tie }));
        attempts.find_map(|leeway| {
            let [x, y] = entropy::spread(profile, leeway)?;
            let certificate = Certificate::of(&self.engine, &x, &y, &iterate.critic, None, self.effort(true));
            let standing = self.standing(&x, &y, &certificate);
            let spread = Certified { x, y, certificate, standing };
            let is_proved = self.has_converged(&spread, Termination::PrecisionLimit) && !self.engine.is_interrupted();
            is_proved.then_some(spread)
        })
    }
}
