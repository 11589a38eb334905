// All live parses as one graph of stacks (Tomita, 1985), which lies on the ordinary stack.
//
// A reduction walks down an edge at a time. Where the graph branches, or may yet branch, the walk
// waits at the node, and goes on along each edge that the node has or gets. So empty rules and
// hidden left recursion need no special care, and walks that meet become one, which keeps the time
// cubic however long the rules are.

use ::core::ops::Range;

use super::alloc::vec::Vec;
use super::diagnosis::Mark;

/// Up to the height of the ordinary stack, the number of a node or an edge is its height there.
pub type Id = u32;
pub const NONE: Id = Id::MAX;
/// In place of a link's edge, for the edge of a token.
pub const TOKEN: Id = Id::MAX - 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Shift(usize),
    Reduce(usize),
    Accept,
    Reject,
}

/// The tables, and the ordinary stack.
pub trait Ground {
    /// One of a cell's actions, and whether another follows it.
    fn action(&self, state: usize, token: usize, index: usize) -> (Action, bool);
    /// The length of an entry's rule, and its column in GOTO.
    fn reduction(&self, entry: usize) -> (usize, usize);
    fn goto(&self, state: usize, column: usize) -> usize;
    fn has_precedence(&self, token: usize) -> bool;
    /// For an entry's alternative and then those written into it: the rule, a number, and `%dprec`.
    fn rank(&self, entry: usize, index: usize) -> Option<[usize; 3]>;
    /// That which leads to `state`, as a rule writes it.
    fn symbol(&self, state: usize) -> &str;
    fn state_at(&self, height: usize) -> usize;
    /// The first token of the symbol at `height`. For an empty symbol, where the next one starts.
    fn mark_at(&self, height: usize) -> Mark;

    /// For a trace: the parse that ends in this node and edge is about to act on a token.
    fn note_turn(&self, _: &Forest, _node: Id, _edge: Id, _token: usize) {}
    /// For a trace: this edge has just got another reading.
    fn note_rival(&self, _: &Forest, _edge: Id) {}
}

/// The last stretch of a walk. It began along `edge` where `wait` was, or else at the top.
#[derive(Clone, Copy)]
pub struct Link {
    pub edge: Id,
    pub wait: Id,
}

pub const NO_LINK: Link = Link { edge: NONE, wait: NONE };

/// How an edge's symbol was made: by an entry and a walk, or as a kind of token.
#[derive(Clone, Copy)]
pub struct Way {
    pub entry: Id,
    pub link: Link,
    /// In `rivals`. No more than two ways of one entry are kept, which is enough to show.
    pub next: Id,
}

#[derive(Clone, Copy)]
pub struct Node {
    state: Id,
    /// The edge that made it, and the list of those that came later.
    pub first: Id,
    pub more: Id,
    /// How many tokens were shifted before it.
    pub level: Id,
    depth: Id,
    is_above_join: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    upper: Id,
    lower: Id,
    pub next: Id,
    /// The list of this pass's edges into `lower`, from the nodes that have several.
    beside: Id,
    pub way: Way,
}

#[derive(Clone, Copy)]
pub struct Wait {
    node: Id,
    entry: Id,
    /// How many edges it has still to go.
    pub left: Id,
    pub links: [Link; 2],
    next: Id,
}

/// The heads of a node's lists, which hold for one pass.
#[derive(Clone, Copy, Default)]
struct Lists {
    pass: u64,
    edges: Id,
    waits: Id,
    /// An entry that needs no more walks to end at the node, since it has its two ways.
    sated: Id,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Taken {
    Shifted,
    /// At this node.
    Accepted(Id),
    Refused,
}

#[derive(Default)]
pub struct Forest {
    /// The number of the first node and the first edge that are not the ordinary stack's.
    pub own: Id,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    pub rivals: Vec<Way>,
    pub waits: Vec<Wait>,
    /// The nodes that the last token led to, and their edges.
    pub tops: Range<Id>,
    top_edges: Range<Id>,
    /// Of the tokens that were taken.
    pub spans: Vec<Mark>,

    /// A pass makes all the reductions for one token. Only its nodes, from `fresh`, can get edges.
    pass: u64,
    fresh: Id,
    by_state: Vec<Id>,
    lists: Vec<Lists>,
    /// Each from a node, to a state, of a kind.
    shifts: Vec<[Id; 3]>,
    accepting: Id,
    /// Room for `readings`.
    pub pending: Vec<Id>,
}

impl Forest {
    /// Starts anew, on a stack whose top is at `height`.
    #[inline]
    pub fn open(&mut self, height: usize) {
        self.own = height as Id + 1;
        (self.tops, self.top_edges) = (self.own - 1..self.own, self.own - 1..self.own);
        self.truncate([0; 4]);
        self.spans.clear();
    }

    #[inline(always)]
    pub fn node(&self, node: Id) -> Option<&Node> {
        self.nodes.get(node.wrapping_sub(self.own) as usize)
    }

    #[inline(always)]
    pub fn edge(&self, edge: Id) -> Option<&Edge> {
        self.edges.get(edge.wrapping_sub(self.own) as usize)
    }

    #[inline(always)]
    pub fn state(&self, ground: &impl Ground, node: Id) -> usize {
        self.node(node).map_or_else(|| ground.state_at(node as usize), |node| node.state as usize)
    }

    #[inline(always)]
    pub fn first_edge(&self, node: Id) -> Id {
        self.node(node).map_or(node, |node| node.first)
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
    fn depth(&self, node: Id) -> Id {
        self.node(node).map_or(node, |node| node.depth)
    }

    /// How many symbols the deepest live parse holds.
    pub fn deepest(&self) -> usize {
        self.tops.clone().map(|top| self.depth(top)).max().unwrap_or(0) as usize
    }

    /// Moves every parse over a token, which may also be read as `twin` unless that is 0.
    /// If all would die, none does.
    #[inline]
    pub fn take(&mut self, ground: &impl Ground, token: usize, twin: usize, span: Mark) -> Taken {
        let before = self.begin();
        assert!(before[1] < 1 << 30, "the parses in doubt need too much memory");
        // Precedence may forbid before one reading what the other needs.
        if twin != 0 && (ground.has_precedence(token) || ground.has_precedence(twin)) {
            self.reduce_all(ground, token, 0, false);
            self.reduce_all(ground, twin, 0, false);
        } else {
            self.reduce_all(ground, token, twin, twin == 0 && self.spans.is_empty());
        }
        if self.accepting == NONE && self.shifts.is_empty() {
            self.truncate(before);
            return Taken::Refused;
        }
        self.spans.push(span);
        if self.accepting != NONE {
            return Taken::Accepted(self.accepting);
        }
        let first_edge = self.next_edge();
        self.fresh = self.next_node();
        for index in 0..self.shifts.len() {
            let [lower, state, entry] = self.shifts[index];
            let way = Way { entry, link: Link { edge: TOKEN, wait: NONE }, next: NONE };
            match self.find(state as usize) {
                Some(upper) => self.add_edge(upper, lower, way),
                None => self.add_node(state as usize, lower, way),
            }
        }
        (self.tops, self.top_edges) = (self.fresh..self.next_node(), first_edge..self.next_edge());
        Taken::Shifted
    }

    /// Whether any parse would shift or accept `token`.
    #[inline(never)]
    pub fn would_take(&mut self, ground: &impl Ground, token: usize) -> bool {
        let before = self.begin();
        self.reduce_all(ground, token, 0, false);
        self.truncate(before);
        self.accepting != NONE || !self.shifts.is_empty()
    }

    /// Whether one stack is left.
    #[inline]
    pub fn is_settled(&mut self) -> bool {
        if self.tops.len() > 1 {
            return false;
        }
        let mut join = self.tops.start;
        loop {
            match self.node(join) {
                None => return true,
                Some(node) if node.more != NONE || node.is_above_join => break,
                Some(node) => join = self.lower(node.first),
            }
        }
        let mut node = self.tops.start;
        while node != join {
            self.nodes[(node - self.own) as usize].is_above_join = true;
            node = self.lower(self.first_edge(node));
        }
        false
    }

    #[inline(always)]
    fn begin(&mut self) -> [usize; 4] {
        self.shifts.clear();
        self.accepting = NONE;
        [self.nodes.len(), self.edges.len(), self.rivals.len(), self.waits.len()]
    }

    #[inline(always)]
    fn truncate(&mut self, [nodes, edges, rivals, waits]: [usize; 4]) {
        self.nodes.truncate(nodes);
        self.edges.truncate(edges);
        self.rivals.truncate(rivals);
        self.waits.truncate(waits);
    }

    #[inline(always)]
    fn next_node(&self) -> Id {
        self.own + self.nodes.len() as Id
    }

    #[inline(always)]
    fn next_edge(&self) -> Id {
        self.own + self.edges.len() as Id
    }

    /// Direct code has made the reductions before the first conflict by the time that it asks. With
    /// `is_leading` their nodes are closed at once, so that both back ends get the same graph.
    fn reduce_all(
        &mut self,
        ground: &impl Ground,
        token: usize,
        twin: usize,
        mut is_leading: bool,
    ) {
        (self.pass, self.fresh) = (self.pass + 1, self.next_node());
        let (mut tops, mut edges, mut waits) =
            (self.top_edges.clone(), self.next_edge(), self.waits.len());
        // Each pair of a wait and an edge meets once, when the later of the two has its turn.
        loop {
            let edge = match tops.next() {
                Some(edge) => edge,
                None if edges < self.next_edge() => {
                    edges += 1;
                    edges - 1
                }
                None if waits < self.waits.len() => {
                    self.resume(ground, waits, edges);
                    waits += 1;
                    continue;
                }
                None => return,
            };
            if is_leading {
                self.fresh = self.next_node();
            }
            let node = self.upper(edge);
            is_leading &= self.act(ground, node, edge, token, 0);
            if twin != 0 {
                self.act(ground, node, edge, twin, token);
            }
            if edge != self.first_edge(node) && node >= self.fresh {
                let mut wait = self.lists_of(node).waits;
                while let Some(&Wait { entry, left, next, .. }) = self.waits.get(wait as usize) {
                    if (wait as usize) < waits {
                        self.walk(ground, entry as usize, left, Link { edge, wait });
                    }
                    wait = next;
                }
            }
        }
    }

    /// Leaves out what was done for the token `earlier`. Says whether the cell has one action.
    #[inline(always)]
    fn act(
        &mut self,
        ground: &impl Ground,
        node: Id,
        edge: Id,
        token: usize,
        earlier: usize,
    ) -> bool {
        let (state, is_first) = (self.state(ground, node), edge == self.first_edge(node));
        let mut index = 0;
        ground.note_turn(self, node, edge, token);
        loop {
            let (action, has_more) = ground.action(state, token, index);
            match action {
                Action::Shift(target) if is_first => {
                    self.shifts.push([node, target as Id, token as Id]);
                }
                Action::Accept => self.accepting = node,
                Action::Reduce(_)
                    if earlier != 0 && find(ground, state, earlier, action).is_some() => {}
                Action::Reduce(entry) => match ground.reduction(entry).0 {
                    0 if is_first => self.walk(ground, entry, 0, Link { edge: NONE, wait: node }),
                    0 => {}
                    len => self.walk(ground, entry, len as Id, Link { edge, wait: NONE }),
                },
                _ => {}
            }
            if !has_more {
                return index == 0;
            }
            index += 1;
        }
    }

    /// Takes a wait along those edges of its node that have had their turn.
    #[inline(never)]
    fn resume(&mut self, ground: &impl Ground, wait: usize, done: Id) {
        let Wait { node, entry, left, .. } = self.waits[wait];
        let Node { first: mut edge, mut more, .. } = self.nodes[(node - self.own) as usize];
        while edge != NONE {
            let is_sated = |lists: &Lists| (lists.pass, lists.sated) == (self.pass, entry);
            if edge < done
                && !(left == 1 && self.lists.get(self.lower(edge) as usize).is_some_and(is_sated))
            {
                self.walk(ground, entry as usize, left, Link { edge, wait: wait as Id });
            }
            (edge, more) = (more, self.edge(more).map_or(NONE, |edge| edge.next));
        }
    }

    /// Goes `left` edges down, the link's first. An empty rule has its node in place of a wait.
    #[inline(always)]
    fn walk(&mut self, ground: &impl Ground, entry: usize, mut left: Id, link: Link) {
        let mut lower = if left == 0 { link.wait } else { self.lower(link.edge) };
        while left > 1 {
            left -= 1;
            match self.node(lower) {
                None => (lower, left) = (lower - left, 0),
                Some(node) if node.more == NONE && lower < self.fresh => {
                    lower = self.lower(node.first);
                }
                Some(_) => return self.wait(lower, entry as Id, left, link),
            }
        }
        let state = ground.goto(self.state(ground, lower), ground.reduction(entry).1);
        let link = if link.edge == NONE { NO_LINK } else { link };
        let way = Way { entry: entry as Id, link, next: NONE };
        match self.find(state) {
            Some(upper) => self.join(ground, upper, lower, way),
            None => self.add_node(state, lower, way),
        }
    }

    #[inline(never)]
    fn wait(&mut self, node: Id, entry: Id, left: Id, link: Link) {
        let next = self.lists_of(node).waits;
        let mut other = next;
        while let Some(known) = self.waits.get_mut(other as usize) {
            if (known.entry, known.left) == (entry, left) {
                known.links[1] = link;
                return;
            }
            other = known.next;
        }
        self.lists[node as usize].waits = self.waits.len() as Id;
        self.waits.push(Wait { node, entry, left, links: [link, NO_LINK], next });
    }

    #[inline(never)]
    fn join(&mut self, ground: &impl Ground, upper: Id, lower: Id, way: Way) {
        let mut edge = self.first_edge(upper);
        if self.lower(edge) != lower {
            edge = self.lists_of(lower).edges;
            while let Some(other) = self.edge(edge).filter(|other| other.upper != upper) {
                edge = other.beside;
            }
        }
        if edge == NONE {
            let added = self.next_edge();
            self.add_edge(upper, lower, way);
            self.edges[(added - self.own) as usize].beside =
                ::core::mem::replace(&mut self.lists[lower as usize].edges, added);
            return;
        }
        let (index, mut alike) = (self.rivals.len() as Id, 0);
        let mut last = &mut self.edges[(edge - self.own) as usize].way;
        loop {
            alike += usize::from(last.entry == way.entry);
            match last.next {
                _ if alike == 2 => {
                    self.lists_of(lower);
                    self.lists[lower as usize].sated = way.entry;
                    return;
                }
                NONE => break,
                next => last = &mut self.rivals[next as usize],
            }
        }
        last.next = index;
        self.rivals.push(way);
        ground.note_rival(self, edge);
    }

    /// The node of this pass that has `state`.
    #[inline(always)]
    fn find(&self, state: usize) -> Option<Id> {
        let node = *self.by_state.get(state).filter(|&&node| node >= self.fresh)?;
        (self.node(node)?.state as usize == state).then_some(node)
    }

    #[inline(always)]
    fn add_node(&mut self, state: usize, lower: Id, way: Way) {
        let (upper, first, level) = (self.next_node(), self.next_edge(), self.spans.len() as Id);
        if state >= self.by_state.len() {
            self.by_state.resize(2 * state + 1, 0);
        }
        self.by_state[state] = upper;
        let (state, depth) = (state as Id, self.depth(lower) + 1);
        self.nodes.push(Node { state, first, more: NONE, level, depth, is_above_join: false });
        self.edges.push(Edge { upper, lower, next: NONE, beside: NONE, way });
    }

    fn add_edge(&mut self, upper: Id, lower: Id, way: Way) {
        let (edge, depth) = (self.next_edge(), self.depth(lower) + 1);
        let node = &mut self.nodes[(upper - self.own) as usize];
        self.edges.push(Edge { upper, lower, next: node.more, beside: NONE, way });
        (node.more, node.depth) = (edge, node.depth.max(depth));
    }

    #[inline(always)]
    fn lists_of(&mut self, node: Id) -> Lists {
        if node as usize >= self.lists.len() {
            self.lists.resize(node as usize + 64, Lists::default());
        }
        let lists = &mut self.lists[node as usize];
        if lists.pass != self.pass {
            *lists = Lists { pass: self.pass, edges: NONE, waits: NONE, sated: NONE };
        }
        *lists
    }
}

/// Which of a cell's actions `wanted` is.
pub fn find(ground: &impl Ground, state: usize, token: usize, wanted: Action) -> Option<usize> {
    let mut index = 0;
    loop {
        match ground.action(state, token, index) {
            (action, _) if action == wanted => return Some(index),
            (_, true) => index += 1,
            (_, false) => return None,
        }
    }
}
