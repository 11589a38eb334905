//! Resolves names by Lua's rules of scope, in one walk that needs no recursion.

use std::collections::HashMap;
use std::ops::Range;

use crate::syntax::{Kind, Node, Tree, Visit, ast};

#[derive(Debug)]
pub struct Local<'input> {
    pub name: &'input str,
    /// Its declaration first, unless it is a method's `self`.
    pub mentions: Vec<Range<usize>>,
    pub is_implicit: bool,
    /// Whether anything reads it, or it is there for what it does: a parameter, or `<close>`.
    pub is_needed: bool,
}

#[derive(Default)]
struct Resolver<'input> {
    locals: Vec<Local<'input>>,
    /// For each name, the locals in scope that have it, the innermost last.
    visible: HashMap<&'input str, Vec<usize>>,
    /// For each open scope, the names that it has declared.
    scopes: Vec<Vec<&'input str>>,
}

/// In the order in which they come into scope.
pub fn locals<'input>(tree: &Tree<'input>) -> Vec<Local<'input>> {
    let mut resolver = Resolver { scopes: vec![Vec::new()], ..Resolver::default() };
    for visit in tree.root().walk() {
        match visit {
            Visit::Enter(node) => resolver.enter(node),
            Visit::Leave(node) => resolver.leave(node),
        }
    }
    resolver.locals
}

impl<'input> Resolver<'input> {
    fn enter(&mut self, node: Node<'_, 'input>) {
        if let Some(variable) = ast::VariableName::cast(node) {
            // The variables right below an assignment are its targets.
            let is_target = node.parent().and_then(ast::StatementAssign::cast).is_some();
            self.mention(variable.name(), !is_target);
        } else if let Some(function) = ast::StatementFunction::cast(node) {
            self.mention(function.name(), function.fields().next().or(function.method()).is_some());
        } else if let Some(function) = ast::StatementLocalFunction::cast(node) {
            self.declare(function.name(), false);
        } else if let Some(owner) = node.parent().filter(|_| node.kind() == Kind::Block) {
            self.scopes.push(Vec::new());
            self.declare_for_body(owner);
        }
    }

    fn declare_for_body(&mut self, owner: Node<'_, 'input>) {
        if let Some(function) = ast::Function::cast(owner) {
            if owner
                .parent()
                .and_then(ast::StatementFunction::cast)
                .is_some_and(|it| it.method().is_some())
            {
                self.add(Local {
                    name: "self",
                    mentions: Vec::new(),
                    is_implicit: true,
                    is_needed: true,
                });
            }
            function.parameters().for_each(|name| self.declare(name, true));
        }
        match ast::Statement::cast(owner) {
            Some(ast::Statement::Count(it)) => self.declare(it.name(), false),
            Some(ast::Statement::Iterate(it)) => {
                it.names().for_each(|name| self.declare(name, false))
            }
            _ => {}
        }
    }

    fn leave(&mut self, node: Node<'_, 'input>) {
        // The values of a `local` cannot see its names, and the test of a `repeat` can see its body's.
        let is_repeat = |node: Node<'_, '_>| ast::StatementRepeat::cast(node).is_some();
        if let Some(local) = ast::StatementLocal::cast(node) {
            for declared in local.names() {
                self.declare(
                    declared.name(),
                    declared.attribute().is_some_and(|word| word.text() == "close"),
                );
            }
        } else if is_repeat(node)
            || node.kind() == Kind::Block && node.parent().is_some_and(|owner| !is_repeat(owner))
        {
            for name in self.scopes.pop().unwrap_or_default() {
                self.visible.entry(name).or_default().pop();
            }
        }
    }

    fn declare(&mut self, name: Node<'_, 'input>, is_needed: bool) {
        // A name that a repair made up has no text.
        if !name.text().is_empty() {
            let is_needed = is_needed || name.text() == "_ENV";
            self.add(Local {
                name: name.text(),
                mentions: vec![name.span()],
                is_implicit: false,
                is_needed,
            });
        }
    }

    fn add(&mut self, local: Local<'input>) {
        self.visible.entry(local.name).or_default().push(self.locals.len());
        self.scopes.last_mut().into_iter().for_each(|scope| scope.push(local.name));
        self.locals.push(local);
    }

    fn mention(&mut self, name: Node<'_, 'input>, is_read: bool) {
        if let Some(&index) = self.visible.get(name.text()).and_then(|all| all.last()) {
            self.locals[index].mentions.push(name.span());
            self.locals[index].is_needed |= is_read;
        }
    }
}
