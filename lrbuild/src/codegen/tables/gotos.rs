//! Lays the columns of GOTO over one another in one array (Tarjan and Yao, 1979).
//!
//! A parser only asks for a goto that exists, so no cell needs a check or a default: a goto is one
//! load, from its column's number plus the state.

use crate::base::ids::IdVec;
use crate::base::interner::Interner;
use crate::base::order::Order;
use crate::grammar::NonterminalId;

/// Holes are sought only in this many words at the end of the array, which keeps the time linear.
const MOST_WORDS_SEARCHED: usize = 1024;

/// This is the target that passes over unit reductions, and then the exact one.
pub type Cell = [usize; 2];

pub struct Gotos {
    /// A state's goto is at this number plus the state, less the count of states. No column is 0.
    pub columns: IdVec<NonterminalId, usize>,
    pub cells: Vec<Cell>,
}

/// Each column lists its cells by ascending state.
pub fn pack(columns: IdVec<NonterminalId, Vec<(usize, Cell)>>, state_count: usize) -> Gotos {
    let mut distinct = Interner::default();
    let numbers: IdVec<NonterminalId, usize> =
        columns.into_vec().into_iter().map(|column| distinct.number(column)).collect();
    let all = distinct.items;
    let mut order: Vec<usize> = (0..all.len()).filter(|&number| !all[number].is_empty()).collect();
    order.order_by(|&number| usize::MAX - all[number].len());
    let (mut cells, mut taken, mut offsets) = (Vec::new(), Vec::new(), vec![1; all.len()]);
    for number in order {
        let first = all[number][0].0;
        let distances: Vec<usize> = all[number].iter().map(|goto| goto.0 - first).collect();
        let place = first_fit(&taken, &distances);
        cells.resize(cells.len().max(place + distances[distances.len() - 1] + 1), [0; 2]);
        taken.resize(cells.len().div_ceil(64), 0);
        for (distance, goto) in distances.iter().zip(&all[number]) {
            cells[place + distance] = goto.1;
            taken[(place + distance) / 64] |= 1 << ((place + distance) % 64);
        }
        offsets[number] = place + state_count - first;
    }
    Gotos { columns: numbers.map(|&number| offsets[number]), cells }
}

/// Returns the lowest place with a free cell at each of these distances. It tries 64 places at once.
fn first_fit(taken: &[u64], distances: &[usize]) -> usize {
    let mut word = taken.len().saturating_sub(MOST_WORDS_SEARCHED);
    loop {
        let (mut blocked, mut index) = (0, 0);
        while index < distances.len() && blocked != u64::MAX {
            let (at, shift) = (word + distances[index] / 64, distances[index] % 64);
            let low = if at < taken.len() { taken[at] } else { 0 };
            let high = if at + 1 < taken.len() { taken[at + 1] } else { 0 };
            blocked |= low >> shift | high << 1 << (63 - shift);
            index += 1;
        }
        if blocked != u64::MAX {
            return 64 * word + blocked.trailing_ones() as usize;
        }
        word += 1;
    }
}

#[test]
fn a_column_goes_into_the_first_holes_that_fit() {
    let taken = [!(1 << 3 | 1 << 60), !(1 << 2)];
    assert_eq!(first_fit(&taken, &[0]), 3);
    assert_eq!(first_fit(&taken, &[0, 6]), 60);
    assert_eq!(first_fit(&taken, &[0, 64]), 66);
    assert_eq!(first_fit(&taken, &[0, 1]), 128);
}
