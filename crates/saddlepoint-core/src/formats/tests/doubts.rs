//! A file that could be read in two ways says so, a parameter settles it, and ordinary files raise no doubt.

use super::*;
use crate::game::random::Dice;

#[test]
fn numbers_that_could_be_more_than_a_matrix_are_doubted_until_the_layout_is_given() {
    let neighbours = "7,-7,3,-3\n4,-4,6,-6\n";
    reads_as(neighbours, "[[7, -7, 3, -3], [4, -4, 6, -6]]", &["`layout=pairs`"]);
    settles_as(neighbours, &["layout=pairs"], "[[7, 3], [4, 6]]");
    settles_as(neighbours, &["layout=matrix"], "[[7, -7, 3, -3], [4, -4, 6, -6]]");

    let commas = "58,42 95,5\n93,7 70,30\n";
    reads_as(commas, "[[58, 95], [93, 70]]", &["`layout=matrix`"]);
    settles_as(commas, &["layout=pairs"], "[[58, 95], [93, 70]]");
    settles_as(commas, &["layout=matrix"], "[[58.42, 95.5], [93.7, 70.3]]");
    assert!(read_with("3,3 0,5\n5,0 1,1\n", &["layout=pairs"]).unwrap_err().to_string().contains("not constant-sum"));

    let numbered = "1,1,4\n1,2,-2\n1,3,1\n2,1,-1\n2,2,3\n2,3,0\n";
    let cells = r#"{"row_actions": [1, 2], "column_actions": [1, 2, 3], "payoffs": [[4, -2, 1], [-1, 3, 0]]}"#;
    reads_as(numbered, cells, &["`layout=matrix`"]);
    settles_as(numbered, &["column.row_action=1", "column.column_action=2", "column.payoff=3"], cells);
    assert_eq!(read_with(numbered, &["layout=matrix"]).unwrap().shape(0), (6, 3));

    reads_as("1,0\n0,1\n\n2,5\n3,4\n", "[[1, 0], [0, 1], [2, 5], [3, 4]]", &["halves the table"]);
}

#[test]
fn a_size_line_is_no_row_of_payoffs() {
    reads_as("2 3\n1 2 3\n6 5 4\n", "[[1, 2, 3], [6, 5, 4]]", &[]);
    reads_as("2\n1 2\n4 3\n", "[[1, 2], [4, 3]]", &[]);
    reads_as("2 2\n\n1 0\n0 1\n", "[[1, 0], [0, 1]]", &[]);
    reads_as("2 2\n1 0\n0 1\n", "[[2, 2], [1, 0], [0, 1]]", &["could be the size"]);
    settles_as("3 2\n-1 0\n0 -1\n-2 0\n", &["layout=matrix"], "[[3, 2], [-1, 0], [0, -1], [-2, 0]]");
}

#[test]
fn summaries_are_left_out_if_label_and_numbers_agree() {
    let core = r#"{"row_actions": ["u", "d"], "column_actions": ["l", "r"], "payoffs": [[7, 3], [4, 6]]}"#;
    reads_as(",l,r,Row min\nu,7,3,3\nd,4,6,4\nColumn max,7,6,\n", core, &["columns' maxima", "rows' minima"]);
    reads_as(",l,r,Worst case,Average\nu,7,3,3,5\nd,4,6,4,5\n", core, &["minima", "means"]);
    reads_as(",l,r,Total\nu,7,3,10\nd,4,6,10\nTotal,11,9,20\n", core, &["sums", "sums"]);
    refused(",l,r,Total\nu,7,3,1\nd,4,6,2\n", &[("line 1, column 4", "summary")]);
    assert_eq!(read_with(",l,r,Total\nu,7,3,1\nd,4,6,2\n", &["layout=matrix"]).unwrap().shape(0), (2, 3));
    assert!(game(",l,r,Raise max\nu,7,3,1\nd,4,6,2\n").warnings().is_empty());
    assert!(game(",b1,b2,Sicher\nu,7,3,3\nd,4,6,4\n").warnings()[0].contains("\"Sicher\" holds the rows' minima"));
    assert!(game("4,-2,1,-2\n-1,3,0,-1\n2,1,-3,-3\n").warnings()[0].contains("The last column holds the rows' minima"));
}

#[test]
fn a_long_table_under_unknown_headings_is_no_matrix() {
    let text = "where,we,they,then,odds,prize\na,x,y,a,0.5,1\na,x,y,b,0.5,1\nb,x,y,a,1,2\n";
    refused(text, &[("line 2", "\"where\", \"we\"")]);
    has_faults(
        &read_with(text, &["column.payoff=price"]).unwrap_err(),
        &[("`column.payoff`", "did you mean \"prize\"")],
    );
    has_faults(&read_with(text, &["column.payoff=9"]).unwrap_err(), &[("`column.payoff`", "6 column(s)")]);
    has_faults(&read_with(text, &["column.pay=6"]).unwrap_err(), &[("column.pay", "did you mean \"payoff\"")]);
}

#[test]
fn nothing_that_is_said_is_dropped_unseen() {
    let losses = r#"{"objective": "minimize", "payoffs": [[1, 2], [4, 3]]}"#;
    reads_as("objectve,minimize\n1,2\n4,3\n", losses, &["\"objectve\""]);
    let square = "[[1, 2], [4, 3]]";
    let lines = "row_action,column_action,payoff\n0,0,1\n0,1,2\n1,0,4\n1,1,3\n";
    reads_as(format!("rounds,5\n{lines}"), square, &["\"rounds\" at line 1 looks like a setting"]);
    reads_as(format!("# objective: cost\n{lines}"), square, &["maximize or minimize"]);
    reads_as("Losses in dollars\n\n1,2\n4,3\n", square, &["`objective=minimize`"]);
    for (text, parameter) in [
        (square, "discount=0.9"),
        (square, "layout=long"),
        (square, "column.payoff=1"),
        (lines, "aggregate=mean"),
        (lines, "orient=index"),
        (lines, "layout=pairs"),
    ] {
        let warnings = read_with(text, &[parameter]).unwrap().warnings().to_vec();
        assert!(matches!(&warnings[..], [only] if only.contains("has no effect")), "{parameter}: {warnings:?}");
    }
}

#[test]
fn a_name_that_is_spelt_in_two_ways_is_the_cause() {
    let table =
        |lines: &str| format!("discount,0.5\nstate,row_action,column_action,payoff,next_state,probability\n{lines}");
    for (one, other) in [
        ("go on", "Go On"),
        ("go on", "go_on"),
        ("go on", "go  on"),
        ("café", "cafe"),
        ("1", "1.0"),
        ("patrol", "partol"),
    ] {
        let split_action = table(&format!("s,{one},x,1,s,0.5\ns,{other},x,1,,0.5\n"));
        refused(split_action, &[("line 4", &format!("{other:?} looks like another spelling of the action {one:?}"))]);
        let split_state = table(&format!("{one},a,x,1,{one},0.5\n{other},a,x,1,,0.5\n"));
        refused(split_state, &[("line 4", &format!("{other:?} looks like another spelling of the state {one:?}"))]);
    }
    refused(table("s1,a1,x,1,s1,0.5\ns1,a2,x,1,,1\n"), &[("line 3", "sum to 0.5")]);
    refused(table("storm,a,x,1,strom,1\n"), &[("line 3", "did you mean \"storm\"")]);
    assert!(game(table("s1,a,x,1,s2,1\n")).warnings()[0].contains("final states"));
}

#[test]
fn a_fault_is_not_blamed_on_what_follows_from_it() {
    let header = "discount,0.5\nstate,action,reward,next_state,probability\n";
    let halves = format!("{header}<b>calm</b>,go,1,calm,0.25\ncalm,go,1,,0.75\n");
    refused(halves, &[("line 4", "only with those at line 3, where the state is \"<b>calm</b>\" and not \"calm\"")]);
    refused(format!("{header}a,go,1,a,\na,go,1,,0.1\n"), &[("line 3", "an empty probability counts as 1")]);

    let pairings = "deck,versus,win rate\na,b,0.4\na,c,0.7\nb,a,0.6\nb,c,0.45\nc,a,0.3\nc,b,0.55\n";
    refused(pairings.replace("0.7", "NaN"), &[("line 3, column 3", "\"NaN\"")]);
    refused(pairings.replace("a,b,0.4", "a,b,"), &[("line 2, column 3", "missing")]);
    refused(pairings.replace("a,b,0.4", "a,b,about 0.4"), &[("line 2, column 3", "about 0.4")]);
    refused(pairings.replace("0.7", "inf"), &[("line 3", "must be finite")]);
    refused(pairings.replace("\na,", "\nz,"), &[("line 2", "none pairs \"z\" with \"a\"")]);
    refused(",a,b,c\na,,0.4,0.7\nb,NaN,,0.45\nc,0.3,0.55,\n", &[("line 3, column 2", "\"NaN\"")]);
    reads_as(
        ",l,r,Remarks\nu,\"(7, 3)\",\"(3, 7)\",new\nd,\"(4, 6)\",\"(6, 4)\",\n",
        r#"{"row_actions": ["u", "d"], "column_actions": ["l", "r"], "payoffs": [[7, 3], [4, 6]]}"#,
        &["Text beside the matrix"],
    );
}

#[test]
fn what_stands_round_a_matrix_is_no_action() {
    let core = r#"{"row_actions": ["a", "b"], "column_actions": ["l", "r"], "payoffs": [[8, 5], [4, 10]]}"#;
    reads_as(",l,r,All\na,8,5,7.4\nb,4,10,6\nAll,6,8.33,6.63\n", core, &["pivot table", "pivot table"]);
    reads_as(",l,r,All\na,8,5,13\nb,4,10,14\nAll,12,15,27\n", core, &["sums", "sums"]);
    reads_as(",l,r,p\na,8,5,0.667\nb,4,10,0.333\n", core, &["a mixed strategy"]);
    reads_as(",index,l,r\n0,a,8,5\n1,b,4,10\n", core, &[]);
    reads_as("No.,Strategy,l,r\n1,a,8,5\n2,b,4,10\n", core, &[]);
    reads_as(",l,r\na,8,5\nb,4,10\n\nMaximin = 5\nMinimax = 8\n", core, &["a note", "a note"]);
    reads_as("  row_action column_action payoff\n0 a l 8\n1 a r 5\n2 b l 4\n3 b r 10\n", core, &[]);
    assert_eq!(game(",l,r,All\na,8,5,0\nb,4,10,1\nAll,9,11,2\n").shape(0), (3, 3));
    assert_eq!(game(",a,b,c,Points\na,X,1,0,1\nb,0,X,0.5,0.5\nc,1,0.5,X,1.5\n").shape(0), (3, 3));
}

#[test]
fn words_that_give_the_payoffs_to_the_column_player_are_heeded() {
    let is_doubted = |title: &str| {
        game(format!("{title}\n\n,l,r\na,8,5\nb,4,10\n")).warnings().iter().any(|text| text.contains("`objective="))
    };
    for title in ["Payoffs to Player B", "The column player's winnings", "What the row player pays the column player"] {
        assert!(is_doubted(title), "{title}");
    }
    for title in ["Payoffs to Player A", "What player B pays player A", "Payoffs against the column player"] {
        assert!(!is_doubted(title), "{title}");
    }
    reads_as("loss = np.array([[1, 2], [4, 3]])", r#"{"objective": "minimize", "payoffs": [[1, 2], [4, 3]]}"#, &[]);
    let theirs = game("attacker_action,defender_action,defender_payoff\na,x,1\na,y,2\nb,x,4\nb,y,3\n");
    assert!(theirs.read_as().contains("attacker (row) minimizes defender_payoff"));
}

#[test]
fn only_a_near_word_is_offered() {
    let message = read_within(r#"{"zebra": 1, "payoffs": [[1]]}"#, Limits::NONE).unwrap_err().to_string();
    assert!(!message.contains("did you mean") && message.contains("the known ones are \"name\""), "{message}");
    refused(b"\x80\x04\x95\x05\0\0\0\0\0\0\0]\x94.", &[("body", "np.savez")]);
}

/// The share of random matrices, of every shape up to 6 by 6, that are doubted. None may be misread without a word.
fn doubted_share(payoff: impl Fn(&mut Dice) -> f64, labelled: bool) -> f64 {
    const EACH_SHAPE: usize = 200;
    let mut dice = Dice::new(1);
    let mut doubted = 0;
    for (rows, columns) in (1..=6).flat_map(|rows| (1..=6).map(move |columns| (rows, columns))).skip(1) {
        for trial in 0..EACH_SHAPE {
            let payoffs: Vec<f64> = (0..rows * columns).map(|_| payoff(&mut dice)).collect();
            let separator = [",", " ", "\t"][trial % 3];
            let line = |(row, payoffs): (usize, &[f64])| {
                let fields = labelled.then(|| format!("r{row}")).into_iter().chain(payoffs.iter().map(f64::to_string));
                fields.collect::<Vec<_>>().join(separator) + "\n"
            };
            let header = (0..columns).map(|column| format!("{separator}c{column}")).collect::<String>() + "\n";
            let text: String =
                labelled.then_some(header).into_iter().chain(payoffs.chunks(columns).enumerate().map(line)).collect();
            match read_within(&text, Limits::NONE) {
                Ok(game) if game.warnings().is_empty() => assert_eq!(game.payoffs(), payoffs, "{text}"),
                _ => doubted += 1,
            }
        }
    }
    f64::from(doubted) / (35 * EACH_SHAPE) as f64
}

#[test]
fn ordinary_matrices_are_seldom_doubted() {
    let whole = |least: i32, most: i32| {
        move |dice: &mut Dice| f64::from(least + dice.below((most - least + 1) as usize) as i32)
    };
    let decimal = |dice: &mut Dice| (2000.0 * dice.unit() - 1000.0).round() / 100.0;
    assert_eq!(doubted_share(decimal, false), 0.0);
    assert_eq!(doubted_share(decimal, true), 0.0);
    for (least, most, bound) in [(-9, 9, 0.003), (0, 9, 0.005), (-3, 3, 0.01), (-1, 1, 0.02), (0, 1, 0.02)] {
        let [bare, labelled] = [false, true].map(|labelled| doubted_share(whole(least, most), labelled));
        println!("{least} to {most}: {:.2}% bare, {:.2}% labelled", 100.0 * bare, 100.0 * labelled);
        assert!(bare <= bound && labelled <= bound, "{least} to {most}: {bare} and {labelled}");
    }
}
