//! Text to surface tree. The readers know spellings, and nothing of what a name refers to.

mod expectation;
#[cfg(feature = "cli")]
pub mod lalrpop;
pub mod lr;
#[cfg(feature = "cli")]
pub mod lrlex;
pub mod rust_token;
#[cfg(feature = "cli")]
mod textbook;
pub mod tree;
pub mod yacc;

use std::path::Path;

use crate::base::diagnostic::Diagnostics;
use crate::base::limits::Limits;
use crate::base::source::Source;
use tree::{File, Format};

/// Returns `None` if the faults leave nothing to check further.
pub fn read(
    source: &Source,
    limits: &Limits,
    features: &[String],
    diagnostics: &mut Diagnostics,
) -> Option<File> {
    // A translation keeps the name of its original.
    match if source.origin.is_some() { Format::Lr } else { format_of(source.name()) } {
        Format::Lr => lr::read(source, limits, features, diagnostics),
        Format::Yacc => yacc::read(source, false, diagnostics),
        #[cfg(feature = "cli")]
        Format::Textbook => textbook::read(source, limits, diagnostics),
        #[cfg(not(feature = "cli"))]
        Format::Textbook => {
            let refusal = crate::base::diagnostic::Diagnostic::error(
                "a build script cannot read textbook notation",
            );
            diagnostics.check(Err(refusal.help("`lrbuild import` turns it into a `.lr` file")))
        }
    }
}

pub fn format_of(name: &str) -> Format {
    let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison") => Format::Yacc,
        Some("bnf" | "ebnf" | "txt") => Format::Textbook,
        _ => Format::Lr,
    }
}
