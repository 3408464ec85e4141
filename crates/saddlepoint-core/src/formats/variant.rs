//! The changes that make a variant of a game, as JSON, with states and actions by name or index.

use super::json::{Fields, Node};
use crate::game::{Faults, Game, Lookup, PayoffChange, Player, StateAction, Variant, check_horizon, quoted};

const FIELDS: [&str; 6] = ["name", "discount", "horizon", "objective", "payoffs", "forbid"];
/// An item of `forbid` may look at every state.
const MOST_FORBIDDEN: usize = 10_000;

/// Reads any of `{name, discount, horizon, objective, payoffs, forbid}`.
pub fn read_variant(node: Node, game: &Game, faults: &mut Faults) -> Option<Variant> {
    let fields = node.fields(&FIELDS, faults)?;
    let names = Names { game, states: Lookup::new(&game.names().states, 0..game.state_count()) };
    let mut variant = Variant {
        name: fields.get("name").and_then(|name| name.text(faults)).map(String::from),
        discount: fields.get("discount").and_then(|discount| discount.number(faults)),
        horizon: fields
            .get("horizon")
            .and_then(|steps| check_horizon(steps.number(faults)?).map_err(|message| faults.add(steps, message)).ok()),
        objective: fields.get("objective").and_then(|objective| objective.word(faults)),
        ..Variant::default()
    };
    if let Some(list) = fields.get("payoffs") {
        list.items(faults, |_, item, faults| variant.payoffs.extend(names.payoff_change(item, faults)));
    }
    if let Some(list) = fields.get("forbid") {
        let mut searches = Vec::new();
        list.items(faults, |index, item, faults| match index < MOST_FORBIDDEN {
            true => _ = names.forbid(item, &mut variant.forbid, &mut searches, faults),
            false => faults.absorb(Faults::too_large(list, format!("the limit is {MOST_FORBIDDEN} items"))),
        });
        names.forbid_everywhere(&searches, &mut variant.forbid, faults);
    }
    Some(variant)
}

struct Names<'a> {
    game: &'a Game,
    states: Lookup<'a>,
}

/// An action to forbid in every state that has it.
struct Search {
    player: Player,
    name: String,
    at: String,
}

impl Names<'_> {
    fn action(&self, fields: &Fields, field: &str, player: Player, state: usize, faults: &mut Faults) -> Option<usize> {
        let actions = Lookup::new(self.game.names().actions(player), self.game.actions(player, state));
        fields.require(field, faults)?.find(&actions, "action", faults)
    }

    fn payoff_change(&self, item: Node, faults: &mut Faults) -> Option<PayoffChange> {
        let fields = item.fields(&["state", "row_action", "column_action", "payoff"], faults)?;
        let payoff = fields.require("payoff", faults).and_then(|payoff| payoff.payoff(faults));
        let state = match fields.get("state") {
            None if self.game.state_count() == 1 => 0,
            _ => fields.require("state", faults)?.find(&self.states, "state", faults)?,
        };
        let row_action = self.action(&fields, "row_action", Player::Row, state, faults);
        let column_action = self.action(&fields, "column_action", Player::Column, state, faults);
        Some(PayoffChange { state, row_action: row_action?, column_action: column_action?, payoff: payoff? })
    }

    fn forbid(
        &self,
        item: Node,
        found: &mut Vec<StateAction>,
        searches: &mut Vec<Search>,
        faults: &mut Faults,
    ) -> Option<()> {
        let fields = item.fields(&["player", "action", "state"], faults)?;
        let player: Player = fields.require("player", faults)?.word(faults)?;
        let state = match fields.get("state") {
            Some(state) => state.find(&self.states, "state", faults)?,
            None if self.game.state_count() == 1 => 0,
            None => {
                let action = fields.require("action", faults)?;
                // An index means another action in each state, unless actions have no names.
                let index = action.as_integer().filter(|_| self.game.names().actions(player).is_empty());
                let name = index.map(|index| index.to_string()).or_else(|| action.name(faults).map(String::from))?;
                searches.push(Search { player, name, at: action.to_string() });
                return Some(());
            }
        };
        found.push(StateAction { player, state, action: self.action(&fields, "action", player, state, faults)? });
        Some(())
    }

    /// One pass over the game serves all the searches.
    fn forbid_everywhere(&self, searches: &[Search], found: &mut Vec<StateAction>, faults: &mut Faults) {
        for player in [Player::Row, Player::Column] {
            let own = || searches.iter().filter(move |search| search.player == player);
            let mut is_met: foldhash::HashMap<&str, bool> = own().map(|search| (search.name.as_str(), false)).collect();
            for state in (0..self.game.state_count()).take(if is_met.is_empty() { 0 } else { usize::MAX }) {
                for action in 0..self.game.actions(player, state).len() {
                    if let Some(is_met) = is_met.get_mut(&*self.game.action_name(player, state, action)) {
                        *is_met = true;
                        found.push(StateAction { player, state, action });
                    }
                }
            }
            for search in own().filter(|search| !is_met[search.name.as_str()]) {
                faults.add(&search.at, format!("no state has the action {} for this player", quoted(&search.name)));
            }
        }
    }
}
