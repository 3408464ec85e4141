//! A comparison's curves as text: a table for the terminal, and CSV.

use std::io::{self, Write};

use indicatif::HumanCount;
use saddlepoint_core::compare::{Axis, Curve};
use saddlepoint_core::parameters::word_of;

use super::Outcome;
use crate::cli::solve::digits;
use crate::cli::solve::table::{Line, counted, printable, write_columns};

const BLOCKS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const SKETCH_WIDTH: usize = 24;

pub(super) fn write_table(outcome: &Outcome, output: &mut impl Write) -> io::Result<()> {
    if outcome.curves.is_empty() {
        return writeln!(output, "No method has a curve.");
    }
    let (least, most) = outcome.span_of_work();
    let of_game = outcome.name.map_or(String::new(), |name| format!("{}: ", printable(name)));
    let runs = outcome.curves.iter().map(|curve| curve.runs).max().unwrap_or(0);
    let work = outcome.axis.title().to_lowercase();
    writeln!(output, "{of_game}{} against {work}, the median of {}", outcome.measure(), counted(runs as u64, "run"))?;
    writeln!(output)?;

    let mut marks = [most / 100.0, most / 10.0];
    if outcome.axis != Axis::ElapsedSeconds {
        marks = marks.map(|mark| 10f64.powf(mark.log10().round()).max(1.0));
    }
    let amount = |work: f64| match outcome.axis {
        Axis::ElapsedSeconds => format!("{work:.1e}"),
        _ => HumanCount(work as u64).to_string(),
    };
    // A mark that comes before every curve has no column.
    let [early, later] = marks.map(|mark| if mark < least { String::new() } else { format!("At {}", amount(mark)) });
    let course =
        format!("From {} to {}", amount(least.max(f64::from(outcome.axis != Axis::ElapsedSeconds))), amount(most));
    let mut lines: Vec<Line> =
        vec![["Method".into(), early, later, "At the end".into(), "Lowest to highest".into(), course]];
    for curve in &outcome.curves {
        let [early, later, end] = [marks[0], marks[1], most]
            .map(|work| curve.at(work).map_or(if work < least { "" } else { "-" }.into(), |at| digits::gap(at.median)));
        let range = curve.at(most).map(|at| format!("{} to {}", digits::gap(at.lowest), digits::gap(at.highest)));
        lines.push([curve.name.clone(), early, later, end, range.unwrap_or_default(), sketch(outcome, curve)]);
    }
    write_columns(&lines, 0..6, |column| (1..5).contains(&column), output)
}

/// The median in one line of text. Both scales are logarithmic, and the same for every curve.
fn sketch(outcome: &Outcome, curve: &Curve) -> String {
    let (least_work, most_work) = outcome.span_of_work();
    let (least_gap, most_gap) = outcome.span_of_gaps();
    let end = curve.points.last().map_or(0.0, |point| point.work);
    let work_at = |column: usize| least_work * (most_work / least_work).powf(column as f64 / SKETCH_WIDTH as f64);
    let block = |column: usize| {
        let Some(point) = curve.at(work_at(column + 1)).filter(|_| work_at(column) <= end) else { return ' ' };
        let height = (point.median / least_gap).ln() / (most_gap / least_gap).ln();
        BLOCKS[((height * BLOCKS.len() as f64) as usize).min(BLOCKS.len() - 1)]
    };
    (0..SKETCH_WIDTH).map(block).collect()
}

pub(super) fn write_csv(outcome: &Outcome, output: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(output);
    table.write_record(["method", "runs", &word_of(outcome.axis), "lowest", "median", "highest"])?;
    for curve in &outcome.curves {
        for point in &curve.points {
            table.serialize((curve.method, curve.runs, point.work, point.lowest, point.median, point.highest))?;
        }
    }
    table.flush()
}
