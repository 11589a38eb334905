//! Lays a small automaton out with dagre. For a large one the script draws one state's neighbours.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::{LabelPos, Point};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};
use unicode_width::UnicodeWidthStr;

use crate::automaton::StateId;
use crate::workbench::views::states::Collection;

/// No one can follow a larger picture.
const MOST_STATES: usize = 48;
const MOST_EDGES: usize = 160;
/// A state with more items shows only its kernel.
const MOST_LINES: usize = 9;
/// Those of the stylesheet's monospace font, in pixels.
const CHARACTER_WIDTH: f64 = 8.5;
const LINE_HEIGHT: f64 = 18.0;
const PADDING: f64 = 9.0;

pub struct Drawing {
    pub width: i64,
    pub height: i64,
    pub boxes: Vec<StateBox>,
    pub arrows: Vec<Arrow>,
}

pub struct StateBox {
    pub state: u32,
    pub corner: [i64; 2],
    pub size: [i64; 2],
    /// Each with whether it is in the kernel.
    pub lines: Vec<(String, bool)>,
}

pub struct Arrow {
    pub from: u32,
    pub to: u32,
    pub path: String,
    pub label: String,
    pub label_at: [i64; 2],
}

pub fn draw(collection: &Collection<'_>) -> Option<Drawing> {
    let Collection { grammar, automaton, .. } = collection;
    let edges = || {
        automaton
            .states
            .entries()
            .flat_map(|(from, state)| state.targets().map(move |to| (from, to)))
    };
    if automaton.states.len() > MOST_STATES || edges().count() > MOST_EDGES {
        return None;
    }
    let label =
        |to: StateId| automaton.accessing_symbol(to).map_or("", |symbol| grammar.name(symbol));
    let text_width = |text: &str| text.width() as f64 * CHARACTER_WIDTH;
    let mut graph =
        Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    let mut all_lines = Vec::new();
    for (id, state) in automaton.states.entries() {
        let items = automaton.closure(grammar, id);
        let shown = if items.len() > MOST_LINES { state.kernel.len() } else { items.len() };
        let mut lines: Vec<(String, bool)> = items[..shown]
            .iter()
            .enumerate()
            .map(|(at, &item)| (collection.item_text(item), at < state.kernel.len()))
            .collect();
        lines.extend(
            (shown < items.len()).then(|| (format!("+ {} more", items.len() - shown), false)),
        );
        let width =
            lines.iter().map(|line| text_width(&line.0)).fold(40.0, f64::max) + 2.0 * PADDING;
        let height = (lines.len() + 1) as f64 * LINE_HEIGHT + PADDING;
        graph.set_node(id.0.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
        all_lines.push(lines);
    }
    // A loop is drawn here, on top of its box.
    for (from, to) in edges().filter(|(from, to)| from != to) {
        // The edges by which states were first reached decide the ranks.
        let weight = if collection.previous[to] == Some(from) { 3 } else { 1 };
        let size = EdgeLabel {
            width: text_width(label(to)) + 4.0,
            height: 14.0,
            labelpos: LabelPos::Center,
            weight,
            ..EdgeLabel::default()
        };
        graph.set_edge(from.0.to_string(), to.0.to_string(), Some(size), None);
    }
    let options = LayoutOptions {
        rankdir: RankDir::LR,
        nodesep: 44.0,
        ranksep: 52.0,
        edgesep: 16.0,
        marginx: 12.0,
        marginy: 40.0,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));

    let mut drawing = Drawing { width: 0, height: 0, boxes: Vec::new(), arrows: Vec::new() };
    for (id, lines) in automaton.states.ids().zip(all_lines) {
        let node = graph.node(&id.0.to_string())?;
        let corner = [node.x? - node.width / 2.0, node.y? - node.height / 2.0];
        drawing.include(corner[0] + node.width, corner[1] + node.height);
        drawing.boxes.push(StateBox {
            state: id.0,
            corner: pixels(corner),
            size: pixels([node.width, node.height]),
            lines,
        });
    }
    for (from, to) in edges() {
        let (path, label_at) = if from == to {
            let StateBox { corner: [x, y], size: [width, _], .. } = drawing.boxes[from.0 as usize];
            (format!("M{} {y} c-8 -30 40 -30 30 0", x + width - 44), [x + width - 28, y - 22])
        } else {
            let edge = graph.edge(&from.0.to_string(), &to.0.to_string(), None)?;
            edge.points.iter().for_each(|point| drawing.include(point.x, point.y));
            let between = edge.points.get(1..edge.points.len().checked_sub(1)?)?;
            let [start, end] = [(from, between.first()?), (to, between.last()?)]
                .map(|(state, next)| port(&drawing.boxes[state.0 as usize], next));
            (curve(&[&[start], between, &[end]].concat()), pixels([edge.x?, edge.y?]))
        };
        drawing.arrows.push(Arrow {
            from: from.0,
            to: to.0,
            path,
            label: label(to).to_owned(),
            label_at,
        });
    }
    Some(drawing)
}

impl Drawing {
    fn include(&mut self, x: f64, y: f64) {
        let [x, y] = pixels([x + 16.0, y + 16.0]);
        (self.width, self.height) = (self.width.max(x), self.height.max(y));
    }
}

fn pixels(point: [f64; 2]) -> [i64; 2] {
    point.map(|coordinate| coordinate.round() as i64)
}

/// Where an edge that heads for `next` meets the box. It is on the near side, so that the edge
/// crosses no other box of that rank.
fn port(shape: &StateBox, next: &Point) -> Point {
    let [[left, top], [width, height]] =
        [shape.corner, shape.size].map(|pair| pair.map(|n| n as f64));
    let slope = (next.y - top - height / 2.0) / (height + 120.0);
    Point::new(
        if next.x > left + width / 2.0 { left + width } else { left },
        top + height * (0.5 + slope.clamp(-1.0, 1.0) * 0.42),
    )
}

/// An SVG path through the points, level at each.
fn curve(points: &[Point]) -> String {
    let bend = |pair: &[Point]| {
        let (middle, from, to) = ((pair[0].x + pair[1].x) / 2.0, &pair[0], &pair[1]);
        format!("C{middle:.0} {:.0} {middle:.0} {:.0} {:.0} {:.0}", from.y, to.y, to.x, to.y)
    };
    format!(
        "M{:.0} {:.0}{}",
        points[0].x,
        points[0].y,
        points.windows(2).map(bend).collect::<String>()
    )
}
