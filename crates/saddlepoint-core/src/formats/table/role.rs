//! What the columns of a long table hold, and the headings that say so.

use crate::formats::label::fold;
use crate::formats::overrides::ColumnRole;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    State,
    RowAction,
    ColumnAction,
    Payoff,
    NextState,
    Probability,
    /// The column player's payoff, which is only checked.
    OtherPayoff,
    Done,
    Discount,
    Horizon,
    UnfinishedPayoff,
    Objective,
    Start,
    GameName,
    RowPlayerName,
    ColumnPlayerName,
    StartProbability,
}

/// A role's own name, then others, folded: those that always mean it, and those that do if no column is so named.
struct Headings(Role, &'static str, &'static [&'static str], &'static [&'static str]);

/// In the enum's order.
const HEADINGS: [Headings; Role::COUNT] = [
    Headings(
        Role::State,
        "state",
        &["fromstate", "currentstate", "from"],
        &["idstatefrom", "statefrom", "sourcestate", "source", "stateid", "obs", "observation"],
    ),
    Headings(
        Role::RowAction,
        "row_action",
        &["row", "action1", "player1action", "p1action", "rowplayeraction"],
        &[
            "action",
            "idaction",
            "actionid",
            "agentaction",
            "rowplayer",
            "rowstrategy",
            "player1",
            "p1",
            "strategy1",
            "p1move",
            "move1",
        ],
    ),
    Headings(
        Role::ColumnAction,
        "column_action",
        &["column", "col", "colaction", "action2", "player2action", "p2action", "columnplayeraction"],
        &[
            "idoutcome",
            "opponent",
            "opponentaction",
            "adversaryaction",
            "natureaction",
            "columnplayer",
            "columnstrategy",
            "player2",
            "p2",
            "strategy2",
            "p2move",
            "move2",
        ],
    ),
    Headings(
        Role::Payoff,
        "payoff",
        &["payoffs", "reward", "utility", "rowpayoff", "payoff1"],
        &["rewards", "cost", "costs", "loss", "losses", "expectedreward", "immediatereward", "gain", "profit"],
    ),
    Headings(
        Role::NextState,
        "next_state",
        &["next", "tostate", "to", "successor"],
        &["idstateto", "stateto", "newstate", "stateprime", "destination", "targetstate", "nextobs", "nextobservation"],
    ),
    Headings(
        Role::Probability,
        "probability",
        &["prob", "transitionprobability"],
        &["transitionprob", "chance", "proba"],
    ),
    Headings(Role::OtherPayoff, "column_payoff", &["colpayoff", "payoff2"], &["opponentpayoff"]),
    Headings(Role::Done, "done", &[], &["terminated", "terminal", "isterminal", "isdone", "dones"]),
    Headings(Role::Discount, "discount", &["discountfactor", "gamma", "delta"], &[]),
    Headings(Role::Horizon, "horizon", &["timehorizon"], &[]),
    Headings(Role::UnfinishedPayoff, "unfinished_payoff", &[], &[]),
    Headings(Role::Objective, "objective", &[], &[]),
    Headings(Role::Start, "start", &["startstate", "initialstate"], &[]),
    Headings(Role::GameName, "game_name", &[], &[]),
    Headings(Role::RowPlayerName, "row_player_name", &[], &[]),
    Headings(Role::ColumnPlayerName, "column_player_name", &[], &[]),
    Headings(Role::StartProbability, "start_probability", &["initialprobability"], &[]),
];

/// The letters of the textbooks, in lower case.
const LETTERS: [(Role, &[&str]); 6] = [
    (Role::State, &["s"]),
    (Role::RowAction, &["a", "a1"]),
    (Role::ColumnAction, &["b", "o", "a2"]),
    (Role::Payoff, &["r"]),
    (Role::NextState, &["s'", "s\u{2032}", "sp", "s2", "s_", "ns", "s_next", "next_s", "s_prime", "sprime"]),
    (Role::Probability, &["p", "pr"]),
];

impl Role {
    pub const COUNT: usize = 17;
    pub const WHOLE_GAME: [Self; 8] = [
        Self::Discount,
        Self::Horizon,
        Self::UnfinishedPayoff,
        Self::Objective,
        Self::Start,
        Self::GameName,
        Self::RowPlayerName,
        Self::ColumnPlayerName,
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        HEADINGS.iter().map(|headings| headings.0)
    }

    /// Case, spacing and a unit in brackets do not count.
    pub fn named(heading: &str) -> Option<Self> {
        let name = folded(heading);
        let is_own = |own: &str| own.bytes().filter(|&byte| byte != b'_').eq(name.bytes());
        let names_it = |Headings(_, own, others, _): &&Headings| is_own(own) || others.contains(&name.as_str());
        HEADINGS.iter().find(names_it).map(|headings| headings.0)
    }

    /// The role that a heading has unless another column is named for it.
    pub fn implied(heading: &str) -> Option<Self> {
        let name = folded(heading);
        HEADINGS.iter().find(|headings| headings.3.contains(&name.as_str())).map(|headings| headings.0)
    }

    pub fn lettered(heading: &str) -> Option<Self> {
        let is_letter = |letters: &[&str]| letters.iter().any(|letter| letter.eq_ignore_ascii_case(heading));
        LETTERS.iter().find(|(_, letters)| is_letter(letters)).map(|&(role, _)| role)
    }

    pub fn name(self) -> &'static str {
        HEADINGS[self as usize].1
    }

    /// Whether each line has its own, unlike what concerns the whole game.
    pub fn is_of_lines(self) -> bool {
        self < Self::Discount
    }
}

impl From<ColumnRole> for Role {
    fn from(role: ColumnRole) -> Self {
        match role {
            ColumnRole::State => Self::State,
            ColumnRole::Action | ColumnRole::RowAction => Self::RowAction,
            ColumnRole::ColumnAction => Self::ColumnAction,
            ColumnRole::Payoff => Self::Payoff,
            ColumnRole::NextState => Self::NextState,
            ColumnRole::Probability => Self::Probability,
            ColumnRole::Done => Self::Done,
        }
    }
}

fn folded(heading: &str) -> String {
    fold(heading.split(['(', '[']).next().unwrap_or_default())
}

/// What follows `prefix` and a separator, as the `p0` of sGameSolver's `a_p0`.
pub(super) fn suffix<'a>(heading: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = heading.split_at_checked(prefix.len())?;
    rest.strip_prefix(['_', ' ']).filter(|_| start.eq_ignore_ascii_case(prefix))
}
