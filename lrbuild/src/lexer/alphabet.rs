//! Parts Unicode into classes of characters that no pattern tells apart.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::ids::{Id, define_id};
use crate::base::order::Order;

define_id!(ClassId);

/// Ascending, inclusive ranges.
pub type CharacterSet = Vec<(char, char)>;

#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    /// Each run of characters in one class, by its first.
    pub runs: Vec<(char, ClassId)>,
    pub class_count: usize,
}

fn after(character: char) -> Option<char> {
    (character..=char::MAX).nth(1)
}

impl Alphabet {
    pub fn new(mut sets: Vec<CharacterSet>) -> Self {
        let mut seen = FxHashSet::default();
        sets.retain(|set| seen.insert(set.clone()));
        let edges = sets.iter().flatten().flat_map(|&(first, last)| [Some(first), after(last)]);
        let mut firsts: Vec<char> = edges.flatten().chain(['\0']).collect();
        firsts.order_distinct();

        // Each set splits the classes that it cuts across.
        let mut alphabet = Self {
            runs: firsts.into_iter().map(|first| (first, ClassId(0))).collect(),
            class_count: 1,
        };
        for set in &sets {
            let mut split = FxHashMap::default();
            for run in alphabet.runs_in(set) {
                let fresh = ClassId::new(alphabet.class_count + split.len());
                alphabet.runs[run].1 = *split.entry(alphabet.runs[run].1).or_insert(fresh);
            }
            alphabet.class_count += split.len();
        }
        let mut dense = FxHashMap::default();
        for (_, class) in &mut alphabet.runs {
            let fresh = ClassId::new(dense.len());
            *class = *dense.entry(*class).or_insert(fresh);
        }
        alphabet.class_count = dense.len();
        alphabet
    }

    fn run_of(&self, character: char) -> usize {
        self.runs.partition_point(|run| run.0 <= character) - 1
    }

    fn runs_in(&self, set: &CharacterSet) -> Vec<usize> {
        set.iter().flat_map(|&(first, last)| self.run_of(first)..=self.run_of(last)).collect()
    }

    pub fn class_of(&self, character: char) -> ClassId {
        self.runs[self.run_of(character)].1
    }

    /// The classes that make up one of the sets that the alphabet was built from.
    pub fn classes_in(&self, set: &CharacterSet) -> Vec<ClassId> {
        let mut classes: Vec<ClassId> =
            self.runs_in(set).into_iter().map(|run| self.runs[run].1).collect();
        classes.order_distinct();
        classes
    }

    /// The runs that reach past ASCII.
    pub fn wide_runs(&self) -> &[(char, ClassId)] {
        &self.runs[self.run_of('\u{80}')..]
    }

    /// For each class, its members that read best in an example, the best first.
    pub fn examples(&self) -> Vec<Vec<char>> {
        let mut examples = vec![Vec::new(); self.class_count];
        for character in
            ('a'..='z').chain('0'..='9').chain('A'..='Z').chain('!'..='~').chain([' ', '\n'])
        {
            let members: &mut Vec<char> = &mut examples[self.class_of(character).index()];
            members.extend((!members.contains(&character)).then_some(character));
        }
        for &(first, class) in &self.runs {
            let members = &mut examples[class.index()];
            members.extend(members.is_empty().then_some(first));
        }
        examples
    }
}
