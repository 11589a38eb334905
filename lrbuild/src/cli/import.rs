//! `import`.

use super::arguments::{Common, Format, Import};
use super::loaded::{Loaded, complain, require_format};
use super::outcome::{Failure, Outcome};
use super::terminal;
use crate::base::diagnostic::Diagnostics;
use crate::base::source::Source;
use crate::build::load::{is_lalrpop, load, read_file};
use crate::explain::Effort;
use crate::format::format;
use crate::grammar::Format as Notation;
use crate::import::{grmtools, lalrpop, plain};
use crate::{pipeline, syntax};

pub fn import(flags: &Import, common: &Common) -> Outcome {
    require_format(common, &[Format::Text])?;
    let (options, module) = (common.options(), flags.module.as_deref());
    let mut source = load(&flags.grammar, &options.limits)?.source;
    let is_yacc = syntax::format_of(source.name()) == Notation::Yacc;
    let is_grmtools =
        is_yacc && (flags.lexer.is_some() || syntax::yacc::grmtools::read(&source).is_marked);
    if let Some(lexer) = &flags.lexer {
        if !is_yacc {
            return Err(Failure::Usage(
                "`--lexer` goes with a grmtools grammar, whose name ends in `.y`".into(),
            ));
        }
        source.append(read_file(lexer, &options.limits, source.text.len())?);
    }
    if !is_grmtools && !is_lalrpop(&flags.grammar) {
        return print_as_it_is_read(Loaded::of_source(source, common)?);
    }
    let translate = if is_grmtools { grmtools::translate } else { lalrpop::translate };
    let mut diagnostics = Diagnostics::default();
    let translation = translate(&source, module, &options.limits, &mut diagnostics);
    complain(&source, &diagnostics);
    let translation = translation.ok_or(Failure::Reported)?;
    // A grammar with a conflict is printed too, since `.lr` may be where it is best mended.
    let mut verdict = Diagnostics::default();
    terminal::begin("building the tables");
    if let Some(analysis) = pipeline::analyse(&translation.source, &options, &mut verdict) {
        analysis.judge(Effort::Build, &mut verdict);
    }
    complain(&translation.source, &verdict);
    terminal::print(&translation.source.text)?;
    terminal::complain(&translation.steps);
    if translation.differs || verdict.has_errors() { Err(Failure::Reported) } else { Ok(()) }
}

fn print_as_it_is_read(mut loaded: Loaded<'_>) -> Outcome {
    loaded.flush()?;
    let Loaded { source, analysis, diagnostics, .. } = &mut loaded;
    let file = syntax::read(source, &analysis.limits, &[], &mut Diagnostics::default());
    let text = match file.filter(|file| file.format != Notation::Lr) {
        Some(file) => plain::import(source, &file, analysis, diagnostics),
        None => {
            let text = source.slice(source.files[0].span);
            let own = Source::decode("", text.as_bytes());
            format(&own, &analysis.limits, &mut Diagnostics::default())
                .unwrap_or_else(|| text.to_owned())
        }
    };
    loaded.flush()?;
    terminal::print(&text)
}
