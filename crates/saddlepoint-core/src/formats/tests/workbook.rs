use std::io::Read;

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::*;

/// Types rows into a sheet from the cell at `corner`. What parses as a number becomes one.
fn type_in<'a>(sheet: &mut Worksheet, corner: (u32, u16), rows: impl Iterator<Item = impl Iterator<Item = &'a str>>) {
    for (row, fields) in (corner.0..).zip(rows) {
        for (column, text) in (corner.1..).zip(fields) {
            match text.parse::<f64>() {
                Ok(number) => sheet.write_number(row, column, number).unwrap(),
                Err(_) => sheet.write_string(row, column, text).unwrap(),
            };
        }
    }
}

fn workbook(sheets: &[&str], finish: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for table in sheets {
        let sheet = workbook.add_worksheet();
        type_in(sheet, (2, 1), table.lines().map(|line| line.split(',')));
        finish(sheet);
    }
    workbook.save_to_buffer().unwrap()
}

fn with_part(workbook: &[u8], part: &str, change: impl Fn(String) -> String) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
    zipped(names.iter().map(|name| {
        let mut text = String::new();
        archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        (name.as_str(), if name.ends_with(part) { change(text) } else { text }.into_bytes())
    }))
}

#[test]
fn a_table_may_stand_anywhere_on_any_sheet() {
    reads_as(workbook(&[GAME_AS_TABLE], |sheet| _ = sheet.write(0, 0, "A title")), GAME, &[]);
    reads_as(workbook(&["", "Read me", GAME_AS_TABLE], |_| {}), GAME, &["Only the sheet \"Sheet3\""]);
    reads_as(workbook(&[",0,1\n0,1.125,1/4\n1,50%,-2"], |_| {}), "[[1.125, 0.25], [0.5, -2]]", &[]);
}

#[test]
fn dates_errors_and_formulas_without_a_result_are_refused_at_their_cells() {
    let faulty = workbook(&["1,2,3\n4,5,6"], |sheet| {
        sheet.write_number_with_format(2, 2, 45_294, &Format::new().set_num_format("d-mmm")).unwrap();
        sheet.write_formula(3, 1, "=1/0").unwrap().set_formula_result(3, 1, "#DIV/0!");
        sheet.write_formula(3, 2, "=2+3").unwrap().set_formula_result(3, 2, "5");
        sheet.write_formula(3, 3, "=3+4").unwrap().set_formula_result(3, 3, "777");
    });
    refused(
        with_part(&faulty, "sheet1.xml", |xml| xml.replace("<v>777</v>", "<v></v>")),
        &[("Sheet1!C3", "date"), ("Sheet1!B4", "#DIV/0!"), ("Sheet1!D4", "never calculated")],
    );
}

#[test]
fn a_far_cell_costs_no_memory() {
    let far = workbook(&["1,2\n3,4\n5,6"], |sheet| _ = sheet.write(1_048_575, 16_383, 1));
    refused(far, &[("Sheet1!B1048576", "missing"), ("Sheet1, row 1048576", "16383 payoff(s)")]);
}

#[test]
fn what_a_workbook_unpacks_to_is_limited() {
    let plain = workbook(&["1,2\n3,4"], |_| {});
    let limits = Limits { bytes: 200_000, ..Limits::default() };
    is_over_limit(with_part(&plain, "sheet1.xml", |xml| xml + &" ".repeat(1 << 20)), limits, "bytes");

    let one_text_many_times = workbook(&[&format!("{},1\n", "x".repeat(30_000)).repeat(20)], |_| {});
    is_over_limit(one_text_many_times, limits, "bytes");

    let long_font = |xml: String| {
        xml.replace("Calibri", &"x".repeat(100_000))
            .replace("</cellXfs>", &("<xf fontId=\"0\"/>".repeat(10_000) + "</cellXfs>"))
    };
    is_over_limit(with_part(&plain, "styles.xml", long_font), Limits::default(), "too many styles");

    let mut understated = with_part(&plain, "sheet1.xml", |xml| xml + &" ".repeat(1 << 20));
    let name = understated.windows(24).rposition(|window| window == b"xl/worksheets/sheet1.xml").unwrap();
    // In the directory, a member's unpacked size stands 22 bytes before its name.
    understated[name - 22..name - 18].copy_from_slice(&1000u32.to_le_bytes());
    assert!(read_within(understated, limits).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn what_a_sheet_hides_or_leaves_uncalculated_is_told() {
    let square = "[[1, 2], [4, 3]]";
    reads_as(workbook(&["1,2\n4,3"], |sheet| _ = sheet.set_row_hidden(3)), square, &["hidden rows or columns"]);
    reads_as(workbook(&["1,2\n4,3"], |sheet| _ = sheet.set_column_hidden(2)), square, &["from Sheet1!C3"]);
    reads_as(workbook(&["1,2\n4,3"], |sheet| _ = sheet.set_column_hidden(9)), square, &[]);
    refused(
        workbook(&["1,2\n4,3"], |sheet| _ = sheet.write_formula(3, 2, "=1+2")),
        &[("Sheet1!C4", "never calculated")],
    );
    let half_calculated = workbook(&["1,2\n4,3"], |sheet| {
        sheet.write_formula(3, 1, "=2+2").unwrap().set_formula_result(3, 1, "4");
        sheet.write_formula(3, 2, "=1+2").unwrap();
    });
    reads_as(half_calculated, "[[1, 2], [4, 0]]", &["never calculated"]);
}

#[test]
fn a_merged_cell_counts_in_each_cell_that_it_covers() {
    let plain = Format::new();
    let merged = workbook(&[",,Them,\n,,a,b\nUs,up,1,2\n,down,5,"], |sheet| {
        sheet.merge_range(2, 3, 2, 4, "Them", &plain).unwrap();
        sheet.merge_range(4, 1, 5, 1, "Us", &plain).unwrap();
        sheet.merge_range(5, 3, 5, 4, "", &plain).unwrap().write_number(5, 3, 5).unwrap();
    });
    reads_as(
        &merged,
        r#"{"row_actions": ["up", "down"], "column_actions": ["a", "b"], "payoffs": [[1, 2], [5, 5]]}"#,
        &[],
    );
    assert!(game(merged).read_as().contains("Us (row) maximizes against Them (column)"));
}
