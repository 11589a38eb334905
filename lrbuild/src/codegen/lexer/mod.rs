//! The lexer of a generated parser, for both back ends: tables for the general scanner, and code
//! for the common cases.

mod byte_dfa;
pub mod contexts;
pub mod fast;
mod keywords;
mod kinds;
mod runs;
mod scanner;
mod variants;

use askama::Template;

use crate::codegen::Job;
use crate::codegen::arrays::{Array, Matrix};
use contexts::{Contexts, Verdict};
use fast::FastLexer;
use keywords::Keywords;
use scanner::Scanner;
use variants::Variants;

/// A plan holds the analyses from which either back end's lexer is made.
pub struct Plan {
    pub contexts: Contexts,
    keywords: Keywords,
    /// This is `None` if the DFA is too large to be written as code.
    variants: Option<Variants>,
}

#[derive(Template)]
#[template(path = "parser/lexer.rs.txt")]
pub struct GeneratedLexer {
    pub scanner: Scanner,
    /// This is the type of the token filter.
    filter: &'static str,
    fast: FastLexer,
    keywords: Vec<keywords::Table>,
    /// In a small grammar, the lexer is worth inlining at each call.
    is_inlined: bool,
    context_count: usize,
    first_undecided: usize,
    context_of_state: Array,
    verdicts: Matrix,
}

impl Plan {
    pub fn new(job: Job<'_>) -> Self {
        let keywords = Keywords::new(job.grammar, job.lexer);
        let mut contexts = Contexts::new(job, &|_| true);
        let mut variants = Variants::new(job.grammar, job.lexer, &keywords, &contexts);
        if variants.is_none() && contexts.verdicts.len() > 1 {
            // Leaving every soft token undecided, apart from the hashed keywords, gives one variant
            // for each mode.
            let is_keyword = |token| keywords.has_all_of(job.grammar, token);
            let coarse = Contexts::new(job, &is_keyword);
            variants = Variants::new(job.grammar, job.lexer, &keywords, &coarse);
            contexts = if variants.is_some() { coarse } else { contexts };
        }
        Self { contexts, keywords, variants }
    }

    /// With `defers_scans`, a token whose first byte tells its kind is scanned only when it is
    /// shifted.
    pub fn fast(&self, job: Job<'_>, defers_scans: bool) -> FastLexer {
        FastLexer::new(job, self.variants.as_ref(), &self.contexts, defers_scans)
    }

    pub fn has_keywords(&self) -> bool {
        self.variants.is_some() && !self.keywords.tables.is_empty()
    }

    pub fn finish(
        self,
        job: Job<'_>,
        fast: FastLexer,
        is_inlined: bool,
        filter: &'static str,
    ) -> GeneratedLexer {
        let Contexts { of_state, verdicts, first_undecided } = self.contexts;
        let row = |row: &Vec<Verdict>| {
            let cells = row.iter().map(|&verdict| verdict as usize).enumerate();
            cells.filter(|cell| cell.1 != 0).collect()
        };
        let scanner = Scanner::new(job.grammar, job.lexer);
        let columns = if scanner.has_soft { job.grammar.tokens.len() } else { 1 };
        GeneratedLexer {
            fast,
            keywords: self.variants.map_or(Vec::new(), |_| self.keywords.tables),
            is_inlined,
            filter,
            context_count: verdicts.len(),
            first_undecided,
            context_of_state: Array::new(
                "SOFT_CONTEXT",
                of_state.iter().copied().filter(|_| scanner.has_soft),
            ),
            verdicts: Matrix::new("verdict_cell", columns, verdicts.iter().map(row)),
            scanner,
        }
    }
}
