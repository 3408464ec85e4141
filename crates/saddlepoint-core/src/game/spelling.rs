//! Words that are nearly the same, for messages that point to a slip.

use super::quoted;

/// Both caps keep a search short in a game with millions of long names.
const LONGEST_COMPARED: usize = 60;
const MOST_COMPARED: usize = 2000;
/// A list of the known words helps only while it is short.
const MOST_LISTED: usize = 24;

/// The word among `known` that `given` could be a slip for, or the start of.
pub(crate) fn nearest<T: AsRef<str>>(given: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    let comparable = |text: &str| text.chars().take(LONGEST_COMPARED).collect::<String>().to_lowercase();
    let given = comparable(given);
    let near = known.into_iter().take(MOST_COMPARED).filter_map(|word| {
        let known = comparable(word.as_ref());
        let slips = strsim::damerau_levenshtein(&given, &known);
        let lengths = [&given, &known].map(|text| text.chars().count());
        let is_part = lengths[0].min(lengths[1]) >= 3 && (known.starts_with(&given) || given.starts_with(&known));
        let allowed = (lengths[0].max(lengths[1]) + 1) / 3;
        (slips <= allowed.min(3) || is_part).then_some((slips, word))
    });
    near.min_by_key(|&(slips, _)| slips).map(|(_, word)| word)
}

/// A clause that names a near word among `known`, or nothing if none is near.
pub(crate) fn did_you_mean<T: AsRef<str>>(given: &str, known: impl IntoIterator<Item = T>) -> String {
    nearest(given, known).map_or(String::new(), |word| format!("; did you mean {}?", quoted(word.as_ref())))
}

/// A clause for a message: the word among `known` that is near `given`, or else all of them, if they are few.
pub fn suggest<T: AsRef<str>>(given: &str, known: impl IntoIterator<Item = T> + Clone) -> String {
    let hint = did_you_mean(given, known.clone());
    let words: Vec<String> = known.into_iter().take(MOST_LISTED + 1).map(|word| quoted(word.as_ref())).collect();
    match hint.is_empty() && (1..=MOST_LISTED).contains(&words.len()) {
        true => format!("; the known ones are {}", words.join(", ")),
        false => hint,
    }
}
