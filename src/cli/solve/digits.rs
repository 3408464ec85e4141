//! Numbers for people, with as many digits as their bounds support.

/// More significant digits than this only tire the eye. The JSON has them all.
const MOST_DIGITS: i32 = 12;
/// Wide bounds still get this many, so that they do not round to a range that says nothing.
const FEWEST_DIGITS: i32 = 3;

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Down,
    Nearest,
    Up,
}

/// A value and its bounds, all rounded to one decimal place: the bounds outwards, so that what is printed still holds.
pub(super) struct Shown {
    pub value: String,
    pub lower: String,
    pub upper: String,
}

impl Shown {
    pub fn new(value: f64, lower: f64, upper: f64) -> Self {
        if lower.is_infinite() || upper.is_infinite() {
            let alone = |number: f64| match number {
                f64::INFINITY | f64::NEG_INFINITY => [(); 3].map(|()| infinity(number)),
                _ => {
                    let last = exponent(number) + 1 - FEWEST_DIGITS;
                    [Direction::Down, Direction::Nearest, Direction::Up]
                        .map(|way| spell(units(number, last, way), last))
                }
            };
            let [[lower, ..], [_, value, _], [.., upper]] = [lower, value, upper].map(alone);
            return Self { value, lower, upper };
        }
        let size = lower.abs().max(upper.abs());
        let first = if size > 0.0 { exponent(size) } else { 0 };
        let supported = if upper > lower { exponent(upper - lower) } else { i32::MIN };
        let last = supported.clamp(first + 1 - MOST_DIGITS, first + 1 - FEWEST_DIGITS);
        // Bounds that lie round 0 say that the value is 0, to within them.
        let is_zero = lower <= 0.0 && upper >= 0.0 && size < 1e-9;
        let last = if is_zero { supported.max(last) } else { last };
        let shown = |number, direction| spell(units(number, last, direction), last);
        Self {
            value: if is_zero { "0".to_owned() } else { shown(value.max(lower).min(upper), Direction::Nearest) },
            lower: shown(lower, Direction::Down),
            upper: shown(upper, Direction::Up),
        }
    }
}

/// A number that may be off by `error`, to six digits at the most. What the error could account for is 0.
pub(super) fn rounded(number: f64, error: f64) -> String {
    if number.abs() <= error && number.is_finite() && error.is_finite() {
        return "0".to_owned();
    }
    let digits = (number.abs() / error).log10().floor().clamp(2.0, 5.0);
    let short: f64 =
        format!("{number:.*e}", if digits.is_nan() { 2 } else { digits as usize }).parse().unwrap_or(number);
    if (1e-4..1e9).contains(&short.abs()) { short.to_string() } else { format!("{short:e}") }
}

/// Two digits, rounded up, so that it claims no more than was certified.
pub(super) fn gap(gap: f64) -> String {
    if gap == 0.0 {
        return "0".to_owned();
    }
    if gap.is_infinite() {
        return infinity(gap);
    }
    let last = exponent(gap) - 1;
    format!("{:.1e}", from_units(units(gap, last, Direction::Up), last))
}

/// A chance too small for two decimals keeps two digits, since a rare action may be what the answer hangs on.
pub(super) fn percent(probability: f64) -> String {
    match 100.0 * probability {
        percent if percent > 0.0 && percent < 0.01 => format!("{percent:.1e}%"),
        percent => format!("{percent:.2}%"),
    }
}

fn infinity(number: f64) -> String {
    if number > 0.0 { "Infinity" } else { "-Infinity" }.to_owned()
}

/// The power of ten of the first digit.
fn exponent(number: f64) -> i32 {
    format!("{number:e}").rsplit('e').next().and_then(|exponent| exponent.parse().ok()).unwrap_or(0)
}

fn from_units(units: i64, last: i32) -> f64 {
    format!("{units}e{last}").parse().unwrap_or(f64::NAN)
}

/// The number as a count of the place value `10^last`. Decimal text does the scaling, which is exact.
fn units(number: f64, last: i32, direction: Direction) -> i64 {
    let text = format!("{number:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or(("0", "0"));
    let scaled = format!("{digits}e{}", exponent.parse::<i32>().unwrap_or(0) - last);
    let nearest = scaled.parse::<f64>().unwrap_or(0.0).round() as i64;
    match direction {
        Direction::Down if from_units(nearest, last) > number => nearest - 1,
        Direction::Up if from_units(nearest, last) < number => nearest + 1,
        _ => nearest,
    }
}

/// Without the zeros at its end, and with an exponent only if it would take many others.
fn spell(units: i64, last: i32) -> String {
    let number = from_units(units, last);
    if number == 0.0 || (1e-4..1e12).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn shown(value: f64, lower: f64, upper: f64) -> [String; 3] {
        let Shown { value, lower, upper } = Shown::new(value, lower, upper);
        [lower, value, upper]
    }

    #[test]
    fn digits_follow_the_bounds() {
        assert_eq!(shown(-1.0 / 6.0, -0.9, 0.0), ["-0.9", "-0.167", "0"]);
        assert_eq!(shown(1.377136237162, 1.37713621, 1.37713626), ["1.37713621", "1.37713624", "1.37713626"]);
        assert_eq!(shown(5.0, 5.0 - 1e-13, 5.0 + 1e-13), ["4.99999999999", "5", "5.00000000001"]);
        assert_eq!(shown(1e-17, -2e-16, 3e-16), ["-2e-16", "0", "3e-16"]);
        assert_eq!(shown(f64::INFINITY, 1234.9, f64::INFINITY), ["1230", "Infinity", "Infinity"]);
        assert_eq!([gap(1.01e-7), percent(1.7e-7), percent(0.4)], ["1.1e-7", "1.7e-5%", "40.00%"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn printed_bounds_hold_the_true_ones_and_the_printed_value(
            value in -1.0..1.0, scale in -200..100i32, below in -18.0..2.0, above in -18.0..2.0,
        ) {
            let unit = 10f64.powi(scale);
            let [value, lower, upper] = [value, value - 10f64.powf(below), value + 10f64.powf(above)].map(|number| number * unit);
            let [low, middle, high] = shown(value, lower, upper).map(|text| text.parse::<f64>().unwrap());
            prop_assert!(low <= lower && upper <= high && (low..=high).contains(&middle));
            prop_assert!(high - low <= 3.0 * (upper - lower) + 2e-11 * value.abs());
        }
    }
}
