//! Horizons and games without a discount, as they are read, refused and written.

use super::{GAME, GAME_AS_TABLE, game, has_faults, read_with, refused};
use crate::formats::{Export, write_game};
use crate::stored::{Unpacker, pack_game, unpack_game};

#[test]
fn a_horizon_is_a_field_a_line_or_a_parameter_and_makes_the_discount_1() {
    let expected = game(GAME.replace(r#""discount": 0.9"#, r#""horizon": 3, "discount": 1"#));
    let table = GAME_AS_TABLE.replace(",discount", "").replace(",0.9\n", "\n").replace(",\n", "\n");
    assert_eq!(game(GAME.replace(r#""discount": 0.9"#, r#""horizon": 3"#)), expected);
    assert_eq!(game(format!("horizon,3\n{table}")), expected);
    assert_eq!(game(format!("# Horizon = 3\n{table}")), expected);
    assert_eq!(read_with(&table, &["horizon=3"]).unwrap(), expected);
    assert!(expected.read_as().ends_with("discount 1; horizon 3"));
    assert!(read_with("[[1, 2]]", &["horizon=3"]).unwrap().warnings()[0].contains("no effect"));
}

#[test]
fn a_horizon_past_a_limit_is_refused_at_once() {
    for horizon in ["0", "2.5", "1000001", "-1", "1e30"] {
        has_faults(
            &read_with(GAME, &[&format!("horizon={horizon}")]).unwrap_err(),
            &[("horizon", "from 1 to 1000000")],
        );
        refused(GAME.replace(r#""discount": 0.9"#, &format!(r#""horizon": {horizon}"#)), &[("horizon", "from 1 to")]);
    }
    let states = [r#"{"payoffs": [[1]], "transitions": [[0]]}"#; 100].join(",");
    refused(format!(r#"{{"horizon": 1000000, "states": [{states}]}}"#), &[("horizon", "at most 536870")]);
}

#[test]
fn a_sum_without_a_limit_is_refused_with_its_cycle() {
    let with = |states: &[(&str, &str, &str)]| {
        let state = |(name, payoffs, next): &(&str, &str, &str)| {
            format!(r#"{{"name": "{name}", "payoffs": {payoffs}, "transitions": {next}}}"#)
        };
        format!(r#"{{"discount": 1, "states": [{}]}}"#, states.iter().map(state).collect::<Vec<_>>().join(","))
    };
    let up = ("up", "[[1]]", r#"[["up"]]"#);
    let down = ("down", "[[-1]]", r#"[["down"]]"#);
    let swing = with(&[("a", "[[1]]", r#"[["b"]]"#), ("b", "[[0]]", r#"[["c"]]"#), ("c", "[[-1]]", r#"[["a"]]"#)]);
    refused(swing, &[("discount", r#"both signs, round the cycle "c" -> "a" -> "b" -> "c""#)]);
    let toss = with(&[("toss", "[[0]]", r#"[[{"up": 0.5, "down": 0.5}]]"#), up, down]);
    refused(toss, &[("discount", r#"from the state "toss", neither player can rule out"#)]);
    // A choice between the two has a value, and so has a cycle of both signs that play is sure to leave.
    game(with(&[("pick", "[[0], [0]]", r#"[["up"], ["down"]]"#), up, down]));
    game(with(&[("a", "[[1]]", r#"[["b"]]"#), ("b", "[[-1]]", r#"[[{"a": 0.9, "": 0.1}]]"#)]));
    game(with(&[("a", r#"[[1], ["-Infinity"]]"#, r#"[["a"], ["b"]]"#), ("b", "[[-1]]", r#"[["a"]]"#)]));
}

#[test]
fn every_export_and_the_store_keep_the_length_of_play() {
    let fields = [r#""horizon": 4, "unfinished_payoff": -2.5"#, r#""discount": 1, "unfinished_payoff": "Infinity""#];
    for fields in fields.map(|fields| format!(r#"{fields}, "objective": "minimize""#)) {
        let original = game(GAME.replace(r#""discount": 0.9"#, &fields));
        for export in [Export::Json, Export::Npz, Export::Csv] {
            let mut bytes = Vec::new();
            write_game(&original, export, &mut bytes).unwrap();
            assert_eq!(game(bytes), original, "{export:?}");
        }
        let bytes = pack_game(&original).unwrap().chunk(0, usize::MAX);
        assert_eq!(bytes[4], 2, "version 1 would drop these fields in silence");
        assert_eq!(unpack_game(&mut Unpacker::new(bytes.len() as u64, &mut &bytes[..]).unwrap()).unwrap(), original);
    }
    refused(GAME.replace("0.9,", r#"0.9, "unfinished_payoff": 1,"#), &[("unfinished_payoff", "a discount of 1")]);
}
