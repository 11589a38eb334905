//! Shortens the stack and the input for a row of a trace.

/// Rows show no more of a stack or an input than this, so that a trace grows only as they do.
pub const MOST_SHOWN: usize = 40;

/// Shows the last items.
pub fn tail<T: Copy>(items: &[T], show: impl Fn(T) -> String) -> String {
    let cut = items.len().saturating_sub(MOST_SHOWN);
    (cut > 0)
        .then(|| "...".to_owned())
        .into_iter()
        .chain(items[cut..].iter().map(|&item| show(item)))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Shows the first items.
pub fn head(items: impl Iterator<Item = String>) -> String {
    let shown = items
        .take(MOST_SHOWN + 1)
        .enumerate()
        .map(|(at, word)| if at == MOST_SHOWN { "...".into() } else { word });
    shown.collect::<Vec<_>>().join(" ")
}
