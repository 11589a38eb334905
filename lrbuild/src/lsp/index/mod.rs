//! Where a file defines and uses its names. A fault or a half-typed line costs no more than its own
//! declaration. A `.lr` file is indexed from its syntax tree. The readers of Yacc and LALRPOP stop
//! at a fault and keep no comments, so those files are indexed by rules of thumb, in `foreign`.

mod entries;
mod foreign;
mod lr;

use std::path::Path;

use crate::base::source::Source;
use crate::build::files::shown;
use crate::build::load::is_lalrpop;
use crate::grammar::Format;
use crate::syntax::format_of;
pub use entries::{Class, Index, Mention, OUTER_MODE, Space, SymbolKind};

pub fn index_of(path: &Path, source: &Source) -> Index {
    match format_of(&shown(path)) {
        _ if is_lalrpop(path) => foreign::index_of_lalrpop(&source.text),
        Format::Lr => lr::index_of(source),
        Format::Yacc => foreign::index_of_yacc(&source.text),
        Format::Textbook => Index::default(),
    }
}
