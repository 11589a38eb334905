//! The lifetimes and type parameters of a generated parser: `'input`, and those of its context.

use crate::base::diagnostic::Span;
use crate::base::order::Order;
use crate::grammar::{Grammar, Type};
use crate::syntax::tree::Code;

/// A `'_` in the context's type is given this name.
const ELIDED: &str = "'context";

#[derive(Clone, Default)]
pub struct Parameter {
    pub name: String,
    /// These bounds are lifetimes and `?Sized`, which mean the same in any module.
    pub plain_bounds: Vec<String>,
    /// These bounds are traits, which can be named only where the user's `use` lines are.
    pub traits: Vec<Type>,
}

pub fn context_type(grammar: &Grammar) -> Option<Type> {
    let context = grammar.rust.context.as_ref()?;
    Some(Type::written(&context.ty, |word| (word == "'_").then(|| Type::lifetime(ELIDED))))
}

/// Returns the parser's generic parameters, with the lifetimes first. `types` must hold the type of
/// every value.
pub fn parameters(grammar: &Grammar, types: &[&Type]) -> Vec<Parameter> {
    let context = context_type(grammar);
    let mut all: Vec<Parameter> = Vec::new();
    let mut declare = |name: &str| {
        let at = all.iter().take_while(|known| known.name != name).count();
        all.extend(
            (at == all.len()).then(|| Parameter { name: name.to_owned(), ..Parameter::default() }),
        );
    };
    if !grammar.has_caller_tokens || types.iter().any(|ty| ty.mentions("'input")) {
        declare("'input");
    }
    let declared = grammar.rust.context.iter().flat_map(|context| &context.generics);
    declared.clone().for_each(|(name, _)| declare(&name.value));
    let is_own = |ty: &&Type| !ty.mentions("for");
    let lifetimes = context
        .iter()
        .filter(is_own)
        .flat_map(|ty| &ty.words)
        .filter(|word| word.starts_with('\'') && *word != "'static");
    lifetimes.for_each(|name| declare(name));
    for (name, bounds) in declared {
        let parameter = all.iter_mut().find(|parameter| parameter.name == name.value);
        parameter
            .into_iter()
            .zip(bounds)
            .for_each(|(parameter, bounds)| parameter.bound_by(bounds));
    }
    all.order_by(|parameter| !parameter.name.starts_with('\''));
    // In `&'arena Node<'input>` the text must outlive the arena, and in `&'input T` so must `T`.
    let lifetimes: Vec<String> = all
        .iter()
        .map(|parameter| parameter.name.clone())
        .filter(|name| name.starts_with('\''))
        .collect();
    for inner in
        all.iter_mut().filter(|inner| inner.name == "'input" || !inner.name.starts_with('\''))
    {
        let holds = |outer: &&String| {
            **outer != inner.name
                && types.iter().any(|ty| ty.mentions(outer) && ty.mentions(&inner.name))
        };
        let holders: Vec<String> = lifetimes.iter().filter(holds).cloned().collect();
        inner.plain_bounds.extend(holders);
    }
    all
}

impl Parameter {
    /// Splits the bounds at each `+` that is outside brackets, and adds them.
    fn bound_by(&mut self, bounds: &Code) {
        let mut depth = 0;
        let parts = bounds.words.split(|word| {
            if word.value != "->" {
                depth += word.value.matches(['<', '(']).count() as isize
                    - word.value.matches(['>', ')']).count() as isize;
            }
            depth == 0 && word.value == "+"
        });
        for words in parts {
            let (Some(first), Some(last)) = (words.first(), words.last()) else { continue };
            if first.value.starts_with(['\'', '?']) {
                self.plain_bounds.push(words.iter().map(|word| word.value.as_str()).collect());
            } else {
                let code = Code { span: Span::to(first.span, last.span), words: words.to_vec() };
                self.traits.push(Type::written(&code, |_| None));
            }
        }
    }
}

/// Writes `<A, B>`, or nothing if there are no parts.
pub fn angled(parts: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<String> = parts.into_iter().collect();
    if parts.is_empty() { String::new() } else { format!("<{}>", parts.join(", ")) }
}

/// Writes a type for `PhantomData` that uses every parameter and owns nothing.
pub fn marker(parameters: &[Parameter]) -> String {
    let part = |parameter: &Parameter| match &parameter.name {
        name if name.starts_with('\'') => format!("&{name} ()"),
        name => format!("*const {name}"),
    };
    format!("fn({})", parameters.iter().map(part).collect::<Vec<_>>().join(", "))
}
