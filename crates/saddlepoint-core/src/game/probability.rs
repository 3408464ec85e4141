//! Distributions as people write them, which sum to 1 only roughly.

/// A sum may miss 1 by this much without remark, and a probability may lie this far below 0, as `1 - 0.9 - 0.1` does.
const DUST: f64 = 1e-6;
const LARGEST_MISS: f64 = 0.005;

/// The probability, without the dust that would make it negative.
pub(crate) fn check_probability(probability: f64) -> Result<f64, String> {
    match probability >= -DUST && probability.is_finite() {
        true => Ok(probability.max(0.0)),
        false => Err(format!("a probability must lie between 0 and 1, not {probability}")),
    }
}

/// Rescales a distribution to sum to 1. Gives the old sum if it was far enough off for a warning.
pub(crate) fn normalize(probabilities: &mut [f64]) -> Result<Option<f64>, String> {
    for probability in probabilities.iter_mut() {
        *probability = check_probability(*probability)?;
    }
    let sum: f64 = probabilities.iter().sum::<f64>() + 0.0;
    let rounding = probabilities.len() as f64 * f64::EPSILON;
    let miss = (sum - 1.0).abs() - rounding;
    // Twelve digits hide the rounding of the sum from the message.
    let shown = || format!("{sum:.11e}").parse().unwrap_or(sum);
    if miss > LARGEST_MISS {
        return Err(format!("the probabilities sum to {}, not 1", shown()));
    }
    // A miss within rounding stays, so that a game reads back bit for bit.
    if miss > 0.0 {
        probabilities.iter_mut().for_each(|probability| *probability /= sum);
    }
    Ok((miss > DUST).then(shown))
}

/// Whether probabilities with this sum would be accepted.
pub(crate) fn is_near_one(sum: f64) -> bool {
    (sum - 1.0).abs() <= LARGEST_MISS + f64::EPSILON
}
