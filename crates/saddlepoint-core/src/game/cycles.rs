//! Whether a sum of payoffs without a discount has a limit, and the cycle to name if it has none.

use std::collections::VecDeque;

use super::choices::TRANSIENT;
use super::safety::Safety;
use super::{Faults, Game, Player, quoted};

const MOST_NAMED: usize = 12;
const REMEDY: &str = "use a discount below 1, or a horizon";

/// The cells that play can repeat for ever, if both players agree to.
struct Cycles<'a> {
    game: &'a Game,
    is_recurrent: Vec<bool>,
    /// By state: its end component.
    component: Vec<u32>,
}

/// Refuses a game in which the sum, or its expectation, may have no limit. `whole` has the names of the states.
pub(super) fn check(game: &Game, whole: &Game) -> Result<(), Faults> {
    let may_ruin = |player| (0..game.cell_count()).any(|cell| game.drains(player, cell));
    if !may_ruin(Player::Row) || !may_ruin(Player::Column) {
        return Ok(());
    }
    let cycles = Cycles::of(game);
    let refusal = |message: String| Err(Faults::one("discount", format!("{message}; {REMEDY}")));
    let [losses, gains] = [Player::Row, Player::Column].map(|player| cycles.draining(player));
    if let Some((loss, gain)) = losses.iter().zip(&gains).find_map(|(&loss, &gain)| loss.zip(gain)) {
        let cycle = named(whole, &cycles.through(&[loss, gain]));
        return refusal(match game.unfinished_payoff().is_finite() {
            true => format!(
                "the sum of payoffs has no limit: play can go on for ever among payoffs of both signs, round the cycle \
                 {cycle}"
            ),
            false => format!(
                "the sum of payoffs has no limit: play that never ends pays an infinite sum, but the cycle {cycle} \
                 has payoffs of the other sign"
            ),
        });
    }
    if losses.iter().all(Option::is_none) || gains.iter().all(Option::is_none) {
        return Ok(());
    }
    let [row, column] = [Player::Row, Player::Column].map(|player| Safety::of(game, player, &|| false));
    let starts = || game.start().chances().iter().map(|&(state, _)| state as usize);
    let doomed_start = |safety: &Safety| starts().find(|&state| !safety.is_safe[state]);
    let doomed_state = (0..game.state_count()).find(|&state| !row.is_safe[state] && !column.is_safe[state]);
    let (place, origins) = match (doomed_state, doomed_start(&row).zip(doomed_start(&column))) {
        (Some(state), _) => (format!("the state {}", quoted(&whole.state_name(state))), [state; 2]),
        (None, Some(states)) => ("the start".to_owned(), states.into()),
        (None, None) => return Ok(()),
    };
    let [first, second] = [(origins[0], losses), (origins[1], gains)].map(|(origin, cells)| {
        let is_goal = |state: usize| cycles.cell_of(state, &cells).is_some();
        let goal = cycles.path(origin, is_goal, |_| true).last().copied().unwrap_or(origin);
        named(whole, &cycles.through(cycles.cell_of(goal, &cells).as_slice()))
    });
    refusal(format!(
        "the expected sum of payoffs has no limit: from {place}, neither player can rule out endless payoffs of both \
         signs, as round the cycles {first} and {second}"
    ))
}

/// A cell, with its state.
type Placed = (usize, usize);

impl<'a> Cycles<'a> {
    fn of(game: &'a Game) -> Self {
        let mut is_recurrent: Vec<bool> = (0..game.cell_count()).map(|cell| game.goes_on(cell)).collect();
        let component = game.choice_graph().end_components(&mut is_recurrent, || false).unwrap_or_default();
        Self { game, is_recurrent, component }
    }

    /// By end component: a cell in it that would ruin the player if it were repeated for ever.
    fn draining(&self, player: Player) -> Vec<Option<Placed>> {
        let mut found = vec![None; self.component.len()];
        for (state, &component) in self.component.iter().enumerate().filter(|&(_, &at)| at != TRANSIENT) {
            let cell = self.game.cells(state).find(|&cell| self.is_recurrent[cell] && self.game.drains(player, cell));
            let slot = &mut found[component as usize];
            *slot = slot.or(cell.map(|cell| (state, cell)));
        }
        found
    }

    fn cell_of(&self, state: usize, by_component: &[Option<Placed>]) -> Option<Placed> {
        *by_component.get(self.component[state] as usize)?
    }

    /// The states of a closed walk that takes each of these cells of one end component.
    fn through(&self, cells: &[Placed]) -> Vec<usize> {
        let mut walk: Vec<usize> = cells.iter().take(1).map(|&(state, _)| state).collect();
        for (&(_, cell), &(goal, _)) in cells.iter().zip(cells.iter().cycle().skip(1)) {
            let next = self.game.outcomes(cell).0[0] as usize;
            walk.extend(self.path(next, |state| state == goal, |cell| self.is_recurrent[cell]));
        }
        walk
    }

    /// A shortest path to a goal over the open cells, with both its ends. Empty if there is none.
    fn path(&self, from: usize, is_goal: impl Fn(usize) -> bool, is_open: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut parents = vec![None; self.component.len()];
        let mut queue = VecDeque::from([from]);
        while let Some(state) = queue.pop_front() {
            if is_goal(state) {
                let mut path: Vec<usize> = std::iter::successors(Some(state), |&state| parents[state]).collect();
                path.reverse();
                return path;
            }
            for cell in self.game.cells(state).filter(|&cell| is_open(cell)) {
                for next in self.game.outcomes(cell).0.iter().map(|&next| next as usize) {
                    if next != from && parents[next].is_none() {
                        parents[next] = Some(state);
                        queue.push_back(next);
                    }
                }
            }
        }
        Vec::new()
    }
}

fn named(game: &Game, cycle: &[usize]) -> String {
    let mut names: Vec<String> = cycle.iter().take(MOST_NAMED).map(|&state| quoted(&game.state_name(state))).collect();
    if cycle.len() > names.len() {
        names.extend(["...".to_owned(), names[0].clone()]);
    }
    names.join(" -> ")
}
