//! A labelled graph, as DOT or as a sheet of its edges.

use crate::base::ids::Id;
use crate::workbench::sheet::Sheet;
use crate::workbench::views::states::Collection;

pub struct Graph {
    pub nodes: Vec<Node>,
    /// From, label and to. The label of an ε-edge is `None`.
    pub edges: Vec<(usize, Option<String>, usize)>,
}

pub struct Node {
    pub name: String,
    pub lines: Vec<String>,
    /// It holds a complete item.
    pub is_final: bool,
}

impl Graph {
    pub fn of_automaton(collection: &Collection<'_>) -> Self {
        let Collection { grammar, automaton, .. } = collection;
        let mut graph = Self { nodes: Vec::new(), edges: Vec::new() };
        for (id, state) in automaton.states.entries() {
            let lines = automaton
                .closure(grammar, id)
                .into_iter()
                .map(|item| collection.item_text(item))
                .collect();
            graph.nodes.push(Node {
                name: id.0.to_string(),
                lines,
                is_final: state.accepts || !state.reductions.is_empty(),
            });
            let mut targets: Vec<_> = state.targets().collect();
            targets.sort_unstable();
            let label = |target| {
                automaton.accessing_symbol(target).map(|symbol| grammar.name(symbol).to_owned())
            };
            graph.edges.extend(
                targets.into_iter().map(|target| (id.index(), label(target), target.index())),
            );
        }
        graph
    }

    pub fn sheet(&self) -> Sheet {
        let row = |(from, label, to): &(usize, Option<String>, usize)| {
            vec![
                self.nodes[*from].name.clone(),
                label.clone().unwrap_or("ε".into()),
                self.nodes[*to].name.clone(),
            ]
        };
        Sheet { rows: self.edges.iter().map(row).collect(), ..Sheet::new(["from", "on", "to"]) }
    }

    pub fn dot(&self) -> String {
        // Graphviz reads entities in plain labels too.
        let escape =
            |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let mut text = String::from(
            "digraph {\n  rankdir=LR;\n  node [shape=box, style=rounded, fontname=monospace];\n  edge [fontname=monospace];\n",
        );
        for (index, node) in self.nodes.iter().enumerate() {
            let label: String = [&node.name]
                .into_iter()
                .chain(&node.lines)
                .map(|line| escape(line) + "\\l")
                .collect();
            text += &format!(
                "  {index} [label=\"{label}\"{}];\n",
                if node.is_final { ", peripheries=2" } else { "" }
            );
        }
        for (from, label, to) in &self.edges {
            let style = if label.is_none() { ", style=dashed" } else { "" };
            text += &format!(
                "  {from} -> {to} [label=\"{}\"{style}];\n",
                escape(label.as_deref().unwrap_or("ε"))
            );
        }
        text + "}\n"
    }
}
