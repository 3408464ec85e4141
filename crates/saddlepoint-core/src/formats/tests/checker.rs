//! Model checkers' exports, on small models whose answers have closed forms.

use super::{gzipped, has_faults, read_with, zipped};
use crate::formats::{Overrides, read_file};
use crate::game::{Game, Limits, Player};
use crate::{Settings, solve};

/// Matching pennies, replayed after a match of tails. A round takes one unit of time, and heads cost 2.
const CONCURRENT: &str = "\
# Transitions (CSG)
3:2 6 7
0 0 2 1 [h,T]
0 1 1 1 [h,H]
0 2 0 0.5 [t,T]
0 2 1 0.5 [t,T]
0 3 2 1 [t,H]
1 0 1 1 [-,-]
2 0 2 1 [-,-]

# States
(s)
0:(0)
1:(1)
2:(2)

# Labels
0=\"init\" 1=\"deadlock\" 2=\"won\" 3=\"lost\"
0: 0
1: 2
2: 3

# Reward structure \"time\"
# State rewards
3 1
0 1

# Reward structure \"time\"
# Transition rewards
3 6 0

# Reward structure \"cost\"
# State rewards
3 0

# Reward structure \"cost\"
# Transition rewards
3 6 2
0 0 2 2
0 1 1 2
";

const CONCURRENT_DRN: &str = "\
// Exported by prism
@type: CSG
@parameters

@reward_models
cost time
@nr_states
3
@nr_choices
6
@model
state 0 [0, 1] init
//[s=0]
\taction [h,T] [2, 0]
\t\t2 : 1
\taction [h,H] [2, 0]
\t\t1 : 1
\taction [t,T] [0, 0]
\t\t1 : 1/2
\t\t0 : 0.5
\taction [t,H] [0, 0]
\t\t2 : 1
state 1 [0, 0] won
//[s=1]
\taction [-,-] [0, 0]
\t\t1 : 1
state 2 [0, 0] lost
//[s=2]
\taction [-,-] [0, 0]
\t\t2 : 1
";

/// Waiting is free. A try costs 4 if it fails, which it does three times in four.
const MDP: [(&str, &str); 4] = [
    ("m.tra", "2 3 4\n0 0 0 1 wait\n0 1 0 0.75 try\n0 1 1 0.25 try\n1 0 1 1\n"),
    ("m.lab", "0=\"init\" 1=\"done\"\n0: 0\n1: 1\n"),
    ("m.srew", "2 0\n"),
    ("m.trew", "2 3 1\n0 1 0 4\n"),
];

fn read(bytes: impl AsRef<[u8]>, property: &str) -> Game {
    read_with(bytes, &[&format!("property={property}")]).unwrap()
}

fn bundle(files: &[(&str, &str)]) -> Vec<u8> {
    zipped(files.iter().map(|&(name, text)| (name, text.into())))
}

#[track_caller]
fn has_value(game: &Game, expected: f64) {
    let solution = solve(game, &Settings::default().tolerance(1e-9)).unwrap();
    assert!(solution.converged() && solution.warnings().is_empty(), "{solution:?}");
    let value = solution.value();
    assert!(value == expected || (value - expected).abs() < 1e-9, "{}: {value}", game.read_as());
}

#[test]
fn each_property_of_a_concurrent_game_has_its_closed_form() {
    // With w = (1 + v) / 2 for a match of tails, v = w / (1 + w).
    let wins = 2f64.sqrt() - 1.0;
    for (property, value) in [
        (r#"<<1>>Pmax=?[F "won"]"#, wins),
        (r#" "title": <<1>> P max =? [ !"lost" U "won" & !("lost" | false) ];"#, wins),
        (r#"<<2>>Pmin=?[F "won"]"#, wins),
        (r#"<<2>>Pmax=?[G !"won"]"#, 1.0 - wins),
        (r#"<<1,2>>Pmax=?[F "won"]"#, 1.0),
        (r#"<<>>Pmax=?[F "won"]"#, 0.0),
        (r#"<<1>>Pmax=?[F<=1 "won"]"#, 1.0 / 3.0),
        (r#"<<1>>Pmax=?[F<2 "won"]"#, 1.0 / 3.0),
        (r#"<<1>>Pmax=?[F<=0 "init"]"#, 1.0),
        (r#"<<2>>Pmax=?[G<=1 !"won"]"#, 2.0 / 3.0),
        (r#"<<2>>Pmax=?[G<=0 !"won"]"#, 1.0),
        (r#"<<1,2>>R{"time"}max=?[F "won"|"lost"]"#, 2.0),
        (r#"<<1>>R{"time"}min=?[F "won"]"#, f64::INFINITY),
        (r#"<<1,2>>R{"time"}max=?[Fc "won"]"#, 2.0),
        (r#"<<1,2>>R{"time"}max=?[C<=2]"#, 1.5),
        (r#"<<1>>R{"time"}max=?[C<=0]"#, 0.0),
        (r#"<<1>>R{"cost"}max=?[C]"#, 2.0),
    ] {
        has_value(&read(CONCURRENT, property), value);
        has_value(&read(CONCURRENT_DRN, property), value);
    }
}

#[test]
fn names_survive_and_joint_actions_are_placed_by_name() {
    let game = read(CONCURRENT, r#"<<2>>Pmin=?[F "won"]"#);
    let names = [Player::Row, Player::Column].map(|player| [0, 1].map(|action| game.action_name(player, 0, action)));
    assert_eq!((game.state_name(2), names), ("(2)".into(), [["T".into(), "H".into()], ["h".into(), "t".into()]]));
    assert_eq!(game.outcomes(1).0, [0, 1]);
    assert!(game.read_as().starts_with("An exported concurrent game of 3 states; Player 2 (row) minimizes the chance"));
    assert_eq!(read(CONCURRENT_DRN, r#"<<2>>Pmin=?[F "won"]"#).state_name(2), "s=2");
}

#[test]
fn a_miss_costs_infinity_even_round_a_cycle_that_costs_nothing() {
    for (property, value) in
        [("Rmin=?[F \"done\"]", 12.0), ("Rmin=?[Fc \"done\"]", 0.0), ("Rmax=?[F \"done\"]", f64::INFINITY)]
    {
        has_value(&read(bundle(&MDP), property), value);
    }
}

#[test]
fn turn_based_games_and_chains_are_read_with_repeated_names() {
    let labels = ("m.lab", "0=\"init\" 1=\"goal\"\n0: 0\n2: 1\n");
    let lines =
        "0:0 0 1 1 go\n0:0 1 2 0.25 go\n0:0 1 3 0.75 go\n1:1 0 2 1\n1:1 1 2 0.5\n1:1 1 3 0.5\n2:0 0 2 1\n3:0 0 3 1";
    let turns = bundle(&[("m.tra", &format!("4:2 6 8\n{lines}")), labels]);
    for (coalition, value) in [("<<1>>Pmax", 0.5), ("<<1>>Pmin", 0.25), ("<<2>>Pmin", 0.5), ("<<*>>Pmax", 1.0)] {
        has_value(&read(&turns, &format!("{coalition}=?[F \"goal\"]")), value);
    }
    assert_eq!(read(&turns, "<<1>>Pmax=?[F \"goal\"]").action_name(Player::Row, 0, 1), "go#1");
    let chain = ("m.tra", "3 5\r\n0 0 0.5\r\n0 1 0.375\r\n0 2 0.125\r\n1 1 1\r\n2 2 1\r\n");
    has_value(&read(bundle(&[chain, labels]), "P=?[F \"goal\"]"), 0.25);
    has_value(&read(bundle(&[chain, labels, ("m.srew", "3 1\n0 1"), ("m.trew", "3 1\n0 2 8")]), "R=?[C]"), 4.0);
}

#[test]
fn companions_are_found_beside_their_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    MDP.iter().for_each(|(name, text)| write(&format!("{name}.gz"), &gzipped(text)));
    ["m2.tra", "m2.srew", "m.lab", "more.lab"].iter().for_each(|name| write(name, b"not this"));
    let overrides = Overrides { property: Some("Rmin=?[F \"done\"]".into()), ..Overrides::default() };
    has_value(&read_file(&folder.path().join("m.tra.gz"), &overrides, &Limits::default()).unwrap(), 12.0);
}

#[test]
fn a_property_that_is_faulty_or_unsupported_is_refused_at_its_place_and_by_name() {
    for (property, at, message) in [
        (r#"<<1>>Pmax=?[F "wn"]"#, ", character 15", r#"the labels are "init", "deadlock", "won", "lost""#),
        (r#"<<1>>R{"tme"}max=?[C]"#, "", r#"the rewards are "time", "cost""#),
        ("<<1>>Rmax=?[C]", "", "say which reward"),
        (r#"Pmax=?[F "won"]"#, "", "start with a coalition"),
        (r#"<<3>>Pmax=?[F "won"]"#, "", "no player 3"),
        (r#"<<1>>P=?[F "won"]"#, "", "max=? or min=?"),
        (r#"<<robot>>Pmax=?[F "won"]"#, ", character 3", "a player's number"),
        (r#"<<1:2>>max=?(P[F "won"]+P[F "lost"])"#, ", character 4", "an equilibrium"),
        (r#"<<1>>P>=0.5[F "won"]"#, ", character 7", "a threshold"),
        (r#"<<1>>Pmax=?[X "won"]"#, ", character 13", "next-step"),
        (r#"<<1>>Pmax=?[G F "won"]"#, ", character 15", "LTL"),
        (r#"<<1>>Pmax=?["init" W "won"]"#, ", character 20", "weak until"),
        (r#"<<1>>Pmax=?[F>=2 "won"]"#, ", character 14", "a lower bound"),
        (r#"<<1>>Pmax=?[F<=2.5 "won"]"#, ", character 16", "a whole number"),
        ("<<1>>Pmax=?[F s=1]", ", character 15", "an expression over variables"),
        (r#"<<1>>R{"time"}max=?[S]"#, ", character 21", "long-run average"),
        (r#"<<1>>R{"time"}max=?[F0 "won"]"#, ", character 21", "(F0)"),
        (r#"<<1>>Pmax=?[F "won""#, ", character 20", "expected ]"),
        (&format!("<<1>>Pmax=?[F {}", "(".repeat(3000)), ", character 115", "too deeply"),
    ] {
        let faults = read_with(CONCURRENT, &[&format!("property={property}")]).unwrap_err();
        has_faults(&faults, &[(&format!("property{at}"), message)]);
    }
    has_faults(&read_with(CONCURRENT, &[]).unwrap_err(), &[("body", r#"such as <<1>>Pmax=?[F "won"]"#)]);
}

#[test]
fn a_faulty_export_is_refused_at_its_line() {
    for (text, old, new, line, message) in [
        (CONCURRENT, "(CSG)", "(CTMC)", 1, "continuous time"),
        (CONCURRENT, "3:2 6 7", "3:2 6 8", 2, "promises 8 transitions, but 7 follow"),
        (CONCURRENT, "3:2 6 7", "3000:2 6 7", 2, "too short"),
        (CONCURRENT, "0 1 1 1 [h,H]", "0 1 7 1 [h,H]", 4, "no state 7"),
        (CONCURRENT, "0 1 1 1 [h,H]", "0 1 1 [0.4,0.6] [h,H]", 4, "expected a probability"),
        (CONCURRENT, "0 1 1 1 [h,H]", "0 1 1 1 [h]", 4, "each of 2 players"),
        (CONCURRENT, "0 1 1 1 [h,H]", "0 1 1 1 [h,T]", 4, "twice"),
        (CONCURRENT, "0 1 1 1 [h,H]", "0 1 1 1 [x,H]", 3, "3 rows and 2 columns"),
        (CONCURRENT, "0 2 1 0.5", "0 2 1 0.4", 5, "sum to 0.9"),
        (CONCURRENT, "0 3 2 1", "0 4 2 1", 7, "out of order"),
        (CONCURRENT, "2:(2)\n", "", 12, "2 states follow"),
        (CONCURRENT, "2:(2)", "2:(0)", 15, "two states are named"),
        (CONCURRENT, "2: 3\n", "2: 4\n", 21, "no label 4"),
        (CONCURRENT, "3 6 2", "4 6 2", 38, "for 4 states"),
        (CONCURRENT, "0 1 1 2\n", "0 1 2 2\n", 40, "no such transition"),
        (CONCURRENT, "0 1 1 2\n", "0 0 2 2\n", 40, "given twice"),
        (CONCURRENT_DRN, "CSG", "SMG", 2, "who owns each state"),
        (CONCURRENT_DRN, "@parameters\n", "@parameters\np", 4, "parametric"),
        (CONCURRENT_DRN, "\n6\n", "\n7\n", 10, "promises 7 choices"),
        (CONCURRENT_DRN, "[h,H] [2, 0]", "[h,H] [2]", 16, "2 reward(s)"),
        (CONCURRENT_DRN, "state 2", "state 1", 27, "expected state 2"),
    ] {
        let faults = read_with(text.replace(old, new), &[r#"property=<<1>>R{"cost"}max=?[C]"#]).unwrap_err();
        has_faults(&faults, &[(&format!("line {line}"), message)]);
    }
    let broken = bundle(&[MDP[0], ("m.lab", "0=\"init\"\n\n0 0\n")]);
    has_faults(&read_with(broken, &["property=Pmax=?[F true]"]).unwrap_err(), &[("m.lab, line 3", "a colon")]);
    assert!(read(bundle(&MDP[..3]), "Rmin=?[C]").warnings()[0].contains("no transition rewards"));
}
