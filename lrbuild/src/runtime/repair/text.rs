// Lets a repair read ahead in a text.

use super::edit::{RepairSource, TokenKinds};
use crate::runtime::lex::{ErrorCheck, FastLexer, Filter, TextSource, first_error};
use crate::runtime::parse::Engine;
use crate::runtime::prelude::*;

/// Returns the source for a text that may have errors. `E` is the engine that can find out if it has.
#[inline]
pub fn source_for_repair<E: Engine<Payload = (), Tables: FastLexer + Default>>(
    start: State,
    text: &Input,
) -> TextSource<'_, E::Tables, true> {
    let mut source = TextSource::new(E::Tables::default(), text);
    if E::Tables::default().settings().ends_unclosed_brackets {
        let check: ErrorCheck = (start, |start, text| {
            first_error::<E, false>(start, TextSource::new(Default::default(), text), None)
                .is_some()
        });
        source.lexer.filter.expect_errors(Some(check));
    }
    source
}

impl<T: FastLexer> RepairSource for TextSource<'_, T, true> {
    fn lookahead(&mut self, refused: Token) -> impl FnMut(usize) -> TokenKinds {
        let soft = self.lexer.scanner.softest_reading(refused);
        let mut read = vec![TokenKinds { soft, hard: refused.kind }];
        let (mut ahead, mut at) = (self.lexer.fork(), self.at);
        move |index| {
            while read.len() <= index {
                let token = ahead.read(at, &mut |_| false);
                let soft = ahead.scanner.softest_reading(token);
                read.push(TokenKinds { soft, hard: token.kind });
                at = token.end;
            }
            read[index]
        }
    }

    fn bytes(text: &Self::Text) -> &[u8] {
        text.raw_bytes()
    }

    fn undo_mode_change(&mut self, deleted: Token) -> bool {
        self.lexer.scanner.modes.undo_reentry(deleted)
    }
}
