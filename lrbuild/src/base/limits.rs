//! The sizes past which a grammar is refused, so that no input exhausts time or memory.

use super::diagnostic::Diagnostic;

/// A size that lrbuild refuses to pass. [`Config::limit`](crate::Config::limit) changes one.
///
/// ```
/// lrbuild::Config::new().limit(lrbuild::Limit::States, 1_000_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in a grammar file: 16 MiB unless set.
    FileSize,
    /// Depth of groups, arguments and types within one another: 64 unless set, and never over 10,000.
    Nesting,
    /// Symbols that parameters, `%inline` and options may add to a grammar: 500,000 unless set.
    Expansion,
    /// States of the LR automaton: 200,000 unless set.
    States,
    /// States of the lexer's automaton: 50,000 unless set.
    LexerStates,
}

const USUAL_NESTING: usize = 64;
/// Walks over a grammar recurse, so there must be a stack for each depth that is allowed.
const MOST_NESTING: usize = 10_000;

#[derive(Clone, Copy, Debug)]
pub struct Limits([usize; 5]);

impl Default for Limits {
    fn default() -> Self {
        Self([16 << 20, USUAL_NESTING, 500_000, 200_000, 50_000])
    }
}

impl Limits {
    pub fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    pub fn set(&mut self, limit: Limit, value: usize) {
        self.0[limit as usize] =
            if limit == Limit::Nesting { value.min(MOST_NESTING) } else { value };
    }

    /// Enough for unoptimised code, which takes about 10 KiB for a level of groups.
    pub fn stack_bytes(&self) -> usize {
        (8 << 20) + self.get(Limit::Nesting) * (32 << 10)
    }

    /// Does the work on a larger stack, if deeper nesting than usual is allowed.
    pub fn with_room<T: Send>(&self, work: &(dyn Fn() -> T + Sync)) -> T {
        if self.get(Limit::Nesting) <= USUAL_NESTING {
            return work();
        }
        std::thread::scope(|scope| {
            match std::thread::Builder::new()
                .stack_size(self.stack_bytes())
                .spawn_scoped(scope, work)
            {
                Ok(thread) => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                Err(_) => work(),
            }
        })
    }

    /// The refusal for passing `limit`. The caller adds the place, and what to change.
    pub fn refusal(&self, limit: Limit) -> Diagnostic {
        let value = self.get(limit);
        let (message, flag) = match limit {
            Limit::FileSize => (format!("the file is larger than {value} bytes"), "file-size"),
            Limit::Nesting => (format!("this is nested more than {value} deep"), "nesting"),
            Limit::Expansion => (format!("the rules expand by over {value} symbols"), "expansion"),
            Limit::States => (format!("the automaton needs over {value} states"), "states"),
            Limit::LexerStates => (format!("the lexer needs over {value} states"), "lexer-states"),
        };
        if (limit, value) == (Limit::Nesting, MOST_NESTING) {
            return Diagnostic::error(message).note("this limit cannot be raised further");
        }
        Diagnostic::error(message).note(format!(
            "`Config::limit(Limit::{limit:?}, N)` or `--limit {flag}=N`\nraises this limit"
        ))
    }
}
