//! A game that is written in any format reads back as the same game, bit for bit.

use proptest::prelude::*;

use super::*;
use crate::formats::{Export, write_game};
use crate::game::random::{Dice, build, ragged, seeded};
use crate::game::{Labels, Objective, Players, Start};

/// Pieces of names that some reader or spreadsheet would take for something else.
const PIECES: [&str; 33] = [
    "a", "é", "e\u{301}", "游", " ", "\t", "\n", "\r\n", "\0", ",", ";", "\"", "'", "\\", "=", "+", "-", "@", "# ",
    "0", "1.0", "1,5", "NA", "delta", "total", "state", "a: 1", "(", ")", "|", "---", "```", "\u{feff}",
];

fn name(dice: &mut Dice) -> String {
    (0..dice.below(4)).map(|_| PIECES[dice.below(PIECES.len())]).collect()
}

fn names(dice: &mut Dice, counts: &[u32]) -> Labels {
    let mut all = Vec::new();
    for &count in counts {
        let first = all.len();
        while all.len() < first + count as usize {
            let name = name(dice);
            if !all[first..].contains(&name) {
                all.push(name);
            }
        }
    }
    if dice.below(4) == 0 { Labels::default() } else { all.iter().collect() }
}

fn awkward_game(seed: u64) -> Game {
    let mut dice = Dice::new(seed);
    let mut draft = ragged(seed, dice.unit());
    let scale = [1.0, 1e-9, 1e90, 1000.0][dice.below(4)];
    draft.payoffs.iter_mut().for_each(|payoff| *payoff *= scale);
    draft.objective = Some([Objective::Maximize, Objective::Minimize][dice.below(2)]);
    // NumPy takes NULs at the end of a text for padding.
    draft.name = (dice.below(2) == 0).then(|| name(&mut dice).trim_end_matches('\0').to_owned());
    draft.names.states = names(&mut dice, &[draft.row_counts.len() as u32]);
    draft.names.rows = names(&mut dice, &draft.row_counts);
    draft.names.columns = names(&mut dice, &draft.column_counts);
    let states = draft.row_counts.len();
    if dice.below(3) == 0 {
        draft.start = Start::distribution((0..).zip(dice.distribution(states)).collect());
    }
    let mut player = || Some(name(&mut dice)).filter(|name| !name.is_empty());
    draft.players = Players { row: player(), column: player() };
    if dice.below(3) == 0 && draft.row_counts[0] > 1 {
        let loss = draft.objective.unwrap().orient(f64::NEG_INFINITY);
        draft.payoffs[..draft.column_counts[0] as usize].fill(loss);
    }
    build(draft)
}

fn written(game: &Game, format: Export) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_game(game, format, &mut bytes).unwrap();
    bytes
}

fn records(csv: &[u8]) -> Vec<csv::StringRecord> {
    csv::ReaderBuilder::new().has_headers(false).from_reader(csv).into_records().map(Result::unwrap).collect()
}

fn matrix() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let payoff = prop_oneof![-1e6..1e6, (-40_000..40_000).prop_map(|eighths| f64::from(eighths) / 8.0)];
    (2..6usize)
        .prop_flat_map(move |columns| prop::collection::vec(prop::collection::vec(payoff.clone(), columns), 1..6))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn exports_read_back(seed: u64) {
        let original = awkward_game(seed);
        for format in [Export::Json, Export::Npz, Export::Csv] {
            let copy = game(written(&original, format));
            prop_assert_eq!((&copy, copy.name(), copy.players()), (&original, original.name(), original.players()));
        }
    }

    #[test]
    fn no_exported_name_starts_like_a_formula(seed: u64) {
        for record in records(&written(&awkward_game(seed), Export::Csv)) {
            for name in [0, 1, 2, 4, 8, 9].map(|column| &record[column]) {
                prop_assert!(!name.starts_with(['=', '+', '-', '@', '\t', '\r']), "{:?}", name);
            }
        }
    }

    #[test]
    fn the_long_layout_reads_back_with_any_separator(seed: u64, separator in prop::sample::select(&b"\t;|"[..])) {
        let original = awkward_game(seed);
        let mut table = csv::WriterBuilder::new().delimiter(separator).terminator(csv::Terminator::CRLF).from_writer(Vec::new());
        for record in records(&written(&original, Export::Csv)) {
            let localized = |(column, text): (usize, &str)| match [3, 5, 6].contains(&column) && separator == b';' {
                true => text.replace('.', ","),
                false => text.to_owned(),
            };
            table.write_record(record.iter().enumerate().map(localized)).unwrap();
        }
        prop_assert_eq!(game(table.into_inner().unwrap()), original);
    }

    #[test]
    fn a_matrix_reads_back_as_a_table(payoffs in matrix(), separator in prop::sample::select(&[",", "\t", " ", ", "][..])) {
        let lines = payoffs.iter().map(|row| row.iter().map(|payoff| format!("{payoff:?}")).collect::<Vec<_>>().join(separator));
        let bare: String = lines.clone().map(|line| line + "\n").collect();
        let header: String = (0..payoffs[0].len()).map(|column| format!("{separator}{column}")).collect();
        let indexed: String = lines.enumerate().map(|(row, line)| format!("\n{row}{separator}{line}")).collect();
        let expected = game(format!("{payoffs:?}"));
        prop_assert_eq!(&game(bare), &expected);
        prop_assert_eq!(&game(header + &indexed), &expected);
    }

    #[test]
    fn a_matrix_reads_back_from_gambit(payoffs in matrix(), sum in -5.0..5.0) {
        let rows = payoffs.len();
        let columns = payoffs[0].len();
        let pairs = (0..rows * columns).map(|cell| payoffs[cell % rows][cell / rows]).map(|payoff| format!("{payoff} {}", sum - payoff));
        let start = format!("NFG 1 D \"\" {{ \"a\" \"b\" }} {{ {rows} {columns} }}");
        let outcomes: String = pairs.clone().rev().map(|pair| format!("{{ \"\" {pair} }}\n")).collect();
        let numbers: String = (1..=rows * columns).rev().map(|outcome| format!(" {outcome}")).collect();
        let expected = game(format!("{payoffs:?}"));
        prop_assert_eq!(&game(format!("{start} {}", pairs.collect::<Vec<_>>().join(" "))), &expected);
        prop_assert_eq!(&game(format!("{start} {{ {outcomes} }} {numbers}")), &expected);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_long_layout_reads_back_from_a_workbook(seed: u64) {
        let original = awkward_game(seed);
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let sheet = workbook.add_worksheet();
        for (row, record) in (0..).zip(records(&written(&original, Export::Csv))) {
            for (column, text) in (0..).zip(&record) {
                match text.parse::<f64>() {
                    Ok(number) if [3, 5, 6].contains(&column) && number.is_finite() => sheet.write_number(row, column, number).unwrap(),
                    _ => sheet.write_string(row, column, text).unwrap(),
                };
            }
        }
        prop_assert_eq!(game(workbook.save_to_buffer().unwrap()), original);
    }
}

#[test]
fn the_least_size_of_a_table_is_its_names() {
    let text = r#"{"states": [{"name": "s", "row_actions": ["up", "down"], "column_actions": ["l", "mid", "r"],
        "payoffs": [[1, 2, 3], [4, 5, 6]]}]}"#;
    let game = crate::read_game(text, &Default::default()).unwrap();
    let mut written = Vec::new();
    write_game(&game, Export::Csv, &mut written).unwrap();
    let least = crate::files::least_written_size(&game, Export::Csv);
    assert!(least == 6 + 3 * 6 + 2 * 5 && least < written.len() as u64, "{least}");
}
