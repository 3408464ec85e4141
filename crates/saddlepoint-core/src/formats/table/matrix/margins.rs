//! A last row or column that summarizes the others, such as the row minima that textbooks add.

use super::grid::{Along, Grid, UNLIKELY};
use crate::formats::label::{fold, words};
use crate::formats::table::reading::Reading;
use crate::formats::table::summary::{LIKELY, Statistic, Summary, summary_refusal};
use crate::game::quoted;

/// As many as a sheet has of totals, means, minima and maxima.
const MOST_SUMMARIES: usize = 4;

impl Grid {
    /// Leaves out the rows and columns whose labels and numbers both show them to be summaries.
    pub(super) fn remove_summaries(&mut self, reading: &mut Reading) {
        let named = [Along::Row, Along::Column].map(|along| {
            let labels = self.labels(along);
            let last_first = (1..labels.len()).rev().take(MOST_SUMMARIES);
            last_first.take_while(|&index| Summary::named(labels.get(index)).is_some()).count()
        });
        let mut kept = [self.rows, self.columns];
        for along in [Along::Row, Along::Column] {
            let core = self.count(along) - named[along as usize];
            let length = self.count(along.across()) - named[along.across() as usize];
            // A name such as "Raise max" may come before the summaries, so the longest run of them counts.
            let all_from = |first: usize| {
                let found = (first..self.count(along)).map(|index| self.statistic(along, index, first, length));
                found.collect::<Option<Vec<_>>>().map(|statistics| (first, statistics))
            };
            let Some((first, statistics)) = (core..self.count(along)).find_map(all_from) else { continue };
            let is_sure = Summary::named(self.labels(along).get(first)).is_some_and(|summary| summary.is_sure);
            if !is_sure
                && (first < 2 || !is_summary_word(self.labels(along).get(first)))
                && self.chance_of_matching(length) > UNLIKELY
            {
                continue;
            }
            for (index, statistic) in (first..).zip(statistics) {
                let label = quoted(self.labels(along).get(index));
                let of = along.across().noun();
                reading.warn(format!(
                    "The {} {label} holds the {of}s' {}, and was left out.",
                    along.noun(),
                    statistic.plural()
                ));
            }
            kept[along as usize] = first;
        }
        for along in [Along::Row, Along::Column] {
            if kept[along as usize] < self.count(along) {
                self.retain(along, |index| index < kept[along as usize]);
            }
        }
    }

    /// Leaves out a pivot table's weighted means, and a mixed strategy that is written beside the payoffs.
    pub(super) fn remove_likely_margins(&mut self, reading: &mut Reading) {
        let is_pivot = [Along::Row, Along::Column].into_iter().all(|along| self.ends_in_means(along));
        for along in [Along::Row, Along::Column] {
            let content = match () {
                () if is_pivot => "a pivot table's means",
                () if self.ends_in_mix(along) => "a mixed strategy",
                () => continue,
            };
            let last = self.count(along) - 1;
            reading.warn(format!(
                "The {} {} was taken for {content}, and left out. If it is an action, say `layout=matrix`.",
                along.noun(),
                quoted(self.labels(along).get(last))
            ));
            self.retain(along, |index| index < last);
        }
    }

    fn last_label(&self, along: Along) -> Option<String> {
        let labels = self.labels(along);
        (labels.len() > 2).then(|| fold(labels.get(labels.len() - 1)))
    }

    fn ends_in_means(&self, along: Along) -> bool {
        let last = self.count(along) - 1;
        let is_between = |(at, mean): (usize, f64)| {
            let payoffs = || self.line(along.across(), at).take(last);
            payoffs().any(|payoff| payoff <= mean) && payoffs().any(|payoff| payoff >= mean)
        };
        self.last_label(along).is_some_and(|label| label == "all") && self.line(along, last).enumerate().all(is_between)
    }

    fn ends_in_mix(&self, along: Along) -> bool {
        let last = self.count(along) - 1;
        let is_chance = |number: f64| (0.0..=1.0).contains(&number);
        let is_named = |label: String| ["p", "q", "x", "y", "mix"].contains(&label.as_str()) || label.contains("prob");
        self.last_label(along).is_some_and(is_named)
            && self.line(along, last).all(is_chance)
            && self.line(along, last).any(|chance| chance.fract() != 0.0)
            && (self.line(along, last).sum::<f64>() - 1.0).abs() < 0.011
            && !self.payoffs.iter().all(|&payoff| is_chance(payoff))
    }

    /// What a line is of the `core` lines before it, along its first `length` numbers.
    fn statistic(&self, along: Along, index: usize, core: usize, length: usize) -> Option<Statistic> {
        let holds = |statistic: &Statistic| {
            let mut given = self.line(along, index).take(length).enumerate();
            given.all(|(at, given)| {
                statistic.is(given, self.line(along.across(), at).take(core).filter(|payoff| !payoff.is_nan()))
            })
        };
        Statistic::ALL.into_iter().find(holds)
    }

    /// Refuses what is labelled as a summary but is not one of this matrix.
    pub(super) fn refuse_false_summaries(&self, header_line: usize, label_column: usize, reading: &mut Reading) {
        let is_sure = |label: &str| Summary::named(label).is_some_and(|summary| summary.is_sure);
        let advice = |label| summary_refusal(label) + ", or say `layout=matrix` if it is an action";
        let last = self.column_labels.len().checked_sub(1);
        if let Some(last) = last.filter(|&last| is_sure(self.column_labels.get(last))) {
            let place = reading.places.field(header_line, self.column_places[last] as usize);
            reading.draft.faults.add(place, advice(self.column_labels.get(last)));
        }
        for row in (0..self.row_labels.len()).filter(|&row| is_sure(self.row_labels.get(row))) {
            let place = reading.places.field(self.row_lines[row] as usize, label_column);
            reading.draft.faults.add(place, advice(self.row_labels.get(row)));
        }
    }

    /// Warns of a last line that has no summary's label, if it is one by its numbers and would change the value.
    pub(super) fn doubt_last_lines(&self, reading: &mut Reading) {
        for along in [Along::Column, Along::Row] {
            let last = self.count(along) - 1;
            let length = self.count(along.across());
            let labels = self.labels(along);
            let label = (!labels.is_empty()).then(|| labels.get(last));
            let statistic = (last >= 2 && length >= 2).then(|| self.statistic(along, last, last, length)).flatten();
            let subject = label.map_or(format!("The last {}", along.noun()), |label| {
                format!("The {} {}", along.noun(), quoted(label))
            });
            let advice = "It was read as an action: remove it if it is none, or say `layout=matrix`.";
            if let Some(statistic) = statistic.filter(|&statistic| statistic != Statistic::Mean) {
                let is_copy = (0..last).any(|other| self.line(along, other).eq(self.line(along, last)));
                let is_telling =
                    self.chance_of_matching(length) <= UNLIKELY || (label.is_some() && stands_out(self, along));
                if is_telling && !is_copy && !self.is_dominated(along, last, reading.objective()) {
                    let of = along.across().noun();
                    reading
                        .warn(format!("{subject} holds the {of}s' {}, like a summary. {advice}", statistic.plural()));
                }
            } else if label
                .is_some_and(|label| ["maximin", "minimax", "maxmin", "minmax"].contains(&fold(label).as_str()))
            {
                reading.warn(format!("{subject} is named like a summary, but is none of this matrix. {advice}"));
            }
        }
    }
}

/// Whether a label has a summary's word as a word of its own, unlike "Minotaur".
fn is_summary_word(label: &str) -> bool {
    let starts =
        ["min", "max", "minim", "maxim", "worst", "best", "total", "sum", "avg", "average", "mean", "security"];
    let is_word = |word: &String| {
        starts.iter().any(|start| {
            word.strip_prefix(start).is_some_and(|rest| ["", "s", "a", "um", "in", "ax", "min", "max"].contains(&rest))
        })
    };
    LIKELY.contains(&fold(label).as_str()) || words(label).iter().any(is_word)
}

/// Whether the last label breaks a pattern that all the others follow, as in `b1, b2, b3, worst`.
fn stands_out(grid: &Grid, along: Along) -> bool {
    let labels = grid.labels(along);
    let stem = |index: usize| {
        let stem = labels.get(index).trim_end_matches(|last: char| last.is_ascii_digit());
        if stem.chars().count() == 1 { "" } else { stem }
    };
    let last = labels.len() - 1;
    (1..last).all(|index| stem(index) == stem(0)) && stem(last) != stem(0)
}
