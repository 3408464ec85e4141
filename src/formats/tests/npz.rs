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
            ("gamma.npy", doubles("", &[0.5])),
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
    refused(dense(doubles("2, 1, 2", &[0.0; 4]), doubles("1, 2, 2, 2", &[0.5; 8])), &[("transitions", "transpose")]);
    refused(&sparse(&[])[..200], &[("body", "cut short")]);
}

#[test]
fn a_claimed_size_costs_no_memory() {
    refused(doubles("30000, 1000", &[1.0]), &[("payoffs", "does not fit its shape")]);
    let huge = npy("<u4", false, "2,", [60_000u32; 2].into_iter().flat_map(u32::to_le_bytes));
    is_over_limit(
        sparse(&[("row_actions.npy", huge.clone()), ("column_actions.npy", huge)]),
        Limits::default(),
        "--max-cells",
    );
    let zeros = zipped([("payoffs.npy", npy("|u1", false, "1000, 1000", vec![0; 1_000_000]))]);
    is_over_limit(zeros, Limits { bytes: 100_000, ..Limits::default() }, "--max-game-bytes");
}
