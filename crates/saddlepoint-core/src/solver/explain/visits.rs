//! The expected discounted number of times that play is in each state.

use super::stage::Profile;
use crate::game::Faults;
use crate::solver::reached::Reached;

/// The residual to aim at, as a share of the most visits.
const AIM: f64 = 1e-14;

/// Gives `see` each step's discounted chance of being in each state.
pub(super) fn each_step(profile: Profile, mut see: impl FnMut(usize, &[f64])) {
    let game = profile.engine.game;
    let mut now = vec![0.0; game.state_count()];
    let mut next = now.clone();
    game.start().chances().iter().for_each(|&(state, chance)| now[state as usize] = chance);
    for step in (0..game.step_count()).take_while(|_| !profile.engine.is_stopped()) {
        see(step, &now);
        for (state, &weight) in now.iter().enumerate().filter(|&(_, &weight)| weight > 0.0) {
            profile.each_played(state, step, |cell, chance| {
                let (successors, probabilities) = game.outcomes(cell);
                for (&successor, probability) in successors.iter().zip(probabilities) {
                    next[successor as usize] += game.discount() * weight * chance * probability;
                }
            });
        }
        std::mem::swap(&mut now, &mut next);
        next.fill(0.0);
    }
}

pub(super) fn of(profile: Profile) -> Result<Vec<f64>, Faults> {
    let game = profile.engine.game;
    let mut visits = vec![0.0; game.state_count()];
    if game.horizon().is_some() {
        each_step(profile, |_, weights| visits.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight));
        return Ok(visits);
    }
    let chain = Reached::by(profile, game.start().chances());
    let counts = chain.visits(profile.engine, AIM);
    let counts =
        counts.ok_or_else(|| Faults::one("visits", "play lasts so long that doubles cannot count its visits"))?;
    for (&state, count) in chain.states().iter().zip(counts) {
        visits[state as usize] = count;
    }
    Ok(visits)
}
