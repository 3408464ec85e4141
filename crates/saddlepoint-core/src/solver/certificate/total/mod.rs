//! Best responses without a discount, where play can go round cycles.
//!
//! A small residual proves nothing here, so a bound must pass a test with no residual at all. Once the cycles that
//! pay or cost nothing are taken out, any vector that no choice improves on is above the best response's values.
//! [`reduction`] takes them out, and [`iteration`] finds such a vector. Everything is in the responder's sign.

mod iteration;
mod mdp;
mod reduction;

use mdp::{Mdp, Target};
use reduction::Search;

use super::{Effort, Payoffs, Problem, Rounding};
use crate::game::{Block, Game};
use crate::solver::engine::Engine;
use crate::solver::linear::support;

/// Roughly what solving for a best response costs, in passes over the game.
const PASSES: u64 = 30;

/// What a responder gets, and how.
pub(in crate::solver) struct Answer {
    /// If rounding is granted, these are bounds.
    pub values: Vec<f64>,
    /// By node: its best choice. It is meant only if rounding is ignored.
    pub picks: Vec<u32>,
}

impl Answer {
    fn constant(mdp: &Mdp, value: f64) -> Self {
        let picks = (0..mdp.node_count()).map(|node| mdp.graph().choices(node).start as u32).collect();
        Self { values: vec![value; mdp.node_count()], picks }
    }
}

/// Solves a problem block by block. `guess` is in the row player's sign, and a pick counts a state's own actions.
/// With too little work allowed, it proves nothing.
pub(in crate::solver) fn respond(engine: &Engine, problem: Problem, guess: &[f64], effort: Effort) -> Answer {
    let game = engine.game;
    let sign = problem.player.sign();
    let unfinished = match problem.payoffs {
        Payoffs::Signed(_) => sign * game.unfinished_payoff(),
        Payoffs::Sizes(_) => sign * game.unfinished_payoff().abs(),
    };
    let search = Search {
        engine,
        unfinished,
        accuracy: if effort.accuracy > 0.0 { effort.accuracy } else { f64::EPSILON * game.working_scale() },
        may_merge: true,
    };
    let mut answer = Answer { values: vec![0.0; game.state_count()], picks: vec![0; game.state_count()] };
    if effort.work < PASSES * engine.pass_work() as u64 {
        answer.values.fill(f64::INFINITY);
        return answer;
    }
    let mut mdp = Mdp::new(0.0);
    let mut local_guess = Vec::new();
    for block in game.structure().blocks() {
        let states = game.structure().states(block);
        fill(&mut mdp, game, problem, block, &answer.values);
        engine.count(block.cells + 2 * mdp.work());
        let mut record = |node: usize, pick: usize, value: f64| {
            answer.picks[states[node] as usize] = mdp.choices[pick].origin;
            answer.values[states[node] as usize] = value;
        };
        if block.connected {
            let start = |&state: &u32| Some(sign * guess[state as usize]).filter(|value| value.is_finite());
            local_guess.clear();
            local_guess.extend(states.iter().map(|state| start(state).unwrap_or(0.0)));
            let Answer { values, picks } = search.solve(&mdp, &local_guess);
            (0..states.len()).for_each(|node| record(node, picks[node] as usize, values[node]));
        } else {
            for node in 0..states.len() {
                let (pick, value) = mdp.best_alone(node, unfinished);
                record(node, pick, value);
            }
        }
    }
    answer
}

/// Makes `mdp` the responder's problem in a block, given the `values` of the blocks that it leads to.
fn fill(mdp: &mut Mdp, game: &Game, problem: Problem, block: &Block, values: &[f64]) {
    let Problem { player, opponent, own, .. } = problem;
    let structure = game.structure();
    let target =
        |next: u32| structure.index_in(block, next).map_or_else(|| Target::Exit(values[next as usize]), Target::Node);
    mdp.clear();
    mdp.error = if problem.rounding == Rounding::Granted { relative_error(game, problem, block) } else { 0.0 };
    for state in structure.states(block).iter().map(|&state| state as usize) {
        let replies = &opponent[game.actions(player.other(), state)];
        let add_action = |mdp: &mut Mdp, action: usize, share: f64| {
            for (reply, chance) in support(replies) {
                let cell = game.cell_of(player, state, action, reply);
                let (successors, probabilities) = game.outcomes(cell);
                let chance = share * chance;
                mdp.add_payoff(chance, player.sign() * problem.payoff(cell), successors.is_empty());
                for (&next, probability) in successors.iter().zip(probabilities) {
                    mdp.add_successor(chance * probability, target(next));
                }
            }
        };
        let actions = game.actions(player, state);
        if let Some(own) = own {
            support(&own[actions]).for_each(|(action, share)| add_action(mdp, action, share));
            mdp.end_choice(0);
        } else {
            for action in 0..actions.len() {
                add_action(mdp, action, 1.0);
                mdp.end_choice(action);
            }
        }
        mdp.end_node();
    }
}

/// Counted in half units of the last place: 3 for each successor, as its row is taken to sum to 1; 2 for each term of a
/// choice, which is summed into a leak or a gain and then into a test; and 20 for products and rescalings on the way.
fn relative_error(game: &Game, problem: Problem, block: &Block) -> f64 {
    let played = |policy: &[f64], player, state| support(&policy[game.actions(player, state)]).count();
    let cells = |&state: &u32| {
        let own = problem.own.map_or(1, |own| played(own, problem.player, state as usize));
        own * played(problem.opponent, problem.player.other(), state as usize)
    };
    let most_cells = game.structure().states(block).iter().map(cells).max().unwrap_or(1);
    (most_cells * (game.most_successors() + 1) + 2 * game.most_successors() + 10) as f64 * f64::EPSILON
}
