//! Solves a game without a discount through games whose discount is ever nearer 1.
//!
//! A discount makes the player who needs progress take it, and the first one settles most games. It also misleads the
//! player who is content to wait into tiny risks, which an opponent without a discount can wait for. So each later
//! round offers variants of the discounted policies, and keeps whatever is proved to guarantee most.

mod contest;
mod finite;
mod guarantee;

use contest::{Contest, DUST, trimmed};
use finite::FinitePart;
use guarantee::{Guarantee, Judge};

use super::Polish;
use crate::game::{Game, Opponent, Player, Policy};
use crate::solver::algorithm::{Algorithm, Iterate, StateArray, Update};
use crate::solver::certificate::BestResponse;
use crate::solver::engine::{Engine, Summary};

/// By round: the discount is 1 less 2 to this power. The last suits games whose small probabilities doubles lose.
const EXPONENTS: [i32; 5] = [-32, -32, -42, -49, -22];
/// Where no policy is optimal, a solve can crawl. A round ends after so many such iterations, and one for each state.
const MOST_IDLE_ITERATIONS: usize = 200;

pub(in crate::solver) struct Vanishing {
    /// By player.
    policies: [Policy; 2],
    values: Vec<f64>,
    /// One number: the round that is being played.
    round: Vec<f64>,
    aim: f64,
    /// The rest follows from the above, or starts afresh, so a checkpoint leaves it out.
    finite: Option<FinitePart>,
    polish: Option<Polish>,
    /// The polish's residual when it last fell by half, and its iterations since.
    least_residual: f64,
    idle_iterations: usize,
    guarantees: Option<[Guarantee; 2]>,
    /// The discounted policies of the round before.
    earlier: Option<[Policy; 2]>,
}

/// A player who never has a choice.
fn idle_player(game: &Game) -> Option<Player> {
    [Player::Column, Player::Row].into_iter().find(|&player| game.action_count(player) == game.state_count())
}

impl Vanishing {
    pub fn new(aim: f64, Iterate { x, y, critic }: Iterate) -> Self {
        Self {
            policies: [x.into_owned(), y.into_owned()],
            values: critic.into_owned(),
            round: vec![0.0],
            aim,
            finite: None,
            polish: None,
            least_residual: f64::INFINITY,
            idle_iterations: 0,
            guarantees: None,
            earlier: None,
        }
    }

    fn rate(&self) -> Option<f64> {
        EXPONENTS.get(self.round[0] as usize).map(|&exponent| 2f64.powi(exponent))
    }

    /// With one player, the game is a best response, which needs no discount. That stands for the first round.
    fn respond_alone(&mut self, engine: &Engine, idle: Player) -> Option<Update> {
        let opponent = Opponent { player: idle, policy: self.policies[idle as usize].clone() };
        let best = BestResponse::find(engine, &opponent, &self.values);
        if engine.is_interrupted() {
            return None;
        }
        self.policies[best.player as usize] = best.policy;
        self.values = best.values;
        self.round[0] = 1.0;
        Some(Update { summary: Summary::default(), finished: true })
    }

    /// One iteration on the discounted game.
    fn advance_polish(&mut self, engine: &Engine, finite: &mut FinitePart, rate: f64) -> Option<Update> {
        if self.polish.is_none() {
            finite.set_rate(rate);
            let mut polish = Polish::new(&finite.game, self.aim, finite.restrict(engine.game, self.iterate()));
            if self.round[0] > 0.0 {
                polish.refine(&engine.on(&finite.game));
            }
            self.polish = Some(polish);
            self.least_residual = f64::INFINITY;
            self.idle_iterations = 0;
        }
        let inner = engine.on(&finite.game);
        let update = self.polish.as_mut()?.advance(&inner, 0, false)?;
        engine.count(inner.work() as usize);
        self.idle_iterations += 1;
        if update.summary.residual < self.least_residual / 2.0 {
            self.least_residual = update.summary.residual;
            self.idle_iterations = 0;
        }
        let has_stalled = self.idle_iterations > MOST_IDLE_ITERATIONS + engine.game.state_count();
        Some(Update { finished: update.finished || has_stalled, ..update })
    }

    fn play_round(&mut self, engine: &Engine, finite: &mut FinitePart, rate: f64) -> Option<Update> {
        let game = engine.game;
        let Update { summary, finished: has_stopped } = self.advance_polish(engine, finite, rate)?;
        let is_first = self.round[0] == 0.0;
        if !has_stopped && !is_first {
            return Some(summary.into());
        }
        let Iterate { x, y, critic } = self.polish.as_ref()?.iterate();
        self.values = finite.values(&critic);
        let policies = [finite.extend(game, Player::Row, &x), finite.extend(game, Player::Column, &y)];
        let is_solved = has_stopped && finite.fit_penalty(game, &critic);
        let finished = if is_first {
            self.policies = [Player::Row, Player::Column].map(|player| {
                let mut policy = trimmed(game, player, &policies[player as usize], DUST, |_| true);
                finite.deter(game, player, &mut policy, &self.values, rate);
                policy
            });
            is_solved
        } else {
            is_solved && self.choose(engine, finite, rate, policies)?
        };
        if is_solved {
            self.round[0] += 1.0;
        }
        if has_stopped {
            self.polish = None;
        }
        Some(Update { summary, finished: finished || self.rate().is_none() })
    }

    /// Betters both policies with variants of the discounted ones. Says whether the aim is met; `None` if interrupted.
    fn choose(&mut self, engine: &Engine, finite: &FinitePart, rate: f64, discounted: [Policy; 2]) -> Option<bool> {
        let judge = Judge { engine, values: &self.values, accuracy: self.aim / 8.0 };
        let guarantees = self.guarantees.take().unwrap_or_else(|| {
            [Player::Row, Player::Column].map(|own| Guarantee::of(judge, own, self.policies[own as usize].clone()))
        });
        let mut contest = Contest { judge, finite, rate, aim: self.aim, guarantees };
        for player in [Player::Row, Player::Column] {
            let earlier = self.earlier.as_ref().map(|policies| policies[player as usize].as_slice());
            contest.offer_variants(player, &discounted[player as usize], earlier);
        }
        [Player::Row, Player::Column].into_iter().for_each(|player| contest.improve(player));
        if engine.is_interrupted() {
            return None;
        }
        let is_met = contest.is_met();
        self.policies = contest.guarantees.each_ref().map(|guarantee| guarantee.policy.clone());
        self.guarantees = Some(contest.guarantees);
        self.earlier = Some(discounted);
        Some(is_met)
    }
}

impl Algorithm for Vanishing {
    fn advance(&mut self, engine: &Engine, _: u64, _: bool) -> Option<Update> {
        let Some(rate) = self.rate() else { return Some(Update { summary: Summary::default(), finished: true }) };
        if let Some(idle) = idle_player(engine.game).filter(|_| self.round[0] == 0.0) {
            return self.respond_alone(engine, idle);
        }
        let mut finite = self.finite.take().or_else(|| FinitePart::of(engine))?;
        let update = self.play_round(engine, &mut finite, rate);
        self.finite = Some(finite);
        update
    }

    fn iterate(&self) -> Iterate<'_> {
        Iterate::new(&self.policies[0], &self.policies[1], &self.values)
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        let [x, y] = &mut self.policies;
        vec![("row_policy", x), ("column_policy", y), ("values", &mut self.values), ("round", &mut self.round)]
    }

    fn refine(&mut self, _: &Engine) -> bool {
        self.rate().is_some()
    }

    fn aim_at(&mut self, _: &Game, gap: f64) -> bool {
        self.aim = gap;
        self.round[0] = self.round[0].min(1.0);
        self.polish = None;
        self.guarantees = None;
        true
    }
}
