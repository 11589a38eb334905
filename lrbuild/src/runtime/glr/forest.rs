// All live parses as one graph-structured stack (Tomita, 1985), which lies on the ordinary stack.
//
// A node is a state, and an edge down from it is the symbol that led there. Each edge records how its
// symbol was derived, so the graph is also the forest of parse trees.
//
// A reduction walks down one edge at a time. Where the graph branches, or may yet branch, the walk waits
// at the node, and goes on along each edge that the node has or later gets. So empty rules and hidden
// left recursion need no special care, and walks that meet become one, which keeps the time cubic however
// long the productions are.

use ::core::ops::Range;

use super::base::Base;
use crate::runtime::prelude::*;

/// This numbers a node, an edge or a `PendingReduction`. The number of a node or an edge of the ordinary stack
/// is its height there.
pub type Id = u32;
pub const NONE: Id = Id::MAX;
/// A leg has this in place of an edge if its symbol is a token.
pub const TOKEN: Id = Id::MAX - 1;

/// This is one *leg* of a reduction's walk, which lasts until the walk waits or ends. The leg went
/// down along `edge`, from the node of `wait`, or from the top if `wait` is `NONE`.
#[derive(Clone, Copy)]
pub struct Leg {
    pub edge: Id,
    pub wait: Id,
}

const NO_LEG: Leg = Leg { edge: NONE, wait: NONE };

/// This says how the symbol of an edge was made.
#[derive(Clone, Copy)]
pub struct Derivation {
    /// This is the number of a production, or for a token its kind.
    pub label: Id,
    /// This is the last leg of the reduction's walk.
    pub leg: Leg,
    /// The edge's next derivation is at this index of `Forest::derivations`. It keeps at most two by the
    /// same production, which is enough to show an ambiguity.
    pub next: Id,
}

impl Derivation {
    #[inline(always)]
    pub fn production(self) -> Production {
        Production(self.label as usize)
    }
}

#[derive(Clone, Copy)]
pub struct Node {
    state: Id,
    /// The node was made with this edge.
    pub first_edge: Id,
    /// The list of the edges that it got later starts here.
    pub later_edges: Id,
    /// This many tokens of the split were shifted before the node was made.
    pub level: Id,
    height: Id,
    /// Some node below it is known to have several edges.
    is_above_join: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    upper: Id,
    lower: Id,
    /// This continues the upper node's list of later edges.
    pub next: Id,
    /// This continues the list of the later edges that this pass has led into `lower`.
    next_into_lower: Id,
    pub derivation: Derivation,
}

/// This is a reduction's walk that waits at a node.
#[derive(Clone, Copy)]
pub struct PendingReduction {
    node: Id,
    production: Id,
    pub edges_left: Id,
    /// These are the legs by which the walk came to the node. A second leg is an ambiguity, if the
    /// parse survives.
    pub legs: [Leg; 2],
    next: Id,
}

/// These are the heads of a node's lists, which hold only during one pass.
#[derive(Clone, Copy, Default)]
struct Lists {
    pass: u64,
    edges_into: Id,
    waits: Id,
    /// No more walks of this production need to end at the node, since it has two derivations already.
    finished_production: Id,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ForestVerdict {
    Shifted,
    /// The parse that ends in this node has accepted.
    Accepted(Id),
    Refused,
}

#[derive(Default)]
pub struct Forest {
    /// The nodes and the edges below this number are those of the ordinary stack.
    pub base_len: Id,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// These are the derivations of edges that have more than one, but for the first.
    pub derivations: Vec<Derivation>,
    pub waits: Vec<PendingReduction>,
    /// The last token led to these nodes, along these edges.
    pub tops: Range<Id>,
    top_edges: Range<Id>,
    /// These are the spans of the tokens that were taken since the parse split.
    pub spans: Vec<Span>,

    /// A pass makes all the reductions for one token. Only its own nodes can still get edges.
    pass: u64,
    first_of_pass: Id,
    node_by_state: Vec<Id>,
    lists: Vec<Lists>,
    /// Each shift that the pass has found has a node, the target state and the token's kind.
    shifts: Vec<[Id; 3]>,
    accepting: Id,
    /// This is a scratch buffer, kept so that `read_back` need not allocate.
    pub pending: Vec<Id>,
}

impl Forest {
    /// Starts anew, on an ordinary stack whose top is at `height`.
    #[inline]
    pub fn reset(&mut self, height: usize) {
        self.base_len = height as Id + 1;
        (self.tops, self.top_edges) = (height as Id..self.base_len, height as Id..self.base_len);
        self.truncate([0; 4]);
        self.spans.clear();
    }

    /// Returns `None` for a node of the ordinary stack.
    #[inline(always)]
    pub fn node(&self, node: Id) -> Option<&Node> {
        self.nodes.get(node.wrapping_sub(self.base_len) as usize)
    }

    /// Returns `None` for an edge of the ordinary stack.
    #[inline(always)]
    pub fn edge(&self, edge: Id) -> Option<&Edge> {
        self.edges.get(edge.wrapping_sub(self.base_len) as usize)
    }

    #[inline(always)]
    pub fn state(&self, base: &Base<'_, impl Tables>, node: Id) -> State {
        self.node(node)
            .map_or_else(|| base.state_at(node as usize), |node| State(node.state as usize))
    }

    #[inline(always)]
    pub fn first_edge(&self, node: Id) -> Id {
        self.node(node).map_or(node, |node| node.first_edge)
    }

    #[inline(always)]
    pub fn upper(&self, edge: Id) -> Id {
        self.edge(edge).map_or(edge, |edge| edge.upper)
    }

    #[inline(always)]
    pub fn lower(&self, edge: Id) -> Id {
        self.edge(edge).map_or(edge.wrapping_sub(1), |edge| edge.lower)
    }

    #[inline(always)]
    fn height(&self, node: Id) -> Id {
        self.node(node).map_or(node, |node| node.height)
    }

    /// Returns the span of the first token of any symbol that lies on `node`.
    pub fn first_token_above(&self, base: &Base<'_, impl Tables>, node: Id) -> Span {
        if node + 1 < self.base_len {
            return base.span_at(node as usize + 1);
        }
        let level = self.node(node).map_or(0, |node| node.level as usize);
        self.spans.get(level).copied().unwrap_or_default()
    }

    /// Returns how many symbols the deepest live parse holds.
    pub fn deepest(&self) -> usize {
        self.tops.clone().map(|top| self.height(top)).max().unwrap_or(0) as usize
    }

    /// Moves every parse over a token, which may also be read as `hard`. If no parse takes the
    /// token, the forest is left as it was.
    #[inline]
    pub fn take(
        &mut self,
        base: &Base<'_, impl Tables>,
        token: Token,
        hard: Option<TokenKind>,
    ) -> ForestVerdict {
        let before = self.begin();
        assert!(before[1] < 1 << 30, "the live parses need too much memory");
        let has_precedence = |kind| base.tables.has_precedence(kind);
        match hard {
            // Each kind of the token gets its own pass, since precedence may forbid a reduction
            // before one kind that the other kind needs.
            Some(hard) if has_precedence(token.kind) || has_precedence(hard) => {
                self.reduce_all(base, token.kind, None, false);
                self.reduce_all(base, hard, None, false);
            }
            _ => self.reduce_all(base, token.kind, hard, hard.is_none() && self.spans.is_empty()),
        }
        if self.accepting == NONE && self.shifts.is_empty() {
            self.truncate(before);
            return ForestVerdict::Refused;
        }
        self.spans.push(token.span());
        if self.accepting != NONE {
            return ForestVerdict::Accepted(self.accepting);
        }
        let first_edge = self.next_edge();
        self.first_of_pass = self.next_node();
        for index in 0..self.shifts.len() {
            let [lower, state, label] = self.shifts[index];
            let derivation = Derivation { label, leg: Leg { edge: TOKEN, wait: NONE }, next: NONE };
            match self.find(State(state as usize)) {
                Some(upper) => self.add_edge(upper, lower, derivation),
                None => self.add_node(State(state as usize), lower, derivation),
            }
        }
        (self.tops, self.top_edges) =
            (self.first_of_pass..self.next_node(), first_edge..self.next_edge());
        ForestVerdict::Shifted
    }

    /// Says whether any parse would shift or accept `token`.
    #[inline(never)]
    pub fn would_take(&mut self, base: &Base<'_, impl Tables>, token: TokenKind) -> bool {
        let before = self.begin();
        self.reduce_all(base, token, None, false);
        self.truncate(before);
        self.accepting != NONE || !self.shifts.is_empty()
    }

    /// Says whether only one stack is left.
    #[inline]
    pub fn is_resolved(&mut self) -> bool {
        if self.tops.len() > 1 {
            return false;
        }
        let mut join = self.tops.start;
        loop {
            match self.node(join) {
                None => return true,
                Some(node) if node.later_edges != NONE || node.is_above_join => break,
                Some(node) => join = self.lower(node.first_edge),
            }
        }
        let mut node = self.tops.start;
        while node != join {
            self.nodes[(node - self.base_len) as usize].is_above_join = true;
            node = self.lower(self.first_edge(node));
        }
        false
    }

    /// Prepares for a token, and returns the sizes to which `truncate` can go back.
    #[inline(always)]
    fn begin(&mut self) -> [usize; 4] {
        self.shifts.clear();
        self.accepting = NONE;
        [self.nodes.len(), self.edges.len(), self.derivations.len(), self.waits.len()]
    }

    #[inline(always)]
    fn truncate(&mut self, [nodes, edges, derivations, waits]: [usize; 4]) {
        self.nodes.truncate(nodes);
        self.edges.truncate(edges);
        self.derivations.truncate(derivations);
        self.waits.truncate(waits);
    }

    #[inline(always)]
    fn next_node(&self) -> Id {
        self.base_len + self.nodes.len() as Id
    }

    #[inline(always)]
    fn next_edge(&self) -> Id {
        self.base_len + self.edges.len() as Id
    }

    /// Makes all the reductions for one token. Direct code has already made those before the first
    /// conflict when it comes here. With `is_before_conflict` their nodes get no more edges, so
    /// that the tables and direct code build the same graph.
    fn reduce_all(
        &mut self,
        base: &Base<'_, impl Tables>,
        token: TokenKind,
        hard: Option<TokenKind>,
        mut is_before_conflict: bool,
    ) {
        (self.pass, self.first_of_pass) = (self.pass + 1, self.next_node());
        // The edges numbered below `edges`, and the waits below `waits`, have been processed. Each
        // pair of a wait and an edge is followed once, when the later of the two is processed.
        let (mut tops, mut edges, mut waits) =
            (self.top_edges.clone(), self.next_edge(), self.waits.len());
        loop {
            let edge = match tops.next() {
                Some(edge) => edge,
                None if edges < self.next_edge() => {
                    edges += 1;
                    edges - 1
                }
                None if waits < self.waits.len() => {
                    self.resume(base, waits, edges);
                    waits += 1;
                    continue;
                }
                None => return,
            };
            if is_before_conflict {
                self.first_of_pass = self.next_node();
            }
            let node = self.upper(edge);
            is_before_conflict &= self.act(base, node, edge, token, None);
            if let Some(hard) = hard {
                self.act(base, node, edge, hard, Some(token));
            }
            if edge != self.first_edge(node) && node >= self.first_of_pass {
                let mut wait = self.lists_of(node).waits;
                while let Some(&waiting) = self.waits.get(wait as usize) {
                    if (wait as usize) < waits {
                        self.walk(base, waiting.production, waiting.edges_left, Leg { edge, wait });
                    }
                    wait = waiting.next;
                }
            }
        }
    }

    /// Takes the actions for `token` in the parse that ends in this node and edge, but for the reductions
    /// that were made for its other reading, `done`. It says whether the cell has only one action.
    #[inline(always)]
    fn act(
        &mut self,
        base: &Base<'_, impl Tables>,
        node: Id,
        edge: Id,
        token: TokenKind,
        done: Option<TokenKind>,
    ) -> bool {
        let (tables, state) = (base.tables, self.state(base, node));
        let is_first = edge == self.first_edge(node);
        let is_done =
            |action| done.is_some_and(|done| index_of(tables, state, done, action).is_some());
        if let Some(traced) = base.traced {
            let (states, token) = (&mut self.states(base, edge), Token { kind: token, ..traced });
            tables.trace(Trace::Turn { states, token, is_joined: !is_first });
        }
        let mut index = 0;
        loop {
            let (action, has_more) = tables.nth_action(state, token, index);
            match action {
                Action::Shift(to) if is_first => {
                    self.shifts.push([node, to.0 as Id, token.0 as Id]);
                }
                Action::Accept => self.accepting = node,
                Action::Reduce(production) if !is_done(action) => {
                    let len = tables.production(production).0 as Id;
                    if len > 0 {
                        self.walk(base, production.0 as Id, len, Leg { edge, wait: NONE });
                    } else if is_first {
                        self.walk(base, production.0 as Id, 0, Leg { edge: NONE, wait: node });
                    }
                }
                _ => {}
            }
            if !has_more {
                return index == 0;
            }
            index += 1;
        }
    }

    /// Returns the states of one parse that ends in `edge`, the topmost first.
    #[inline(always)]
    fn states<'a, T: Tables>(
        &'a self,
        base: &'a Base<'_, T>,
        edge: Id,
    ) -> impl Iterator<Item = State> + 'a {
        let below = |&edge: &Id| (edge > 0).then(|| self.first_edge(self.lower(edge)));
        ::core::iter::successors(Some(edge), below).map(|edge| self.state(base, self.upper(edge)))
    }

    /// Continues a waiting walk along each edge of its node that has been processed. Those are the
    /// edges numbered below `done`.
    #[inline(never)]
    fn resume(&mut self, base: &Base<'_, impl Tables>, wait: usize, done: Id) {
        let PendingReduction { node, production, edges_left, .. } = self.waits[wait];
        let Node { first_edge: mut edge, later_edges: mut later, .. } =
            self.nodes[(node - self.base_len) as usize];
        while edge != NONE {
            let lists = self.lists.get(self.lower(edge) as usize).filter(|_| edges_left == 1);
            let finished = lists.map(|lists| (lists.pass, lists.finished_production));
            if edge < done && finished != Some((self.pass, production)) {
                self.walk(base, production, edges_left, Leg { edge, wait: wait as Id });
            }
            (edge, later) = (later, self.edge(later).map_or(NONE, |edge| edge.next));
        }
    }

    /// Walks `left` edges down, starting with that of the leg, and then reduces. For an empty production
    /// the leg has the node in place of a wait.
    #[inline(always)]
    fn walk(&mut self, base: &Base<'_, impl Tables>, production: Id, mut left: Id, leg: Leg) {
        let mut lower = if left == 0 { leg.wait } else { self.lower(leg.edge) };
        while left > 1 {
            left -= 1;
            match self.node(lower) {
                None => (lower, left) = (lower - left, 0),
                Some(node) if node.later_edges == NONE && lower < self.first_of_pass => {
                    lower = self.lower(node.first_edge);
                }
                Some(_) => return self.wait(lower, production, left, leg),
            }
        }
        let rule = base.tables.production(Production(production as usize)).1;
        let state = base.tables.goto(self.state(base, lower), rule);
        let leg = if leg.edge == NONE { NO_LEG } else { leg };
        let derivation = Derivation { label: production, leg, next: NONE };
        match self.find(state) {
            Some(upper) => self.join(base, upper, lower, derivation),
            None => self.add_node(state, lower, derivation),
        }
    }

    #[inline(never)]
    fn wait(&mut self, node: Id, production: Id, edges_left: Id, leg: Leg) {
        let next = self.lists_of(node).waits;
        let mut other = next;
        while let Some(known) = self.waits.get_mut(other as usize) {
            if (known.production, known.edges_left) == (production, edges_left) {
                known.legs[1] = leg;
                return;
            }
            other = known.next;
        }
        self.lists[node as usize].waits = self.waits.len() as Id;
        self.waits.push(PendingReduction {
            node,
            production,
            edges_left,
            legs: [leg, NO_LEG],
            next,
        });
    }

    /// Joins a parse to the node `upper` that another has made: by a new edge, or by a new derivation.
    #[inline(never)]
    fn join(&mut self, base: &Base<'_, impl Tables>, upper: Id, lower: Id, derivation: Derivation) {
        let mut edge = self.first_edge(upper);
        if self.lower(edge) != lower {
            edge = self.lists_of(lower).edges_into;
            while let Some(other) = self.edge(edge).filter(|other| other.upper != upper) {
                edge = other.next_into_lower;
            }
        }
        if edge == NONE {
            let added = self.next_edge();
            self.add_edge(upper, lower, derivation);
            let next = ::core::mem::replace(&mut self.lists[lower as usize].edges_into, added);
            self.edges[(added - self.base_len) as usize].next_into_lower = next;
            return;
        }
        let (index, mut alike) = (self.derivations.len() as Id, 0);
        let mut last = &mut self.edges[(edge - self.base_len) as usize].derivation;
        loop {
            alike += usize::from(last.label == derivation.label);
            match last.next {
                _ if alike == 2 => {
                    return self.lists_of(lower).finished_production = derivation.label;
                }
                NONE => break,
                next => last = &mut self.derivations[next as usize],
            }
        }
        last.next = index;
        self.derivations.push(derivation);
        if let Some(token) = base.traced {
            base.tables.trace(Trace::Merge { states: &mut self.states(base, edge), token });
        }
    }

    /// Returns the node of this pass that has `state`.
    #[inline(always)]
    fn find(&self, state: State) -> Option<Id> {
        let node = *self.node_by_state.get(state.0).filter(|&&node| node >= self.first_of_pass)?;
        (self.node(node)?.state as usize == state.0).then_some(node)
    }

    #[inline(always)]
    fn add_node(&mut self, State(state): State, lower: Id, derivation: Derivation) {
        let (upper, first_edge, level) =
            (self.next_node(), self.next_edge(), self.spans.len() as Id);
        if state >= self.node_by_state.len() {
            self.node_by_state.resize(2 * state + 1, 0);
        }
        self.node_by_state[state] = upper;
        let (state, height) = (state as Id, self.height(lower) + 1);
        let (later_edges, is_above_join) = (NONE, false);
        self.nodes.push(Node { state, first_edge, later_edges, level, height, is_above_join });
        self.edges.push(Edge { upper, lower, next: NONE, next_into_lower: NONE, derivation });
    }

    fn add_edge(&mut self, upper: Id, lower: Id, derivation: Derivation) {
        let (edge, height) = (self.next_edge(), self.height(lower) + 1);
        let node = &mut self.nodes[(upper - self.base_len) as usize];
        let next = node.later_edges;
        self.edges.push(Edge { upper, lower, next, next_into_lower: NONE, derivation });
        (node.later_edges, node.height) = (edge, node.height.max(height));
    }

    #[inline(always)]
    fn lists_of(&mut self, node: Id) -> &mut Lists {
        if node as usize >= self.lists.len() {
            self.lists.resize(node as usize + 64, Lists::default());
        }
        let lists = &mut self.lists[node as usize];
        if lists.pass != self.pass {
            *lists =
                Lists { pass: self.pass, edges_into: NONE, waits: NONE, finished_production: NONE };
        }
        lists
    }
}

/// Returns which of the actions of a state on a token `wanted` is.
pub fn index_of(tables: impl Tables, state: State, on: TokenKind, wanted: Action) -> Option<usize> {
    let mut index = 0;
    loop {
        match tables.nth_action(state, on, index) {
            (action, _) if action == wanted => return Some(index),
            (_, has_more) => index += has_more.then_some(1)?,
        }
    }
}
