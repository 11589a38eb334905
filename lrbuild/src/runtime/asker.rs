// Asks the stack about a soft token, where the state alone cannot tell.
//
// A token that is refused pops nothing, so the same long walk could be made for every token of the
// input. A long walk therefore leaves its answer at each place that it passed. The place is marked
// with the bit `NOTED`, which the parser clears for nothing when it next writes a state there.

use super::alloc::vec::Vec;
use super::peek::settle;
use super::scanner::Lexer;
use super::stack::walk;
use super::token::Token;
use super::{NOTED, State};

/// A shorter walk is cheaper to repeat than to remember.
const LONG_WALK: usize = 12;

#[derive(Default)]
pub struct Asker {
    above: Vec<State>,
    /// The places that the last walk passed, each with the state that lay on it.
    passed: Vec<(usize, usize)>,
    /// By place: a state on it, a token, and whether that is taken.
    notes: Vec<Vec<(usize, usize, bool)>>,
}

impl Asker {
    /// Whether a stack of `below` and then `above` would take `token`.
    pub fn takes(&mut self, below: &mut [State], above: &[State], token: usize) -> bool {
        self.above.clear();
        self.above.extend_from_slice(above);
        let mut steps = 0;
        let answer = walk(below, &mut self.above, token, |index, state| {
            if below[index] & NOTED != 0 {
                let mut notes = self.notes[index].iter();
                if let Some(note) = notes.find(|note| (note.0, note.1) == (state, token)) {
                    return Some(note.2);
                }
            }
            steps += 1;
            if steps > LONG_WALK {
                self.passed.push((index, state));
            }
            None
        });
        if !self.passed.is_empty() {
            self.note(below, token, answer);
        }
        answer
    }

    /// For direct code, which keeps its two topmost states apart.
    #[inline(never)]
    pub fn settle(
        &mut self,
        lexer: &mut Lexer<'_>,
        token: Token,
        context: usize,
        below: &mut [State],
        above: [State; 2],
    ) -> Token {
        settle(lexer, token, context, &mut |kind| self.takes(below, &above, kind))
    }

    #[cold]
    fn note(&mut self, below: &mut [State], token: usize, answer: bool) {
        self.notes.resize_with(self.notes.len().max(below.len()), Vec::new);
        for (index, state) in self.passed.drain(..) {
            if below[index] & NOTED == 0 {
                below[index] |= NOTED;
                self.notes[index].clear();
            }
            self.notes[index].push((state, token, answer));
        }
    }
}
