//! Indexes a Yacc or a LALRPOP file from its lexemes alone, by rules of thumb.

mod indexer;
mod lalrpop;
mod scan;
mod yacc;

use super::entries::Index;
use indexer::Indexer;

pub fn index_of_yacc(text: &str) -> Index {
    let mut indexer = Indexer::new(text, scan::lexemes(text, true));
    indexer.read_yacc();
    indexer.finish()
}

pub fn index_of_lalrpop(text: &str) -> Index {
    let mut indexer = Indexer::new(text, scan::lexemes(text, false));
    indexer.read_lalrpop();
    indexer.finish()
}
