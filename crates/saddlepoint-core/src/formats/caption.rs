//! What a heading, a title or a variable's name says about whose gain the numbers are.

use super::label::words;
use crate::game::{Player, Players};

const GAINS: [&str; 10] =
    ["payoff", "payoffs", "gain", "gains", "winnings", "utility", "profit", "profits", "reward", "rewards"];
const PAYMENTS: [&str; 4] = ["paid", "payment", "payments", "owed"];
const PAYS: [&str; 4] = ["pays", "pay", "owes", "loses"];
/// What each player is called when it has no name.
const USUAL_NAMES: [[&str; 5]; 2] = [
    ["row player", "player 1", "player i", "player a", "p1"],
    ["column player", "player 2", "player ii", "player b", "p2"],
];

/// Whether the row player wants these numbers small: they are its costs, or its opponent's gains.
pub(super) fn says_minimize(caption: &str, players: &Players) -> bool {
    says_loss(caption, players.column.as_deref()) || favors_column(caption, players)
}

/// Whether a heading says that its numbers are the row player's costs or losses, and not those of `opponent`.
pub(super) fn says_loss(heading: &str, opponent: Option<&str>) -> bool {
    let words = words(heading);
    let has = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    let is_net = has(&["win", "wins", "gain", "gains", "profit", "profits", "benefit", "reward", "payoff", "minus"]);
    let opponent = opponent.map(self::words).filter(|name| !name.is_empty());
    let is_theirs = has(&["opponent", "their", "enemy", "adversary"])
        || opponent.is_some_and(|name| name.iter().all(|word| words.contains(word)));
    has(&["cost", "costs", "loss", "losses"]) && !is_net && !is_theirs
}

/// A player's name in a caption, with the words on either side.
struct Mention<'a> {
    player: Player,
    before: &'a str,
    after: &'a str,
}

/// As in "Payoffs to player B", or "What the row player pays".
fn favors_column(caption: &str, players: &Players) -> bool {
    let mut words = words(caption);
    words.retain(|word| word != "the");
    let has = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    let mentions = mentions(&words, players);
    let is_of_payments = has(&PAYMENTS);
    let is_of_gains = has(&GAINS) && !has(&["cost", "costs", "loss", "losses"]);
    let is_telling = |mention: &Mention| match mention.player {
        Player::Row => PAYS.contains(&mention.after) || (is_of_payments && ["by", "from"].contains(&mention.before)),
        Player::Column => (is_of_gains || is_of_payments) && ["to", "for", "of"].contains(&mention.before),
    };
    let names_only_column = !mentions.is_empty() && mentions.iter().all(|mention| mention.player == Player::Column);
    let is_against = mentions.iter().any(|mention| ["against", "vs", "versus", "from", "by"].contains(&mention.before));
    mentions.iter().any(is_telling) || (is_of_gains && names_only_column && !is_against)
}

fn mentions<'a>(caption: &'a [String], players: &Players) -> Vec<Mention<'a>> {
    let word = |at: Option<usize>| at.and_then(|at| caption.get(at)).map_or("", String::as_str);
    let mut mentions = Vec::new();
    for (player, own_name) in [(Player::Row, &players.row), (Player::Column, &players.column)] {
        // A player's own name may be one that is usually the other's.
        let names = own_name
            .as_deref()
            .map_or(USUAL_NAMES[player as usize].to_vec(), |name| vec![name, USUAL_NAMES[player as usize][0]]);
        for name in names.into_iter().map(words).filter(|name| !name.is_empty()) {
            for (at, _) in caption.windows(name.len()).enumerate().filter(|(_, window)| *window == name) {
                mentions.push(Mention { player, before: word(at.checked_sub(1)), after: word(Some(at + name.len())) });
            }
        }
    }
    mentions
}
