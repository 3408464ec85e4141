//! What people call the arrays of a game.

use crate::formats::label::fold;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Part {
    Payoffs,
    Transitions,
    Discount,
    Start,
}

/// Folded, each with our own name first.
const NAMES: [(Part, &[&str]); 4] = [
    (
        Part::Payoffs,
        &[
            "payoffs",
            "payoff",
            "payoffmatrix",
            "r",
            "reward",
            "rewards",
            "rewardmatrix",
            "utility",
            "u",
            "matrix",
            "m",
            "a",
        ],
    ),
    (
        Part::Transitions,
        &[
            "transitions",
            "transition",
            "transitionmatrix",
            "transitionprobabilities",
            "transitionprobs",
            "trans",
            "t",
            "p",
            "q",
        ],
    ),
    (Part::Discount, &["discount", "discountfactor", "gamma", "beta", "delta"]),
    (
        Part::Start,
        &[
            "start",
            "startstate",
            "initial",
            "initialstate",
            "initialdistribution",
            "initialstatedistrib",
            "init",
            "s0",
            "p0",
            "mu",
            "mu0",
            "rho",
            "rho0",
        ],
    ),
];
const LOSSES: [&str; 6] = ["cost", "costs", "costmatrix", "c", "loss", "losses"];

impl Part {
    pub fn named(name: &str) -> Option<Self> {
        let folded = fold(name);
        let known = NAMES.iter().find(|(_, names)| names.contains(&folded.as_str())).map(|&(part, _)| part);
        known.or(is_loss(name).then_some(Self::Payoffs))
    }

    pub fn own_name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }
}

/// Whether payoffs of this name are the row player's losses.
pub(in crate::formats) fn is_loss(name: &str) -> bool {
    LOSSES.contains(&fold(name).as_str())
}

/// Our own name says that the state comes first, and so does QuantEcon's. The others are used for either order.
pub(super) fn implies_states_first(transitions: &str) -> bool {
    ["transitions", "Q"].contains(&transitions)
}
