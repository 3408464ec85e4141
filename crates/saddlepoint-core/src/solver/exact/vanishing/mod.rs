//! Solves a game without a discount through games whose discount is ever nearer 1.
//!
//! A discount makes the player who needs progress take it, and the first one settles most games. It also misleads the
//! player who is content to wait into tiny risks, which an opponent without a discount can wait for. So each later
//! round offers variants of the discounted policies, and keeps whatever is proved to guarantee most.

mod finite;
mod guarantee;

use finite::FinitePart;
use guarantee::{Guarantee, Judge, trimmed};

use super::Polish;
use crate::game::{Game, Player, Policy};
use crate::solver::algorithm::{Algorithm, Iterate, StateArray, Update};
use crate::solver::certificate::width;
use crate::solver::engine::{Engine, Summary};

/// By round: the discount is 1 less 2 to this power. The last suits games whose small probabilities doubles lose.
const EXPONENTS: [i32; 5] = [-32, -32, -42, -49, -22];
/// Smaller probabilities are rounding errors of the simplex method.
const DUST: f64 = 4e-15;
/// A probability below one of these may be vanishing with the discount.
const THRESHOLDS: [f64; 6] = [1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 3e-2];
const MOST_IMPROVEMENTS: usize = 12;

pub(in crate::solver) struct Vanishing {
    /// By player.
    policies: [Policy; 2],
    values: Vec<f64>,
    /// One number: the round that is being played.
    round: Vec<f64>,
    aim: f64,
    /// These three follow from the others, so a checkpoint leaves them out.
    finite: Option<FinitePart>,
    polish: Option<Polish>,
    guarantees: Option<[Guarantee; 2]>,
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
            guarantees: None,
        }
    }

    fn rate(&self) -> Option<f64> {
        EXPONENTS.get(self.round[0] as usize).map(|&exponent| 2f64.powi(exponent))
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
        }
        let inner = engine.on(&finite.game);
        let update = self.polish.as_mut()?.advance(&inner, 0, false);
        engine.count(inner.work() as usize);
        update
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
        let is_solved = has_stopped && !finite.raise_penalty(game, &critic);
        let finished = if is_first {
            self.policies = [Player::Row, Player::Column].map(|player| {
                let mut policy = trimmed(game, player, &policies[player as usize], DUST, |_| true);
                finite.deter(game, player, &mut policy, &self.values, rate);
                policy
            });
            is_solved
        } else {
            is_solved && self.choose(engine, finite, rate, &policies)?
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
    fn choose(&mut self, engine: &Engine, finite: &FinitePart, rate: f64, discounted: &[Policy; 2]) -> Option<bool> {
        let game = engine.game;
        let values = &self.values;
        let judge = Judge { engine, values, accuracy: self.aim / 8.0 };
        let mut guarantees = self.guarantees.take().unwrap_or_else(|| {
            [Player::Row, Player::Column].map(|own| Guarantee::of(judge, own, self.policies[own as usize].clone()))
        });
        let is_met = |[row, column]: &[Guarantee; 2]| {
            row.floors.iter().zip(&column.floors).all(|(&lower, &upper)| width(lower, -upper) <= self.aim / 2.0)
        };
        let goes_on = |guarantees: &[Guarantee; 2]| !is_met(guarantees) && !engine.is_interrupted();
        for player in [Player::Row, Player::Column] {
            let own = player as usize;
            let is_content = |state: usize| player.sign() * width(game.unfinished_payoff(), values[state]) <= self.aim;
            let offer = |guarantees: &mut [Guarantee; 2], mut candidate: Policy| {
                finite.deter(game, player, &mut candidate, values, rate);
                goes_on(guarantees) && guarantees[own].offer(judge, candidate)
            };
            let mut offered = Vec::new();
            for least in [0.0, DUST].into_iter().chain(THRESHOLDS) {
                for everywhere in [false, true] {
                    let candidate = trimmed(game, player, &discounted[own], least, |s| everywhere || is_content(s));
                    if !offered.contains(&candidate) {
                        offer(&mut guarantees, candidate.clone());
                        offered.truncate(1);
                        offered.insert(0, candidate);
                    }
                }
            }
            if (0..values.len())
                .any(|state| guarantees[own].floors[state] == f64::NEG_INFINITY && finite.is_finite(state))
            {
                offer(&mut guarantees, finite.safe_policy(game, player));
            }
        }
        for player in [Player::Row, Player::Column] {
            let own = player as usize;
            for _ in 0..MOST_IMPROVEMENTS {
                if !goes_on(&guarantees) {
                    break;
                }
                let floors: Vec<f64> = guarantees[own].floors.iter().map(|floor| player.sign() * floor).collect();
                let greedy = guarantees[own].greedy(engine, &floors);
                if !guarantees[own].offer(judge, greedy) {
                    break;
                }
            }
        }
        if engine.is_interrupted() {
            return None;
        }
        let is_met = is_met(&guarantees);
        self.policies = guarantees.each_ref().map(|guarantee| guarantee.policy.clone());
        self.guarantees = Some(guarantees);
        Some(is_met)
    }
}

impl Algorithm for Vanishing {
    fn advance(&mut self, engine: &Engine, _: u64, _: bool) -> Option<Update> {
        let Some(rate) = self.rate() else { return Some(Update { summary: Summary::default(), finished: true }) };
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
