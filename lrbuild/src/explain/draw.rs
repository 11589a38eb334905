//! Draws a derivation as text: brackets under its sentence, or an outline if those are too wide.

use super::derivation::Derivation;
use crate::grammar::Grammar;

/// What is left of 80 columns inside a note, under Cargo's indent.
const WIDTH: usize = 64;

/// A derivation as a row of things to print, in the order of the text.
enum Piece {
    Open(String),
    Word(String),
    Close,
}

/// Lines that are indented by two.
pub fn derivation(grammar: &Grammar, tree: &Derivation) -> String {
    let pieces = pieces(grammar, tree);
    let lines = brackets(&pieces).unwrap_or_else(|| outline(&pieces));
    lines.iter().map(|line| format!("  {}", line.trim_end())).collect::<Vec<_>>().join("\n")
}

/// `line` after `indent`, broken at spaces to fit, with the later parts indented further.
pub fn fold(line: &str, indent: &str) -> String {
    let (mut text, mut used) = (indent.to_owned(), width(indent));
    for (index, word) in line.split(' ').enumerate() {
        if index > 0 && used + width(word) > WIDTH {
            text += &format!("\n{indent}   ");
            used = width(indent) + 3;
        }
        text += &format!("{}{word}", if index > 0 { " " } else { "" });
        used += usize::from(index > 0) + width(word);
    }
    text
}

fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

fn pieces(grammar: &Grammar, tree: &Derivation) -> Vec<Piece> {
    // The middle of a long chain of single rules says nothing, so it is left out.
    let only_child = |node: usize| match tree.nodes[node].children.as_deref() {
        Some(&[only])
            if tree.dot.is_none_or(|dot| dot.0 != node) && tree.nodes[only].children.is_some() =>
        {
            Some(only)
        }
        _ => None,
    };
    let mut pieces = Vec::new();
    let mut pending: Vec<Result<usize, Piece>> = vec![Ok(tree.root)];
    while let Some(next) = pending.pop() {
        let Ok(node) = next.map_err(|piece| pieces.push(piece)) else { continue };
        let name = grammar.spell(tree.nodes[node].symbol).to_owned();
        let Some(children) = &tree.nodes[node].children else {
            pieces.push(Piece::Word(name));
            continue;
        };
        let chain: Vec<usize> =
            std::iter::successors(only_child(node), |&inner| only_child(inner)).collect();
        let mut parts: Vec<Result<usize, Piece>> = match chain[..] {
            [_, _, .., last] => vec![Ok(last)],
            _ => children.iter().map(|&child| Ok(child)).collect(),
        };
        parts.extend(parts.is_empty().then(|| Err(Piece::Word("ε".into()))));
        if let Some((_, at)) = tree.dot.filter(|dot| dot.0 == node) {
            parts.insert(if children.is_empty() { 1 } else { at }, Err(Piece::Word("•".into())));
        }
        pieces.push(Piece::Open(if chain.len() > 2 { name + " ..." } else { name }));
        pending.push(Err(Piece::Close));
        pending.extend(parts.into_iter().rev());
    }
    pieces
}

fn brackets(pieces: &[Piece]) -> Option<Vec<String>> {
    let mut rows = vec![String::new()];
    // Each open bracket's name, first column, and the highest row of a bracket within it.
    let mut open: Vec<(&str, usize, usize)> = Vec::new();
    let mut end = 0;
    let pad = |row: &mut String, column: usize| *row += &" ".repeat(column - width(row));
    for piece in pieces {
        let next_column = if end == 0 { 0 } else { end + 1 };
        match piece {
            Piece::Open(name) => open.push((name, next_column, 0)),
            Piece::Word(word) => {
                pad(&mut rows[0], next_column);
                rows[0] += word;
                end = next_column + width(word);
            }
            Piece::Close => {
                let (name, start, below) = open.pop()?;
                end = end.max(start + width(name) + 2);
                rows.resize(rows.len().max(below + 2), String::new());
                let spare = end - start - width(name) - 2;
                pad(&mut rows[below + 1], start);
                rows[below + 1] +=
                    &format!("└{}{name}{}┘", "─".repeat(spare / 2), "─".repeat(spare - spare / 2));
                open.last_mut().into_iter().for_each(|outer| outer.2 = outer.2.max(below + 1));
            }
        }
        if end > WIDTH {
            return None;
        }
    }
    Some(rows)
}

fn outline(pieces: &[Piece]) -> Vec<String> {
    let mut lines = Vec::new();
    let mut depth: usize = 0;
    for run in pieces.chunk_by(|a, b| matches!((a, b), (Piece::Word(_), Piece::Word(_)))) {
        let indent = "│ ".repeat(depth.min(16));
        let words: Vec<&str> = run
            .iter()
            .filter_map(
                |piece| if let Piece::Word(word) = piece { Some(word.as_str()) } else { None },
            )
            .collect();
        match &run[0] {
            Piece::Open(name) => {
                lines.push(format!("{indent}{name}:"));
                depth += 1;
            }
            Piece::Word(_) => {
                lines.extend(fold(&words.join(" "), &indent).lines().map(str::to_owned))
            }
            Piece::Close => depth -= 1,
        }
    }
    lines
}
