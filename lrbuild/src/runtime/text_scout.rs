// Reads ahead in text for a repair.

use super::Input;
use super::alloc::vec::Vec;
use super::recover::Scouted;
use super::text::Text;
use super::token::{SKIP, Token};

impl<'input> Text<'input, true> {
    #[inline]
    pub fn for_repair(text: &'input Input, start: usize) -> Self {
        // %indent {
        if super::HAS_INDENT {
            return Self::wary(text, Some(start));
        }
        // }
        Self::new(text)
    }
}

impl<const IS_FAST: bool> Scouted for Text<'_, IS_FAST> {
    fn forget(&mut self, last: Token) -> bool {
        self.lexer.leave_idle_mode(last)
    }

    fn scout(&mut self, last: Token) -> impl FnMut(usize) -> [usize; 2] {
        self.lexer.seek(self.at);
        let mut read = Vec::from([[self.lexer.first_reading(last), last.kind]]);
        let (mut scout, mut outer_modes) = (self.lexer.fork(), self.lexer.outer_modes.as_slice());
        move |index| {
            while read.len() <= index {
                // There may be as many modes as errors, so each is copied only when it is near.
                if scout.at == scout.text.len() {
                    outer_modes = &[];
                } else if scout.outer_modes.is_empty() {
                    scout.outer_modes.extend(outer_modes.split_off_last());
                }
                let token = scout.token_or_skip(&mut |_| false);
                if token.kind != SKIP {
                    read.push([scout.first_reading(token), token.kind]);
                }
            }
            read[index]
        }
    }
}
