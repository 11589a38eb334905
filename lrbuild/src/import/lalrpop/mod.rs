//! Translates a LALRPOP grammar, so that each text gives the value that it gave there.
//!
//! The passes, in order: `levels` splits rules by precedence, `places` settles `@L` and `@R`,
//! `terminals` and `types` work out what each symbol is and gives, `actions` rewrites the code, and
//! `usage` finds whose values that needs. `declarations`, `rules` and `symbols` then build the tree.

mod actions;
mod declarations;
mod importer;
mod levels;
mod places;
mod rules;
mod symbols;
mod terminals;
mod types;
mod usage;

use super::builder::Translation;
use super::code::Code;
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::limits::Limits;
use crate::base::phrase::{closest, count};
use crate::base::source::Source;
use crate::syntax::lalrpop::tree::{Form, Symbol, Terminal};
use importer::{Importer, Meaning};

/// `module` is the one that `super::` means. The diagnostics are about `source`.
pub fn translate(
    source: &Source,
    module: Option<&str>,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<Translation> {
    let mut grammar = diagnostics.check(crate::syntax::lalrpop::read(source, limits))?;
    levels::split(&mut grammar, diagnostics);
    places::settle(&mut grammar);
    let mut importer = Importer::new(source, &grammar, module, limits, diagnostics);
    importer.find_terminals();
    importer.check_names();
    if !importer.builder.diagnostics.has_errors() {
        importer.infer_types();
    }
    if importer.builder.diagnostics.has_errors() {
        return None;
    }
    importer.choose_context();
    importer.plan_actions();
    importer.find_usage();
    importer.write();
    let mut translation = importer.builder.finish(limits);
    translation.steps = importer.steps(&Code::new(&translation.source.text)).text(source);
    Some(translation).filter(|_| !importer.builder.diagnostics.has_errors())
}

impl Importer<'_> {
    fn check_names(&mut self) {
        for (index, rule) in self.rules.clone().into_iter().enumerate() {
            rule.symbols().for_each(|symbol| self.check_name(symbol, index));
            for condition in rule.alternatives.iter().flat_map(|one| &one.condition) {
                if !rule.parameters.contains(&condition.parameter.value) {
                    let message =
                        format!("`{}` is no parameter of this rule", condition.parameter.value);
                    self.builder.diagnostics.error(
                        condition.parameter.span,
                        message,
                        "`if` tests an argument of a macro",
                    );
                }
            }
            if rule.alternatives.is_empty() {
                self.builder.diagnostics.error(
                    rule.name.span,
                    "this rule has no alternative",
                    "add one, or remove the rule",
                );
            }
        }
    }

    fn check_name(&mut self, symbol: &Symbol, rule: usize) {
        let (leaf, given) = match &symbol.form {
            Form::Leaf(leaf) => (leaf.clone(), 0),
            Form::Call(name, arguments) => (Terminal::Name(name.clone()), arguments.len()),
            _ => return,
        };
        let name = terminals::spelled(&leaf);
        let wanted = match self.meaning(&leaf, rule) {
            Meaning::Rule(index) => self.rules[index].parameters.len(),
            // A literal may be an argument that is only tested.
            Meaning::Token(Terminal::Name(_)) if !self.terminals.contains_key(&leaf) => {
                let tokens = self.terminals.keys().filter_map(|one| {
                    if let Terminal::Name(name) = one { Some(name.as_str()) } else { None }
                });
                let may_suggest = self.builder.diagnostics.error_count() < 100;
                let meant = may_suggest
                    .then(|| closest(&name, self.defined.keys().copied().chain(tokens)))
                    .flatten();
                let fault = Diagnostic::error(format!("`{name}` is not defined")).at(symbol.span);
                return self.builder.diagnostics.push(match meant {
                    Some(meant) => fault.did_you_mean(&name, meant),
                    None => fault.help("give it a rule, or a line in `match` or `extern`"),
                });
            }
            _ => 0,
        };
        if wanted != given {
            let message = format!("`{name}` takes {}, not {given}", count(wanted, "argument"));
            self.builder.diagnostics.error(
                symbol.span,
                message,
                "a macro declared as `List<T>` is used as `List<Expr>`",
            );
        }
    }
}
