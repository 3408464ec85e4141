//! Two learners who play each other in a simulation of the game.

use super::learner::Tally;
use super::{Agent, LearnerSettings, Observation};
use crate::game::{Game, Objective, Player, Policy};
use crate::solver::algorithm::{Algorithm, Definition, Finish, Iterate, StateArray, Update};
use crate::solver::engine::{Engine, Gradients, Summary};
use crate::solver::rates::given_step;
use crate::solver::report::{Phase, Sampling};
use crate::solver::settings::{Settings, StepSize};
use crate::solver::trajectory::{Place, STEP_WORK, Walker, generator, warn_of_unseen};

pub(in crate::solver) const METHOD: Definition = Definition {
    title: "Sampled OGDA",
    phase: Phase::Ogda,
    start: |game, settings, _, start| Box::new(Sampled::new(game, settings, start)),
    finish: Finish::Gradient,
    max_iterations: 2_000,
    returns_last: true,
    advice: ", or trajectory_length, since sampling leaves noise that only more steps reduce",
};

/// Steps between looks at the stop flag.
const STRETCH: u64 = 1 << 14;

pub(in crate::solver) struct Sampled<'a> {
    settings: &'a Settings,
    sides: [Side; 2],
    walker: Walker,
    /// The trajectory's state and its steps in a trap, the iterations made, and the last error measured.
    progress: Vec<f64>,
}

struct Side {
    learner: Agent,
    /// A fixed opponent neither learns nor explores.
    learns: bool,
    behavior: Policy,
    tally: Tally,
    /// By action: how often it was ever played.
    visits: Vec<f64>,
}

impl<'a> Sampled<'a> {
    pub fn new(game: &Game, settings: &'a Settings, start: Iterate) -> Self {
        let side = |player, objective, policy: &[f64]| {
            let own = LearnerSettings {
                discount: game.discount(),
                objective,
                step_size: given_step(game, settings.step_size).map_or(StepSize::Auto, StepSize::Fixed),
                exploration: settings.exploration,
                unvisited: settings.unvisited,
            };
            let layout = game.layout(player);
            Side {
                learner: Agent::starting_at(layout.clone(), own, policy.to_vec(), start.critic.to_vec()),
                learns: settings.fixed_player() != Some(player),
                behavior: policy.to_vec(),
                tally: Tally::new(layout),
                visits: vec![0.0; policy.len()],
            }
        };
        Self {
            settings,
            sides: [
                side(Player::Row, Objective::Maximize, &start.x),
                side(Player::Column, Objective::Minimize, &start.y),
            ],
            walker: Walker::new(game),
            progress: vec![game.start().likeliest() as f64, 0.0, 0.0, 0.0],
        }
    }

    /// Plays iteration `t`'s trajectory under the exploring policies, and gives where it ends.
    pub fn explore(&mut self, engine: &Engine, t: u64, mut also: impl FnMut([Observation; 2])) -> Option<Place> {
        for side in &mut self.sides {
            side.tally.clear();
            if side.learns {
                side.learner.write_behavior_policy(&mut side.behavior);
            }
        }
        let [row, column] = &mut self.sides;
        let mut place = Place { state: self.progress[0] as u32, trapped: self.progress[1] as u32 };
        let mut random = generator(self.settings.seed, t);
        let length = self.settings.trajectory_length;
        for done in (0..length).step_by(STRETCH as usize) {
            if engine.is_interrupted() {
                return None;
            }
            let policies = [&row.behavior[..], &column.behavior];
            let steps = STRETCH.min(length - done);
            place = self.walker.walk(engine.game, policies, &mut random, place, steps, |seen| {
                row.learner.observe(seen[0], &mut row.tally);
                column.learner.observe(seen[1], &mut column.tally);
                also(seen);
            });
        }
        Some(place)
    }

    fn learning(&self) -> impl Iterator<Item = &Side> {
        self.sides.iter().filter(|side| side.learns)
    }

    fn critic(&self) -> &[f64] {
        self.sides[usize::from(!self.sides[0].learns)].learner.critic()
    }

    /// The root mean square distance of the estimates from the gradients that they estimate.
    fn estimation_error(&self, engine: &Engine) -> f64 {
        let game = engine.game;
        let [row, column] = &self.sides;
        let mut stage = Vec::new();
        let mut gradients = Gradients::default();
        let mut squares = 0.0;
        let mut terms = 0.0;
        for state in 0..game.state_count() {
            let rows = row.learner.layout().actions(state);
            let columns = column.learner.layout().actions(state);
            let row_tally = &row.tally.actions[rows.clone()];
            let column_tally = &column.tally.actions[columns.clone()];
            if row_tally.iter().all(|&(_, count)| count == 0.0) {
                continue;
            }
            let q = engine.stage(state, game.payoffs(), self.critic(), &mut stage);
            gradients.compute(engine.kernels, q, &row.behavior[rows], &column.behavior[columns]);
            for (side, tally, exact) in [(row, row_tally, &gradients.gains), (column, column_tally, &gradients.losses)]
            {
                for ((sum, count), exact) in
                    tally.iter().zip(exact).filter(|((_, count), _)| side.learns && *count > 0.0)
                {
                    squares += ((sum / count - exact) / game.payoff_scale()).powi(2);
                    terms += 1.0;
                }
            }
        }
        game.payoff_scale() * (squares / terms).sqrt()
    }
}

impl Algorithm for Sampled<'_> {
    fn advance(&mut self, engine: &Engine, t: u64, watched: bool) -> Option<Update> {
        let place = self.explore(engine, t, |_| ())?;
        let error = if watched { self.estimation_error(engine) } else { self.progress[3] };
        self.progress.copy_from_slice(&[f64::from(place.state), f64::from(place.trapped), t as f64, error]);
        let mut summary = Summary::default();
        for side in self.sides.iter_mut().filter(|side| side.learns) {
            summary = summary.merge(side.learner.update(engine.kernels, &side.tally, t, self.settings.critic_rate));
            side.visits.iter_mut().zip(&side.tally.actions).for_each(|(visits, (_, count))| *visits += count);
            engine.count(8 * side.visits.len());
        }
        engine.count(STEP_WORK.saturating_mul(self.settings.trajectory_length) as usize);
        Some(summary.into())
    }

    fn iterate(&self) -> Iterate<'_> {
        Iterate::new(self.sides[0].learner.policy(), self.sides[1].learner.policy(), self.critic())
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        const NAMES: [[&str; 8]; 2] = [
            [
                "row_anchor",
                "row_played",
                "row_critic",
                "row_spread",
                "row_forecast",
                "row_missed",
                "row_deviation",
                "row_visits",
            ],
            [
                "column_anchor",
                "column_played",
                "column_critic",
                "column_spread",
                "column_forecast",
                "column_missed",
                "column_deviation",
                "column_visits",
            ],
        ];
        let sides = self.sides.iter_mut().flat_map(|side| side.learner.state().into_iter().chain([&mut side.visits]));
        NAMES.into_iter().flatten().zip(sides).chain([("progress", &mut self.progress)]).collect()
    }

    fn sampling(&self) -> Option<Sampling> {
        let steps = (self.progress[2] as u64).saturating_mul(self.settings.trajectory_length);
        Some(Sampling { steps, estimation_error: Some(self.progress[3]) })
    }

    fn warnings(&self, game: &Game) -> Vec<String> {
        warn_of_unseen(game, self.learning().map(|side| (side.learner.layout(), &side.visits[..])))
    }
}
