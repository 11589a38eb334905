//! Makes one `%context` of the parameters that another tool passes to each action.

use super::code::Code;
use super::tree;

#[derive(Default)]
pub struct Context {
    pub declaration: Option<tree::Context>,
    /// A call of the parser passes this expression for the context.
    pub argument: Option<String>,
    /// Every action sees these variables, or may be given them.
    pub names: Vec<String>,
    /// Each parameter that an action cannot use as it is has a statement here, which declares it.
    preludes: Vec<(String, String)>,
}

/// A generic is a lifetime or a type parameter.
pub struct Generic {
    pub name: String,
    pub bounds: Vec<String>,
    /// Something other than the parameters' types names it.
    pub is_used: bool,
}

impl Context {
    /// `free_name` must occur in no action. A parameter that is no reference is cloned if `cloned`,
    /// and else copied.
    pub fn new(
        generics: &[Generic],
        parameters: &[(String, String)],
        free_name: &str,
        cloned: bool,
    ) -> Self {
        let mut spare = ('a'..='z')
            .map(|letter| format!("'{letter}"))
            .filter(|name| generics.iter().all(|own| own.name != *name));
        let types: Vec<Code> =
            parameters.iter().map(|(_, ty)| with_named_lifetimes(ty, &mut spare)).collect();
        let given = |at: usize, place: String| {
            let value = match referent(&types[at]) {
                Some(_) => format!("&mut *{place}"),
                None if cloned && types[at].word(0) != "&" => format!("Clone::clone(&{place})"),
                None => place,
            };
            (parameters[at].0.clone(), format!("let {} = {value};", parameters[at].0))
        };
        let mut names: Vec<String> =
            parameters.iter().map(|parameter| parameter.0.clone()).collect();
        let is_sized =
            |ty: &&str| !ty.starts_with(['[', '(']) && !ty.starts_with("dyn ") && *ty != "str";
        let (name, ty, argument, preludes) =
            match (&names[..], types.first().and_then(referent).filter(is_sized)) {
                ([name], Some(ty)) => (name.clone(), ty.to_owned(), name.clone(), Vec::new()),
                ([name], None) => (
                    name.clone(),
                    types[0].text.clone(),
                    format!("&mut {{ {name} }}"),
                    vec![given(0, format!("*{name}"))],
                ),
                _ => {
                    let all: Vec<&str> = types.iter().map(|ty| ty.text.as_str()).collect();
                    let preludes =
                        (0..names.len()).map(|at| given(at, format!("{free_name}.{at}"))).collect();
                    (
                        free_name.to_owned(),
                        format!("({})", all.join(", ")),
                        format!("&mut ({})", names.join(", ")),
                        preludes,
                    )
                }
            };
        let is_implied =
            |one: &Generic| one.name == "'input" || !one.is_used || Code::new(&ty).has(&one.name);
        let declared = generics.iter().filter(|one| {
            !one.name.starts_with('\'') || !one.bounds.is_empty() || !is_implied(one)
        });
        let declared: Vec<String> = declared
            .map(|one| {
                if one.bounds.is_empty() {
                    one.name.clone()
                } else {
                    format!("{}: {}", one.name, one.bounds.join(" + "))
                }
            })
            .collect();
        if declared.is_empty() && parameters.is_empty() {
            return Self::default();
        }
        names.push(name.clone());
        Self {
            declaration: Some(tree::Context { generics: declared, name, ty }),
            argument: Some(argument),
            names,
            preludes,
        }
    }

    /// Returns the statements that must come before `code`.
    pub fn prelude(&self, code: &Code) -> Vec<String> {
        self.preludes
            .iter()
            .filter(|(name, _)| code.uses(name))
            .map(|prelude| prelude.1.clone())
            .collect()
    }
}

/// Returns what a `&mut` type refers to.
fn referent(ty: &Code) -> Option<&str> {
    (ty.word(0) == "&" && ty.word(2) == "mut").then(|| ty.slice(3..ty.len()))
}

/// Names the elided lifetimes of a type. Those of a function type stay elided.
fn with_named_lifetimes(ty: &str, spare: &mut impl Iterator<Item = String>) -> Code {
    let ty = Code::new(ty);
    let end =
        ty.words().take_while(|word| !matches!(*word, "fn" | "Fn" | "FnMut" | "FnOnce")).count();
    ty.rewritten(|at| match ty.word(at) {
        _ if at >= end => None,
        "&" if !ty.word(at + 1).starts_with('\'') => Some((at + 1, format!("&{} ", spare.next()?))),
        "'_" => Some((at + 1, spare.next()?)),
        _ => None,
    })
}
