//! Chooses how to pass over a run of bytes that keep the DFA in one state.
//!
//! A loop over bytes ends with a branch that the processor mispredicts once for each token. Eight
//! bytes tested at once, in one `u64`, end most runs with no such branch.

use crate::base::interner::Interner;
use crate::codegen::arrays::Array;
use crate::codegen::flow::Numbers;

/// If the test of a word takes more instructions than this, a table is faster.
const MAX_INSTRUCTIONS: usize = 24;
/// Runs from a range of so few bytes, such as digits, are short, so testing whole words does not
/// pay.
const MAX_NARROW_RANGE: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    /// Each byte is compared with the first and the last byte of a range.
    Range(usize, usize),
    /// Each byte is looked up in the table of this number.
    Set(usize),
    /// Eight bytes are tested at once, by the `WordTest` of this number.
    Words(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WordTest {
    pub formula: Formula,
    /// This pattern makes the same test on one byte, for the last few bytes of the input.
    pub members: Numbers,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// A byte is in the run if it is ASCII, and at or above an odd number of these.
    Bounds(Vec<usize>),
    /// A byte ends the run if `byte ^ flip < count`, for any `(flip, count)` of these.
    Stops(Vec<(usize, usize)>),
}

#[derive(Default)]
pub struct Runs {
    sets: Interner<Vec<bool>>,
    words: Interner<WordTest>,
}

impl Runs {
    /// Chooses the pass for a run. `members` says for each byte whether it continues the run.
    pub fn pass(&mut self, members: Vec<bool>) -> Option<Pass> {
        let first = members.iter().position(|&is| is)?;
        let last = members.iter().rposition(|&is| is)?;
        let is_range = !members[first..last].contains(&false);
        if is_range && last - first < MAX_NARROW_RANGE {
            return Some(Pass::Range(first, last));
        }
        // The tests of words cannot tell the bytes beyond ASCII apart.
        if members[0x80..].contains(&!members[0x80]) {
            return Some(Pass::Set(self.sets.number(members)));
        }
        let formula = if members[0x80] { stops(&members) } else { bounds(&members) };
        let instructions = match &formula {
            Formula::Bounds(bounds) => 2 * bounds.len(),
            Formula::Stops(groups) => 3 * groups.len(),
        };
        if instructions > MAX_INSTRUCTIONS {
            return Some(Pass::Set(self.sets.number(members)));
        }
        let members = Numbers::new((0..members.len()).filter(|&byte| members[byte]).collect());
        Some(Pass::Words(self.words.number(WordTest { formula, members })))
    }

    pub fn finish(self) -> (Vec<Array>, Vec<WordTest>) {
        let set = |(index, members): (usize, &Vec<bool>)| {
            Array::new(&format!("BYTE_SET_{index}"), members.iter().map(|&is| usize::from(is)))
        };
        (self.sets.items.iter().enumerate().map(set).collect(), self.words.items)
    }
}

fn bounds(members: &[bool]) -> Formula {
    let is_bound = |&byte: &usize| members[byte] != (byte > 0 && members[byte - 1]);
    Formula::Bounds((0..0x80).filter(is_bound).collect())
}

/// Covers the bytes that end the run with groups, greedily. One group can hold more than a range:
/// `byte ^ 2 < 33` is true of the control characters and of `"`.
fn stops(members: &[bool]) -> Formula {
    let (mut is_covered, mut groups) = (members.to_vec(), Vec::new());
    while is_covered.contains(&false) {
        let (mut best, mut most) = ((0, 0), 0);
        for flip in (0..0x80).filter(|&flip| !members[flip]) {
            let count = (0..0x80).take_while(|place| !members[place ^ flip]).count();
            let gain = (0..count).filter(|place| !is_covered[place ^ flip]).count();
            if gain > most {
                (best, most) = ((flip, count), gain);
            }
        }
        (0..best.1).for_each(|place| is_covered[place ^ best.0] = true);
        groups.push(best);
    }
    Formula::Stops(groups)
}

#[test]
fn the_shape_of_a_set_chooses_its_pass() {
    let mut runs = Runs::default();
    let mut pass = |is_member: fn(u8) -> bool| runs.pass((0..=255).map(is_member).collect());
    assert_eq!(pass(|_| false), None);
    assert_eq!(pass(|byte| byte.is_ascii_digit()), Some(Pass::Range(48, 57)));
    assert_eq!(pass(|byte| byte >= b' ' && byte != b'"'), Some(Pass::Words(0)));
    assert_eq!(pass(|byte| byte < 0x80 && byte % 2 == 0), Some(Pass::Set(0)));
    assert_eq!(pass(|byte| byte.is_ascii_alphabetic()), Some(Pass::Words(1)));
    let (_, tests) = runs.finish();
    assert_eq!(tests[0].formula, Formula::Stops(vec![(2, 33)]));
    assert_eq!(tests[1].formula, Formula::Bounds(vec![65, 91, 97, 123]));
    assert_eq!(tests[0].members.to_string(), "32..=33 | 35..=255");
}
