// What a stuck parser needs, as against all that it would take.
//
// Whatever is complete is reduced in thought, down to the first state that must have more. That is
// the place of the error. The hints of the states on the way say what could go on, and what must.
//
// A state's record is the length and the column of the rule that is complete in it (0 for none),
// the author's message for it (0 for none), and a count of hints. Each of those is four numbers.

use super::alloc::vec::Vec;

// The roles of hints.
/// It could come, though what is there is complete without it.
pub const OPTIONAL: usize = 0;
/// So could this next item of a list. It makes the options of the last item beside the point.
pub const ELEMENT: usize = 1;
pub const NEEDED: usize = 2;
/// It is needed, and closes the token `name`. With 0 there, the state `depth` below knows which.
pub const CLOSER: usize = 3;
/// The token `name` opens what the next rule will close.
pub const OPENER: usize = 4;

/// The tables that `wording` builds.
pub trait Guide {
    /// If not, the words for modes are left out of the program.
    const HAS_MODES: bool = true;

    fn number(&self, index: usize) -> usize;
    /// Where the record of `state` starts among the numbers.
    fn record(&self, state: usize) -> usize;
    fn goto(&self, state: usize, column: usize) -> usize;
    /// The tokens' display names come first.
    fn name(&self, index: usize) -> &str;
}

#[derive(Clone, Copy)]
pub struct Hint {
    pub role: usize,
    /// For a rule, one of the tokens that begin it.
    pub token: usize,
    pub name: usize,
    /// How far below the top of the stack the opener lies. In a [`Need`], its height.
    pub depth: usize,
}

pub struct Need {
    pub state: usize,
    /// The innermost first.
    pub hints: Vec<Hint>,
    pub closer: Option<Hint>,
}

fn hint(guide: &impl Guide, record: usize, index: usize) -> Option<Hint> {
    let field = |field: usize| guide.number(record + 4 + 4 * index + field);
    (index < guide.number(record + 3)).then(|| Hint {
        role: field(0),
        token: field(1),
        name: field(2),
        depth: field(3),
    })
}

/// For a stack whose top is at `height`. It gives up after `steps` reductions.
pub fn need(
    guide: &impl Guide,
    state_at: &dyn Fn(usize) -> usize,
    mut height: usize,
    mut steps: usize,
) -> Need {
    let mut need = Need { state: state_at(height), hints: Vec::new(), closer: None };
    loop {
        let (record, mut index) = (guide.record(need.state), 0);
        while let Some(mut hint) = hint(guide, record, index) {
            if hint.role == ELEMENT && index == 0 {
                need.hints.clear();
            }
            if hint.role == CLOSER {
                hint.depth = height - hint.depth;
                need.closer = find_opener(guide, state_at, hint);
                (hint.role, hint.name) = (NEEDED, hint.token);
            }
            let is_known = |other: &Hint| (other.name, other.role) == (hint.name, hint.role);
            if hint.role != OPENER && !need.hints.iter().any(is_known) {
                need.hints.push(hint);
            }
            index += 1;
        }
        let len = guide.number(record);
        if len == 0 || steps == 0 {
            return need;
        }
        (height, steps) = (height + 1 - len, steps - 1);
        need.state = guide.goto(state_at(height - 1), guide.number(record + 1));
    }
}

fn find_opener(
    guide: &impl Guide,
    state_at: &dyn Fn(usize) -> usize,
    closer: Hint,
) -> Option<Hint> {
    if closer.name != 0 {
        return Some(closer);
    }
    let record = guide.record(state_at(closer.depth));
    let opener = hint(guide, record, guide.number(record + 3).checked_sub(1)?)?;
    (opener.role == OPENER).then(|| Hint {
        name: opener.name,
        depth: closer.depth - opener.depth,
        ..closer
    })
}
