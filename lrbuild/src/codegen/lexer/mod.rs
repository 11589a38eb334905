//! The lexer of a generated parser, for both back ends: tables for the general scanner, and code
//! for the common cases.

mod bytes;
pub mod contexts;
pub mod fast;
mod keywords;
mod runs;
mod scanner;
mod variants;

use askama::Template;

use crate::base::ids::Id;
use crate::codegen::Job;
use crate::codegen::arrays::{Array, Matrix};
use crate::grammar::{Grammar, Lexeme};
use contexts::{Contexts, Verdict};
use fast::FastLexer;
use keywords::Keywords;
use scanner::Scanner;
use variants::Variants;

/// What the forms of one lexer are made from.
pub struct Plan {
    pub contexts: Contexts,
    keywords: Keywords,
    /// `None` if the DFA is too large to be code.
    variants: Option<Variants>,
}

#[derive(Template)]
#[template(path = "parser/lexer.rs.txt")]
pub struct Lexicon {
    scanner: Scanner,
    fast: FastLexer,
    pub keywords: Vec<keywords::Table>,
    /// Each call of a small grammar's lexer is worth a copy of it.
    is_inlined: bool,
    pub asks: bool,
    context_count: usize,
    first_asking: usize,
    context_of_state: Array,
    verdicts: Matrix,
}

impl Plan {
    pub fn new(job: Job<'_>) -> Self {
        let keywords = Keywords::new(job.grammar, job.lexer);
        let mut contexts = Contexts::new(job, &|_| true);
        let mut variants = Variants::new(job.grammar, job.lexer, &keywords, &contexts);
        if variants.is_none() && contexts.verdicts.len() > 1 {
            // Asking about all that shapes the DFA leaves one variant for each mode.
            let is_keyword = |token| keywords.has_all_of(job.grammar, token);
            let coarse = Contexts::new(job, &is_keyword);
            variants = Variants::new(job.grammar, job.lexer, &keywords, &coarse);
            contexts = if variants.is_some() { coarse } else { contexts };
        }
        Self { contexts, keywords, variants }
    }

    /// With `is_late`, a token whose first byte tells its kind is scanned only when it is shifted.
    pub fn fast(&self, job: Job<'_>, is_late: bool) -> FastLexer {
        FastLexer::new(job, self.variants.as_ref(), &self.contexts, is_late)
    }

    pub fn finish(self, job: Job<'_>, fast: FastLexer, is_inlined: bool) -> Lexicon {
        let Contexts { of_state, verdicts, first_asking } = self.contexts;
        let row = |row: &Vec<Verdict>| {
            let cells = row.iter().map(|&verdict| verdict as usize).enumerate();
            cells.filter(|cell| cell.1 != 0).collect()
        };
        let scanner = Scanner::new(job.grammar, job.lexer);
        let columns = if scanner.has_soft { job.grammar.tokens.len() } else { 1 };
        Lexicon {
            fast,
            keywords: self.variants.map_or(Vec::new(), |_| self.keywords.tables),
            is_inlined,
            asks: first_asking < verdicts.len(),
            context_count: verdicts.len(),
            first_asking,
            context_of_state: Array::new(
                "CONTEXT",
                of_state.iter().copied().filter(|_| scanner.has_soft),
            ),
            verdicts: Matrix::new("soft_verdict", columns, verdicts.iter().map(row)),
            scanner,
        }
    }
}

/// After the grammar's tokens come unmatched text, unclosed text, and this.
fn skip_kind(grammar: &Grammar) -> usize {
    grammar.tokens.len() + 2
}

fn kind_of(grammar: &Grammar, lexeme: &Lexeme) -> usize {
    lexeme.token.map_or(skip_kind(grammar), Id::index)
}
