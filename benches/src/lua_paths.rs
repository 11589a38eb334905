//! What a declaration costs on Lua: soft keywords, a lexer of the user's own, and a lossless tree.

use anyhow::{Result, ensure};
use lrbuild_tests::lua::{DEBIAN_FOLDERS, tokens as token_spans};

use crate::ast::Block;
use crate::lua::{lalrpop, ours, sources, time_all};
use crate::lua_lexer::tokens;
use crate::measure::{Target, race, race_for, row};

crate::generated!(soft = "lua_soft.rs", external = "lua_extern.rs", lossless = "lua_tree.rs");

fn from_logos(text: &str) -> Option<Block<'_>> {
    let spanned = tokens(text).map(|item| match item {
        Ok((start, token, end)) => Ok((token, start..end)),
        Err(()) => Err("no token"),
    });
    external::parse_chunk(spanned).ok()
}

fn has_the_right_leaves(text: &str) -> bool {
    let (tree, errors) = lossless::tree_chunk(text);
    let leaves = tree.root().descendants().filter(|node| node.is_leaf());
    let tokens = leaves.clone().filter(|leaf| leaf.kind() != lossless::Kind::Skipped);
    errors.is_empty()
        && leaves.map(|leaf| leaf.text()).collect::<String>() == text
        && tokens.map(|leaf| leaf.span()).eq(token_spans(text))
}

pub fn run() -> Result<()> {
    let texts = sources(&DEBIAN_FOLDERS)?;
    let sitter = std::cell::RefCell::new(tree_sitter::Parser::new());
    sitter.borrow_mut().set_language(&tree_sitter_lua::LANGUAGE.into())?;
    let by_sitter = |text: &str| sitter.borrow_mut().parse(text, None);
    let mut refused = 0;
    for text in &texts {
        let expected = ours::parse_chunk(text).ok();
        ensure!(soft::parse_chunk(text).ok() == expected, "soft keywords give another tree");
        ensure!(from_logos(text) == expected, "logos gives another tree");
        ensure!(has_the_right_leaves(text), "the lossless tree has other tokens");
        refused += usize::from(by_sitter(text).is_none_or(|tree| tree.root_node().has_error()));
    }
    ensure!(refused * 100 <= texts.len(), "tree-sitter refuses {refused} files");

    let [plain, soft, external, lalrpop, tree] = race([
        &|| time_all(&texts, ours::parse_chunk),
        &|| time_all(&texts, soft::parse_chunk),
        &|| time_all(&texts, from_logos),
        &|| time_all(&texts, lalrpop),
        &|| time_all(&texts, lossless::tree_chunk),
    ]);
    let [tree_again, sitter] =
        race_for(3, [&|| time_all(&texts, lossless::tree_chunk), &|| time_all(&texts, by_sitter)]);
    let workload = &format!("Lua, all {} files", texts.len());
    row(workload, "`goto`, `local` and `in` soft ÷ none", soft / plain, Target::AtMost(1.1));
    row(workload, "both from logos: LALRPOP ÷ lrbuild", lalrpop / external, Target::AtLeast(2.0));
    row(workload, "`tree_*` ÷ `parse_*`, with its boxed tree", tree / plain, Target::AtMost(1.0));
    row(workload, "tree-sitter ÷ `tree_*`", sitter / tree_again, Target::None);
    Ok(())
}
