//! One sort for every type. The standard library's sorts are large, and each type and closure gets
//! a copy, which every user's first build would compile. Only the hottest loops are worth one.

use std::cmp::Ordering;

pub trait Order<T> {
    /// Items with equal keys keep their order.
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    /// Sorts the items, and keeps one of each.
    fn order_distinct(&mut self)
    where
        T: Ord;
}

impl<T> Order<T> for Vec<T> {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let items = self.as_mut_slice();
        let ranked = rank(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
        arrange(ranked, &mut |a, b| items.swap(a, b));
    }

    fn order_distinct(&mut self)
    where
        T: Ord,
    {
        let items = self.as_mut_slice();
        let ranked = rank(items.len(), &|a, b| items[a].cmp(&items[b]));
        arrange(ranked, &mut |a, b| items.swap(a, b));
        self.dedup();
    }
}

/// The positions below `len`, from that of the least item to that of the greatest.
fn rank(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..len).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Brings the item from `sources[at]` to each `at`, one cycle of the permutation at a time.
fn arrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut at = first;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == first {
                break;
            }
            swap(at, source);
            at = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Order;

    #[test]
    fn every_short_list_is_ordered_as_the_standard_library_would() {
        for len in 0..=6 {
            for code in 0..5_usize.pow(len) {
                let mut keys: Vec<usize> = (0..len).map(|at| code / 5_usize.pow(at) % 5).collect();
                let mut items: Vec<_> = keys.iter().copied().enumerate().collect();
                let mut expected = items.clone();
                expected.sort_by_key(|item| item.1);
                items.order_by(|item| item.1);
                assert_eq!(items, expected);

                let present: Vec<usize> = (0..5).filter(|key| keys.contains(key)).collect();
                keys.order_distinct();
                assert_eq!(keys, present);
            }
        }
    }
}
