//! Where play starts: in one state, or in one that is drawn at random.

/// States in ascending order, each with a probability above 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Start(Vec<(u32, f64)>);

impl Default for Start {
    fn default() -> Self {
        Self::state(0)
    }
}

impl Start {
    pub fn state(state: usize) -> Self {
        Self(vec![(state.try_into().unwrap_or(u32::MAX), 1.0)])
    }

    /// A start as it was read. The builder checks it.
    pub fn distribution(mut chances: Vec<(u32, f64)>) -> Self {
        chances.sort_by_key(|&(state, _)| state);
        Self(chances)
    }

    pub fn chances(&self) -> &[(u32, f64)] {
        &self.0
    }

    pub fn is_random(&self) -> bool {
        self.0.len() > 1
    }

    /// The first of the likeliest states.
    pub fn likeliest(&self) -> usize {
        let likeliest = self.0.iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
        likeliest.map_or(0, |&(state, _)| state as usize)
    }

    /// The mean of a number for each state.
    pub fn mean(&self, values: &[f64]) -> f64 {
        match self.0[..] {
            [(state, _)] => values[state as usize],
            _ => self.0.iter().map(|&(state, chance)| chance * values[state as usize]).sum(),
        }
    }

    /// Bounds on the mean of values that lie within `lower` and `upper`, with its rounding allowed for.
    pub fn bounds(&self, lower: &[f64], upper: &[f64]) -> [f64; 2] {
        [(lower, -1.0), (upper, 1.0)].map(|(values, outward)| {
            let size: f64 = self.0.iter().map(|&(state, chance)| chance * values[state as usize].abs()).sum();
            let rounding = 4.0 * (self.0.len() - 1) as f64 * f64::EPSILON * size;
            match self.mean(values) {
                mean if mean.is_nan() => outward * f64::INFINITY,
                mean if mean.is_infinite() => mean,
                mean => mean + outward * rounding,
            }
        })
    }

    /// The state that a uniform number in [0, 1) falls on.
    pub fn draw(&self, mut uniform: f64) -> u32 {
        let drawn = self.0.iter().find(|&&(_, chance)| {
            uniform -= chance;
            uniform < 0.0
        });
        drawn.or(self.0.last()).map_or(0, |&(state, _)| state)
    }
}
