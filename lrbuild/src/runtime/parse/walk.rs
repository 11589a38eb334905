// Asks whether a stack would take a token, by walking through the reductions without making them.

use crate::runtime::prelude::*;

/// Reads a state from a stack, without the bit that the cache of soft tokens may have set.
#[inline(always)]
pub fn load<T: Tables>(stored: StoredState) -> State {
    State((stored & !T::CACHE_BIT) as usize)
}

/// Says whether the stack of `below` and then `above` would shift or accept `token`, or at least come
/// to a conflict on it. It changes only `above`.
///
/// Whenever the stack is `below[..=height]` and one more state, `recall(height, state)` may know the
/// answer already.
#[inline]
pub fn would_take<T: Tables>(
    tables: T,
    (mut below, above): (&[StoredState], &mut Vec<StoredState>),
    token: TokenKind,
    mut recall: impl FnMut(usize, State) -> Option<bool>,
) -> bool {
    let top = |below: &[_], above: &[_]| load::<T>(*above.last().or(below.last()).unwrap_or(&0));
    let mut state = top(below, above);
    loop {
        let (len, rule) = match tables.action(state, token) {
            Action::Reduce(production) => tables.production(production),
            action => return !matches!(action, Action::Reject),
        };
        below = &below[..below.len() - len.saturating_sub(above.len())];
        above.truncate(above.len().saturating_sub(len));
        state = tables.fast_goto(top(below, above), rule);
        if let Some(answer) = above.is_empty().then(|| recall(below.len() - 1, state)).flatten() {
            return answer;
        }
        above.push(state.0 as StoredState);
    }
}
