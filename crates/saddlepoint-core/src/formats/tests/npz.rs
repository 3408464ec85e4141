use super::*;

const TWO_STATES: &str = r#"{"discount": 0.5, "start": 1, "states": [
    {"payoffs": [[1, 2]], "transitions": [[{"0": 0.25, "1": 0.75}, 1]]}, {"payoffs": [[3, 4]], "transitions": [[0, 1]]}]}"#;

fn npy(descriptor: &str, fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descriptor}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    let lead = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat();
    lead.into_iter().chain(data).collect()
}

fn doubles(shape: &str, numbers: &[f64]) -> Vec<u8> {
    npy("<f8", false, shape, numbers.iter().flat_map(|number| number.to_le_bytes()))
}

fn scalars() -> [(&'static str, Vec<u8>); 2] {
    [("discount.npy", doubles("", &[0.5])), ("start.npy", npy("|u1", false, "", [1]))]
}

/// The sparse layout in arrays of several types, with some of them replaced.
fn sparse(changes: &[(&'static str, Vec<u8>)]) -> Vec<u8> {
    let arrays = [
        ("row_actions.npy", npy("|i1", false, "2,", [1, 1])),
        ("column_actions.npy", npy(">u2", false, "2,", [0, 2, 0, 2])),
        ("payoffs.npy", npy("<f4", false, "4,", [1f32, 2.0, 3.0, 4.0].into_iter().flat_map(f32::to_le_bytes))),
        ("indptr.npy", npy("<i8", false, "5,", [0i64, 2, 3, 4, 5].into_iter().flat_map(i64::to_le_bytes))),
        ("indices.npy", doubles("5,", &[1.0, 0.0, 1.0, 0.0, 1.0])),
        ("data.npy", doubles("5,", &[0.75, 0.25, 1.0, 1.0, 1.0])),
    ];
    let kept =
        arrays.into_iter().chain(scalars()).filter(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
    zipped(kept.chain(changes.iter().cloned()))
}

fn dense(payoffs: Vec<u8>, transitions: Vec<u8>) -> Vec<u8> {
    zipped([("payoffs.npy", payoffs), ("transitions.npy", transitions)].into_iter().chain(scalars()))
}

#[test]
fn both_layouts_are_read_in_any_type_and_order() {
    reads_as(sparse(&[]), TWO_STATES, &[]);
    let payoffs = doubles("2, 1, 2", &[1.0, 2.0, 3.0, 4.0]);
    reads_as(dense(payoffs, doubles("2, 1, 2, 2", &[0.25, 0.75, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0])), TWO_STATES, &[]);
    let by_columns = [0.25f64, 1.0, 0.0, 0.0, 0.75, 0.0, 1.0, 1.0].into_iter().flat_map(f64::to_be_bytes);
    reads_as(
        dense(npy("|u1", true, "2, 1, 2", [1, 3, 2, 4]), npy(">f8", true, "2, 1, 2, 2", by_columns)),
        TWO_STATES,
        &[],
    );
    reads_as(doubles("1, 2", &[5.0, 6.0]), "[[5, 6]]", &[]);
}

#[test]
fn faults_name_the_array_and_the_cell() {
    refused(
        sparse(&[
            ("discont.npy", doubles("", &[0.5])),
            ("payoffs.npy", doubles("4,", &[1.0, 2.0, f64::NAN, 4.0])),
            ("indices.npy", doubles("5,", &[1.0, 0.0, 1.0, 0.0, 2.0])),
            ("data.npy", doubles("5,", &[0.5, 0.25, 1.0, 1.0, 1.0])),
        ]),
        &[
            ("body", "did you mean \"discount\""),
            ("indices[4]", "from 0 to 1"),
            ("data of cell 0 (state 0, row 0, column 0)", "sum to 0.75"),
            ("payoffs[2] (state 1, row 0, column 0)", "NaN"),
        ],
    );
    refused(sparse(&[("indptr.npy", npy("|u1", false, "5,", [0, 3, 2, 4, 5]))]), &[("indptr[2]", "never decrease")]);
    refused(sparse(&[("data.npy", npy("|O", false, "", []))]), &[("data", "pickled")]);
    refused(sparse(&[("format.npy", npy("|S3", false, "", *b"csc"))]), &[("format", "tocsr")]);
    refused(dense(doubles("2, 1, 3", &[0.0; 6]), doubles("2, 1, 2, 2", &[0.5; 8])), &[("transitions", "shape")]);
    refused(&sparse(&[])[..200], &[("body", "cut short")]);
}

#[test]
fn a_claimed_size_costs_no_memory() {
    refused(doubles("30000, 1000", &[1.0]), &[("payoffs", "does not fit its shape")]);
    let huge = npy("<u4", false, "2,", [60_000u32; 2].into_iter().flat_map(u32::to_le_bytes));
    is_over_limit(
        sparse(&[("row_actions.npy", huge.clone()), ("column_actions.npy", huge)]),
        Limits::default(),
        "cells",
    );
    let zeros = zipped([("payoffs.npy", npy("|u1", false, "1000, 1000", vec![0; 1_000_000]))]);
    is_over_limit(zeros, Limits { bytes: 100_000, ..Limits::default() }, "bytes");
}

/// Two states and three actions for one player. Action `a` in state `s` pays `10 s + a`, and action 2 changes state.
const ONE_PLAYER: &str = r#"{"discount": 0.5, "states": [
    {"payoffs": [[0], [1], [2]], "transitions": [[0], [0], [1]]},
    {"payoffs": [[10], [11], [12]], "transitions": [[1], [1], [0]]}]}"#;

/// An array of this shape in C order, whose numbers `of` gives from their indices.
fn tensor(shape: &[usize], of: impl Fn(&[usize]) -> f64) -> Vec<u8> {
    let numbers: Vec<f64> =
        ndarray::indices(shape).into_iter().map(|index| of(ndarray::Dimension::slice(&index))).collect();
    doubles(&shape.iter().map(|length| format!("{length},")).collect::<String>(), &numbers)
}

fn pays(state: usize, action: usize) -> f64 {
    (10 * state + action) as f64
}

fn leads(state: usize, action: usize, next: usize) -> f64 {
    f64::from((action == 2) != (state == next))
}

#[test]
fn one_player_models_are_read_as_each_toolbox_has_them() {
    let by_state = || tensor(&[2, 3], |at| pays(at[0], at[1]));
    let toolbox = || tensor(&[3, 2, 2], |at| leads(at[1], at[0], at[2]));
    let pairs = [5, 0, 1, 2, 3, 4];
    let layouts = [
        vec![("R.npy", by_state()), ("Q.npy", tensor(&[2, 3, 2], |at| leads(at[0], at[1], at[2])))],
        vec![("R.npy", by_state()), ("P.npy", toolbox())],
        vec![("R.npy", tensor(&[3, 2, 2], |at| pays(at[1], at[0]))), ("P.npy", toolbox())],
        vec![("rewards.npy", by_state()), ("T.npy", tensor(&[2, 2, 3], |at| leads(at[0], at[2], at[1])))],
        vec![
            ("R.npy", tensor(&[6], |at| pays(pairs[at[0]] / 3, pairs[at[0]] % 3))),
            ("Q.npy", tensor(&[6, 2], |at| leads(pairs[at[0]] / 3, pairs[at[0]] % 3, at[1]))),
            ("s_indices.npy", tensor(&[6], |at| (pairs[at[0]] / 3) as f64)),
            ("a_indices.npy", tensor(&[6], |at| (pairs[at[0]] % 3) as f64)),
        ],
    ];
    for arrays in layouts {
        reads_as(zipped(arrays.into_iter().chain([("beta.npy", doubles("", &[0.5]))])), ONE_PLAYER, &[]);
    }
}

#[test]
fn axes_of_one_length_are_told_by_the_names_or_the_sums_or_not_at_all() {
    let with = |name: &'static str, chance: fn(&[usize]) -> f64| {
        zipped([
            ("R.npy", tensor(&[2, 2], |at| pays(at[0], at[1]))),
            (name, tensor(&[2, 2, 2], chance)),
            ("gamma.npy", doubles("", &[0.5])),
        ])
    };
    let next_last = |at: &[usize]| if at[2] == 0 { 0.25 } else { 0.75 };
    refused(with("P.npy", next_last), &[("P", "P[state, action, next state] or P[action, state, next state]")]);
    assert!(game(with("Q.npy", next_last)).read_as().contains("Q[state, action, next state]"));
    let next_second = with("P.npy", |at| if at[1] == 0 { 0.25 } else { 0.75 });
    assert!(game(next_second).read_as().contains("P[state, next state, action]"));
}

#[test]
fn both_players_matrices_are_read_if_their_sum_is_constant() {
    let own = [1.0, 2.0, 3.0, 4.0, 5.0, 7.0];
    let other = own.map(|payoff| 10.0 - payoff);
    let expected = "[[1, 2, 3], [4, 5, 7]]";
    reads_as(doubles("2, 2, 3", &[own, other].concat()), expected, &[]);
    reads_as(doubles("2, 3, 2", &own.iter().flat_map(|&payoff| [payoff, -payoff]).collect::<Vec<_>>()), expected, &[]);
    reads_as(zipped([("A.npy", doubles("2, 3", &own)), ("B.npy", doubles("2, 3", &other))]), expected, &[]);
    refused(doubles("2, 2, 3", &[own, own].concat()), &[("payoffs (row 0, column 1)", "not constant-sum")]);
}

#[test]
fn a_start_may_be_a_distribution_and_a_cost_is_minimized() {
    let arrays = [
        ("costs.npy", doubles("2,", &[1.0, 2.0])),
        ("P.npy", doubles("2, 2", &[1.0, -1e-17, 0.0, 1.0])),
        ("gamma.npy", doubles("", &[0.5])),
        ("mu.npy", doubles("2,", &[0.25, 0.75])),
        ("state_names.npy", doubles("2, 2", &[0.0, 0.0, 0.0, 1.0])),
    ];
    let chain = r#"{"discount": 0.5, "objective": "minimize", "start": {"(0, 0)": 0.25, "(0,1)": 0.75}, "states": [
        {"name": [0, 0], "payoffs": [[1]], "transitions": [[[0, 0]]]}, {"name": [0, 1], "payoffs": [[2]], "transitions": [["(0, 1)"]]}]}"#;
    reads_as(zipped(arrays), chain, &[]);
}
