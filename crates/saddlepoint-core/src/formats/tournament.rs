//! Results of a tournament, in which nobody meets itself: a mirror match is even.

/// Measured win rates of two opponents may miss their total by this share of it, as with draws or separate samples.
const SAMPLING: f64 = 0.05;

/// What two opponents' results add up to.
#[derive(Clone, Copy)]
pub(super) struct Total {
    pub sum: f64,
    /// Whether every pairing adds up to it, to within rounding.
    pub is_exact: bool,
}

impl Total {
    /// The total of these results, each given from both sides; `None` if they have none.
    pub fn of(pairings: impl Iterator<Item = [f64; 2]> + Clone) -> Option<Self> {
        let sums = pairings.clone().map(|[own, other]| own + other);
        let first = sums.clone().next()?;
        let all_near = |total: f64, slack: f64| sums.clone().all(|sum| (sum - total).abs() <= slack);
        let size = pairings.flatten().fold(0.0, |size: f64, result| size.max(result.abs()));
        // One pairing alone shows no total.
        let shown = sums.clone().nth(1).map(|_| first);
        if let Some(sum) = [0.0, 1.0, 100.0].into_iter().chain(shown).find(|&sum| all_near(sum, 1e-6 * size)) {
            return Some(Self { sum, is_exact: true });
        }
        [1.0, 100.0].into_iter().find(|&sum| all_near(sum, SAMPLING * sum)).map(|sum| Self { sum, is_exact: false })
    }

    pub fn even(self) -> f64 {
        self.sum / 2.0
    }

    pub fn note(self) -> String {
        format!("mirror matches are left out, and count as even ({})", self.even())
    }

    pub fn warning(self) -> Option<String> {
        (!self.is_exact).then(|| {
            format!(
                "Opponents' results add up to {} only roughly. Mirror matches were taken for {}.",
                self.sum,
                self.even()
            )
        })
    }
}

pub(super) const NO_TOTAL: &str = "the diagonal is empty, as in a tournament, but opponents' results do not all add up \
                                   to one total, so an even result is not known; fill the diagonal in";

/// Fills in the mirror matches of a square matrix, in which row `i` and column `mirror[i]` are the same player.
pub(super) fn fill_mirror_matches(results: &mut [f64], mirror: &[usize]) -> Option<Total> {
    let size = mirror.len();
    let result = |own: usize, other: usize| results[own * size + mirror[other]];
    let pairings = (0..size).flat_map(|own| (0..own).map(move |other| [result(own, other), result(other, own)]));
    let total = Total::of(pairings)?;
    for (own, &column) in mirror.iter().enumerate() {
        results[own * size + column] = total.even();
    }
    Some(total)
}
