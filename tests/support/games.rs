//! Games for the tests of the service.

use serde_json::{Value, json};

/// By the formula for 2x2 games its value is 1/5, and both players play (2/5, 3/5).
pub fn matrix() -> Value {
    json!([[2, -1], [-1, 1]])
}

/// The Big Match at discount 0.9. Its values are 5 and 10; the row player stops with probability 1/11, and the
/// column player plays evenly.
pub fn big_match() -> Value {
    json!({
        "name": "Big Match",
        "discount": 0.9,
        "states": [
            {
                "name": "play", "row_actions": ["stop", "go on"], "column_actions": ["left", "right"],
                "payoffs": [[1, 0], [0, 1]], "transitions": [["won", null], ["play", "play"]],
            },
            {"name": "won", "payoffs": [[1]], "transitions": [["won"]]},
        ],
    })
}

/// Payoffs from -1 to 1 and one successor for each cell, both pseudo-random.
pub fn scattered(states: usize, actions: usize, discount: f64) -> Value {
    let mut seed = 1u64;
    let mut matrix = |cell: &dyn Fn(u64) -> Value| -> Vec<Vec<Value>> {
        let mut draw = || {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            cell(seed >> 33)
        };
        (0..actions).map(|_| (0..actions).map(|_| draw()).collect()).collect()
    };
    let state = |_| {
        let payoffs = matrix(&|draw| json!((draw % 2001) as f64 / 1000.0 - 1.0));
        json!({"payoffs": payoffs, "transitions": matrix(&|draw| json!(draw % states as u64))})
    };
    json!({"discount": discount, "states": (0..states).map(state).collect::<Vec<_>>()})
}
