//! Chooses how to pass over a run of bytes that keep the DFA in one state.
//!
//! A loop over bytes ends with a branch that the processor gets wrong once for each token. Eight
//! bytes tested at once, in one `u64`, end most runs with no such branch.

use crate::codegen::flow::Numbers;
use crate::codegen::matrix::{Array, Interner};

/// Each costs three instructions for each word.
const MOST_BOUNDS: usize = 12;
/// Runs of so few bytes, such as digits, are short, and an action mostly loops over them again.
const MOST_BYTES_IN_A_NARROW_RANGE: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    /// Byte by byte, from a first to a last.
    Range(usize, usize),
    /// Byte by byte, by a numbered table.
    Set(usize),
    /// By a numbered test of words.
    Words(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WordTest {
    /// An ASCII byte is in the run if it is at or above an odd number of these.
    pub bounds: Vec<usize>,
    pub takes_wide: bool,
    /// The same test, for the last bytes of the input.
    pub members: Numbers,
}

#[derive(Default)]
pub struct Runs {
    sets: Interner<Vec<bool>>,
    words: Interner<WordTest>,
}

impl Runs {
    /// `members` is by byte, and says the same of all bytes beyond ASCII.
    pub fn pass(&mut self, members: Vec<bool>) -> Option<Pass> {
        let first = members.iter().position(|&is| is)?;
        let last = members.iter().rposition(|&is| is)?;
        let is_range = !members[first..last].contains(&false);
        let is_bound = |&byte: &usize| members[byte] != (byte > 0 && members[byte - 1]);
        let bounds: Vec<usize> = (0..0x80).filter(is_bound).collect();
        Some(if is_range && last - first < MOST_BYTES_IN_A_NARROW_RANGE {
            Pass::Range(first, last)
        } else if bounds.len() <= MOST_BOUNDS {
            let takes_wide = members[0x80];
            let members = Numbers::new((0..members.len()).filter(|&byte| members[byte]).collect());
            Pass::Words(self.words.number(WordTest { bounds, takes_wide, members }))
        } else {
            Pass::Set(self.sets.number(members))
        })
    }

    pub fn finish(self) -> (Vec<Array>, Vec<WordTest>) {
        let set = |(index, members): (usize, &Vec<bool>)| {
            Array::new(&format!("BYTE_SET_{index}"), members.iter().map(|&is| usize::from(is)))
        };
        (self.sets.items.iter().enumerate().map(set).collect(), self.words.items)
    }
}

#[test]
fn the_shape_of_a_set_chooses_its_pass() {
    let mut runs = Runs::default();
    let mut pass = |is_member: fn(u8) -> bool| runs.pass((0..=255).map(is_member).collect());
    assert_eq!(pass(|_| false), None);
    assert_eq!(pass(|byte| byte.is_ascii_digit()), Some(Pass::Range(48, 57)));
    assert_eq!(pass(|byte| byte >= b' ' && byte != b'"'), Some(Pass::Words(0)));
    assert_eq!(pass(|byte| byte < 0x80 && byte % 2 == 0), Some(Pass::Set(0)));
    let (_, tests) = runs.finish();
    assert_eq!((&tests[0].bounds[..], tests[0].takes_wide), (&[32, 34, 35][..], true));
    assert_eq!(tests[0].members.to_string(), "32..=33 | 35..=255");
}
