//! What is at stake in each state: the expected discounted sum of the payoffs' sizes, under a pair of policies.

use super::{Certificate, Effort, Payoffs, Problem, Rounding, respond, width};
use crate::game::{Player, graph};
use crate::solver::engine::Engine;
use crate::solver::linear::support;

/// How near the stakes must be known, as a share of what would just do.
const ACCURACY: f64 = 0.01;
/// Bounds that are this many rounding allowances apart may be as tight as doubles make them.
const ROUNDING_MARGIN: f64 = 64.0;
/// Stakes that are too small to prove yet are taken for this share of the width, which sets the next aim.
const UNPROVED: f64 = 1e-9;
/// Doubles run out of digits not far below this.
const SMALLEST_WIDTH: f64 = 1e-290;

/// How a certificate stands with the relative rule.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Shortfall {
    /// The largest ratio of a state's width to what it may be. The rule is met at 1 or less.
    pub ratio: f64,
    /// That state, and its width.
    pub state: usize,
    pub width: f64,
    /// The least width that a state which falls short may have.
    pub allowed: f64,
    /// Whether every state that falls short has nothing at stake.
    pub is_moot: bool,
}

/// A pair of policies under the rule that each state's bounds come within `share` of its stakes or the start's.
pub(in crate::solver) struct RelativeRule<'a> {
    pub engine: &'a Engine<'a>,
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub share: f64,
    /// What stands for the stakes where there are none. The rule then asks nothing, but bounds as wide as a payoff
    /// could hide a wrong answer.
    pub token_stakes: f64,
}

impl RelativeRule<'_> {
    /// Only proved lower bounds on the stakes count. Most pairs pass by the ones that cost nothing.
    pub fn shortfall(&self, certificate: &Certificate) -> Shortfall {
        let stakes = self.stakes(certificate);
        let game = self.engine.game;
        let is_unproved = game.start().mean(&stakes) == 0.0 && game.horizon().is_none();
        self.against(certificate, &stakes, &if is_unproved { self.idle_states() } else { Vec::new() })
    }

    /// Whether the policies would meet the rule but for rounding errors. `fixed` is as in [`Certificate::of`].
    pub fn is_met_but_for_rounding(&self, certificate: &Certificate, fixed: Option<Player>) -> bool {
        let Self { engine, x, y, share, .. } = *self;
        let stakes = self.stakes(certificate);
        let at_start = engine.game.start().mean(&stakes);
        let [most, least] = [(Player::Row, x, y), (Player::Column, y, x)].map(|(player, own, opponent)| {
            let own = (fixed == Some(player)).then_some(own);
            let payoffs = Payoffs::Signed(engine.game.payoffs());
            let problem = Problem { player, payoffs, opponent, own, rounding: Rounding::Ignored };
            respond(engine, problem, certificate.values.clone(), Effort::EXACT, None)
        });
        (0..stakes.len()).all(|state| {
            let unrounded = width(least[state], most[state]);
            let allowance = certificate.width(state) - unrounded;
            unrounded <= share * stakes[state].max(at_start) + ROUNDING_MARGIN * allowance
        })
    }

    fn stakes(&self, certificate: &Certificate) -> Vec<f64> {
        let game = self.engine.game;
        // The pair's own values lie within the bounds, and the stakes are no smaller in size.
        let bounds = certificate.lower.iter().zip(&certificate.upper).take(game.state_count());
        let mut stakes: Vec<f64> = bounds.map(|(&lower, &upper)| lower.max(-upper).max(0.0)).collect();
        let start = game.start().likeliest();
        let is_met = |stakes: &[f64]| self.against(certificate, stakes, &[]).ratio <= 1.0;
        if is_met(&stakes) {
            return stakes;
        }
        if !game.start().is_random() {
            stakes[start] = stakes[start].max(self.first_step(start));
            if is_met(&stakes) {
                return stakes;
            }
        }
        // The stakes matter to the size that would let the narrowest state that falls short pass.
        let allowed = self.share * game.start().mean(&stakes);
        let widths = (0..stakes.len()).map(|state| certificate.width(state));
        let narrowest = widths.filter(|&width| width > allowed);
        let accuracy = ACCURACY * narrowest.fold(certificate.gap, f64::min) / self.share;
        // The column player's bound is from below, and in its own sign.
        let mut bound: Vec<f64> = stakes.iter().map(|stakes| -stakes).collect();
        let problem = Problem {
            player: Player::Column,
            payoffs: Payoffs::Sizes(game.payoffs()),
            opponent: self.x,
            own: Some(self.y),
            rounding: Rounding::Granted,
        };
        respond(self.engine, problem, stakes, Effort { accuracy, ..Effort::EXACT }, Some(&mut bound));
        bound.into_iter().map(|bound| -bound).collect()
    }

    /// A lower bound on the expected size of a state's next payoff.
    fn first_step(&self, state: usize) -> f64 {
        let game = self.engine.game;
        let x = &self.x[game.layout(Player::Row).actions(state)];
        let y = &self.y[game.layout(Player::Column).actions(state)];
        let rows = game.payoffs()[game.cells(state)].chunks_exact(y.len()).zip(x).filter(|&(_, &chance)| chance > 0.0);
        let size = |row: &[f64]| row.iter().zip(y).map(|(payoff, chance)| chance * payoff.abs()).sum::<f64>();
        let rounding = 4.0 * (x.len() + y.len()) as f64 * f64::EPSILON;
        (1.0 - rounding) * rows.map(|(row, chance)| chance * size(row)).sum::<f64>()
    }

    /// By state, whether nothing is at stake there or at the start: play from both meets no payoff but 0.
    fn idle_states(&self) -> Vec<bool> {
        let game = self.engine.game;
        let mut successors = Vec::new();
        let mut first_successor = vec![0];
        let mut is_idle = vec![game.unfinished_payoff() == 0.0; game.state_count()];
        for (state, is_idle) in is_idle.iter_mut().enumerate() {
            let x = &self.x[game.layout(Player::Row).actions(state)];
            let y = &self.y[game.layout(Player::Column).actions(state)];
            let first = game.cells(state).start;
            for cell in support(x).flat_map(|(a, _)| support(y).map(move |(b, _)| first + a * y.len() + b)) {
                *is_idle &= game.payoffs()[cell] == 0.0;
                if *is_idle && game.discount() > 0.0 {
                    successors.extend_from_slice(game.outcomes(cell).0);
                }
            }
            first_successor.push(successors.len());
        }
        let next = |state: usize| &successors[first_successor[state]..first_successor[state + 1]];
        graph::components(is_idle.len(), next, |members| {
            let mut reached = members.iter().chain(members.iter().flat_map(|&state| next(state as usize)));
            let are_idle = reached.all(|&state| is_idle[state as usize]);
            members.iter().for_each(|&state| is_idle[state as usize] = are_idle);
        });
        let starts_idle = game.start().chances().iter().all(|&(state, _)| is_idle[state as usize]);
        if starts_idle { is_idle } else { Vec::new() }
    }

    /// `is_idle` is empty if no state is.
    fn against(&self, certificate: &Certificate, stakes: &[f64], is_idle: &[bool]) -> Shortfall {
        let game = self.engine.game;
        let at_start = game.start().mean(stakes);
        let mut worst = Shortfall { ratio: 0.0, state: 0, width: 0.0, allowed: f64::MAX, is_moot: true };
        for (state, own) in stakes.iter().enumerate() {
            let width = certificate.width(state);
            let is_idle = is_idle.get(state) == Some(&true);
            let at_stake = match own.max(at_start) {
                _ if is_idle => self.token_stakes,
                0.0 if width == 0.0 => continue,
                0.0 => UNPROVED * width / self.share.max(1.0),
                proved => proved,
            };
            let allowed = (self.share * at_stake).max(SMALLEST_WIDTH);
            if width > worst.ratio * allowed {
                worst = Shortfall { ratio: width / allowed, state, width, ..worst };
            }
            if width > allowed {
                worst.allowed = worst.allowed.min(allowed);
                worst.is_moot &= is_idle;
            }
        }
        worst
    }
}
