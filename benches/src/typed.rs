//! `%ast` on Lua: parsing and a walk of the whole tree, beside two other lossless trees.

use anyhow::{Result, ensure};
use demo_lua_lint::syntax::ast::{
    Block, Call, Chunk, Expr, Field, Function, Prefix, Statement, Table, Variable,
};
use demo_lua_lint::syntax::{Node, tree_chunk};
use full_moon::visitors::Visitor;
use lrbuild_tests::lua::DEBIAN_FOLDERS;

use crate::lua::sources;
use crate::measure::{Target, race_for, row, time};

/// Each walk adds up the lengths of the names, so that all can be seen to reach the same leaves.
#[derive(Default)]
struct Names(usize);

impl Names {
    fn name(&mut self, name: Node<'_, '_>) {
        self.0 += name.span().len();
    }

    fn block(&mut self, block: Block<'_, '_>) {
        block.statements().for_each(|statement| self.statement(statement));
        block.returns().into_iter().for_each(|it| self.all(it.values()));
    }

    fn all<'a>(&mut self, values: impl IntoIterator<Item = Expr<'a, 'a>>) {
        values.into_iter().for_each(|value| self.expr(value));
    }

    fn statement(&mut self, statement: Statement<'_, '_>) {
        match statement {
            Statement::Assign(it) => {
                it.targets().for_each(|target| self.variable(target));
                self.all(it.values());
            }
            Statement::Call(call) => self.call(call),
            Statement::Label(it) => self.name(it.name()),
            Statement::Break(_) => {}
            Statement::Goto(it) => self.name(it.label()),
            Statement::Do(it) => self.block(it.body()),
            Statement::While(it) => self.guarded(it.test(), it.body()),
            Statement::Repeat(it) => self.guarded(it.test(), it.body()),
            Statement::If(it) => {
                it.branches().for_each(|branch| self.guarded(branch.test(), branch.body()));
                it.otherwise().into_iter().for_each(|block| self.block(block));
            }
            Statement::Count(it) => {
                self.name(it.name());
                self.all([it.from(), it.to()].into_iter().chain(it.step()));
                self.block(it.body());
            }
            Statement::Iterate(it) => {
                it.names().for_each(|name| self.name(name));
                self.all(it.values());
                self.block(it.body());
            }
            Statement::Function(it) => {
                it.fields().chain(it.method()).chain([it.name()]).for_each(|name| self.name(name));
                self.function(it.function());
            }
            Statement::LocalFunction(it) => {
                self.name(it.name());
                self.function(it.function());
            }
            Statement::Local(it) => {
                it.names()
                    .flat_map(|one| one.attribute().into_iter().chain([one.name()]))
                    .for_each(|name| self.name(name));
                self.all(it.values());
            }
        }
    }

    fn guarded(&mut self, test: Expr<'_, '_>, body: Block<'_, '_>) {
        self.expr(test);
        self.block(body);
    }

    fn function(&mut self, function: Function<'_, '_>) {
        function.parameters().for_each(|name| self.name(name));
        self.block(function.body());
    }

    fn expr(&mut self, expr: Expr<'_, '_>) {
        match expr {
            Expr::Literal(it) => _ = std::hint::black_box(it.value()),
            Expr::Function(it) => self.function(it.function()),
            Expr::Table(table) => self.table(table),
            Expr::Prefix(prefix) => self.prefix(prefix),
            Expr::Unary(it) => self.expr(std::hint::black_box((it.op(), it.operand())).1),
            Expr::Binary(it) => {
                self.all(std::hint::black_box((it.op(), [it.left(), it.right()])).1)
            }
        }
    }

    fn table(&mut self, table: Table<'_, '_>) {
        for field in table.fields() {
            match field {
                Field::Keyed(it) => self.all([it.key(), it.value()]),
                Field::Named(it) => {
                    self.name(it.name());
                    self.expr(it.value());
                }
                Field::Expr(value) => self.expr(value),
            }
        }
    }

    fn prefix(&mut self, prefix: Prefix<'_, '_>) {
        match prefix {
            Prefix::Variable(variable) => self.variable(variable),
            Prefix::Call(call) => self.call(call),
            Prefix::Nested(it) => self.expr(it.inner()),
        }
    }

    fn variable(&mut self, variable: Variable<'_, '_>) {
        match variable {
            Variable::Name(it) => self.name(it.name()),
            Variable::Field(it) => {
                self.prefix(it.table());
                self.name(it.name());
            }
            Variable::Index(it) => {
                self.prefix(it.table());
                self.expr(it.key());
            }
        }
    }

    fn call(&mut self, call: Call<'_, '_>) {
        self.prefix(call.callee());
        call.method().into_iter().for_each(|name| self.name(name));
        self.all(call.arguments());
        call.table().into_iter().for_each(|table| self.table(table));
        std::hint::black_box(call.text());
    }
}

impl Visitor for Names {
    fn visit_identifier(&mut self, token: &full_moon::tokenizer::Token) {
        self.0 += token.end_position().bytes() - token.start_position().bytes();
    }
}

fn ours(text: &str) -> Option<usize> {
    let ((tree, errors), mut names) = (tree_chunk(text), Names::default());
    names.block(Chunk::cast(tree.root()).filter(|_| errors.is_empty())?.body());
    Some(names.0)
}

fn full_moon(text: &str) -> Option<usize> {
    let mut names = Names::default();
    names.visit_ast(&full_moon::parse(text).ok()?);
    Some(names.0)
}

fn walk(tree: &tree_sitter::Tree, identifier: u16) -> usize {
    let (mut cursor, mut total) = (tree.walk(), 0);
    loop {
        let node = cursor.node();
        total += if node.kind_id() == identifier { node.byte_range().len() } else { 0 };
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return total;
                }
            }
        }
    }
}

/// The bytes that the result holds, by the C library's own count, which sees Rust and C alike.
fn held<T>(make: impl FnOnce() -> T) -> f64 {
    #[repr(C)]
    struct Counts([usize; 10]);
    unsafe extern "C" {
        safe fn mallinfo2() -> Counts;
    }
    // In mapped blocks, and in the heap.
    let in_use = || {
        let Counts(counts) = mallinfo2();
        counts[4] + counts[7]
    };
    let before = in_use();
    let _result = make();
    (in_use() - before) as f64
}

pub fn run() -> Result<()> {
    let language: tree_sitter::Language = tree_sitter_lua::LANGUAGE.into();
    let (sitter, identifier) = (
        std::cell::RefCell::new(tree_sitter::Parser::new()),
        language.id_for_node_kind("identifier", true),
    );
    sitter.borrow_mut().set_language(&language)?;
    let parse = |text: &str| sitter.borrow_mut().parse(text, None);
    let by_sitter = |text: &str| Some(walk(&parse(text)?, identifier));
    let mut texts = sources(&DEBIAN_FOLDERS)?;
    let count = texts.len();
    texts.retain(|text| {
        ours(text).is_some() && [full_moon(text), by_sitter(text)] == [ours(text); 2]
    });
    ensure!(
        texts.len() * 100 >= count * 99,
        "the walks agree on only {} of {count} files",
        texts.len()
    );

    // Each tree is dropped within its time.
    let all = |one: &dyn Fn(&str) -> Option<usize>| {
        time(|| texts.iter().filter_map(|text| one(text)).sum::<usize>())
    };
    let [ours, moon, sitter] =
        race_for(7, [&|| all(&ours), &|| all(&full_moon), &|| all(&by_sitter)]);
    let our_bytes = held(|| texts.iter().map(|text| tree_chunk(text)).collect::<Vec<_>>());
    let their_bytes = held(|| texts.iter().map(|text| parse(text)).collect::<Vec<_>>());
    let workload = &format!("Lua under `%ast`, {} files, parsed and walked", texts.len());
    row(workload, "tree-sitter ÷ lrbuild", sitter / ours, Target::AtLeast(10.0));
    row(workload, "full_moon ÷ lrbuild", moon / ours, Target::AtLeast(5.0));
    row(
        workload,
        "the trees' memory: lrbuild ÷ tree-sitter",
        our_bytes / their_bytes,
        Target::AtMost(0.5),
    );
    Ok(())
}
