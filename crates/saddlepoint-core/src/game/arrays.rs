//! Games from ndarray's arrays.

use ndarray::{ArrayRef2, ArrayRef3, ArrayRef4};

use super::{Draft, Faults, Game, Limits, Place};

impl Game {
    /// A game that is played once. The row player maximizes.
    ///
    /// # Errors
    ///
    /// The matrix is empty, or holds a number that is no payoff.
    pub fn from_matrix(payoffs: &ArrayRef2<f64>) -> Result<Self, Faults> {
        let (rows, columns) = payoffs.dim();
        let mut draft = of_shape([1, rows, columns])?;
        draft.description.form = "a matrix";
        draft.payoffs = payoffs.iter().copied().collect();
        draft.build(&Limits::NONE, &|place| match place {
            Place::Payoff(cell) => format!("payoffs[{}, {}]", cell.row, cell.column),
            _ => "payoffs".to_owned(),
        })
    }

    /// A game from `payoffs[state, row action, column action]` and `transitions[state, row action, column action, next
    /// state]`. The row player maximizes, and play starts in state 0.
    ///
    /// # Errors
    ///
    /// The shapes disagree, or the numbers are no game. Each fault names its cell.
    ///
    /// ```
    /// use saddlepoint_core::ndarray::{Array4, array};
    /// use saddlepoint_core::{Game, Settings, solve};
    ///
    /// let payoffs = array![[[2.0, -1.0], [-1.0, 1.0]]];
    /// let game = Game::from_arrays(&payoffs, &Array4::ones((1, 2, 2, 1)), 0.5)?;
    /// assert!((solve(&game, &Settings::default())?.value() - 0.4).abs() < 1e-6);
    /// # Ok::<(), saddlepoint_core::Faults>(())
    /// ```
    pub fn from_arrays(payoffs: &ArrayRef3<f64>, transitions: &ArrayRef4<f64>, discount: f64) -> Result<Self, Faults> {
        let (states, rows, columns) = payoffs.dim();
        let expected = [states, rows, columns, states];
        if transitions.shape() != expected {
            let message = format!("expected the shape {expected:?}, to fit the payoffs, not {:?}", transitions.shape());
            return Err(Faults::one("transitions", message));
        }
        let mut draft = of_shape([states, rows, columns])?;
        draft.description.form = "a set of arrays";
        draft.discount = Some(discount);
        draft.payoffs = payoffs.iter().copied().collect();
        for probabilities in transitions.rows() {
            // The first entry stays even at 0, so that a row of zeros is refused for its sum.
            for (next, &probability) in probabilities.iter().enumerate() {
                if next == 0 || probability != 0.0 {
                    draft.push_entry(next as u32, probability);
                }
            }
            draft.end_cell();
        }
        draft.build(&Limits::NONE, &|place| match place {
            Place::Payoff(cell) => format!("payoffs[{}, {}, {}]", cell.state, cell.row, cell.column),
            Place::Transition(cell) => format!("transitions[{}, {}, {}]", cell.state, cell.row, cell.column),
            _ => "payoffs".to_owned(),
        })
    }
}

fn of_shape([states, rows, columns]: [usize; 3]) -> Result<Draft, Faults> {
    let cells = states * rows * columns;
    if cells == 0 {
        return Err(Faults::one("payoffs", "the array is empty"));
    }
    Limits::NONE.check("payoffs", states, cells, 0)?;
    Ok(Draft { row_counts: vec![rows as u32; states], column_counts: vec![columns as u32; states], ..Draft::default() })
}
