//! Packs a sparse matrix into a trie of short chunks, each stored once.
//!
//! Rows of a large table are far more often alike than equal: a thousand states shift the same
//! four hundred keywords and differ in a few cells. Chunks share all but those few.

use askama::Template;

use crate::base::interner::Interner;

const CHUNK_BITS: usize = 4;
const CHUNK_LEN: usize = 1 << CHUNK_BITS;
const MAX_TOP_CELLS: usize = 64;
/// A matrix with no more cells than this is stored row by row, which saves loads.
const MAX_FLAT_CELLS: usize = 40_000;

/// An array is written as a `static` of the narrowest type that holds its numbers.
#[derive(Template)]
#[template(path = "parser/array.rs.txt")]
pub struct Array {
    name: String,
    element: &'static str,
    len: usize,
    lines: Vec<String>,
}

impl Array {
    pub fn new(name: &str, numbers: impl IntoIterator<Item = usize>) -> Self {
        let numbers: Vec<usize> = numbers.into_iter().collect();
        let element = narrowest(numbers.iter().copied().max().unwrap_or(0));
        let line = |numbers: &[usize]| {
            let mut line = String::new();
            for number in numbers {
                line += &number.to_string();
                line += ", ";
            }
            line.pop();
            line
        };
        Self {
            name: name.to_owned(),
            element,
            len: numbers.len(),
            lines: numbers.chunks(16).map(line).collect(),
        }
    }
}

pub fn narrowest(largest: usize) -> &'static str {
    match largest {
        0..=0xFF => "u8",
        0x100..=0xFFFF => "u16",
        _ => "u32",
    }
}

/// A matrix is written as a function from a row and a column to a cell, with the arrays that it
/// reads.
#[derive(Template)]
#[template(path = "parser/matrix.rs.txt")]
pub struct Matrix {
    function: &'static str,
    roots: Array,
    levels: Vec<Level>,
}

struct Level {
    nodes: Array,
    width: usize,
    shift: usize,
}

impl Matrix {
    /// Each row lists its cells that are not 0, by ascending column.
    pub fn new(
        function: &'static str,
        columns: usize,
        rows: impl ExactSizeIterator<Item = Vec<(usize, usize)>>,
    ) -> Self {
        let mut depth = 0;
        while rows.len() * columns > MAX_FLAT_CELLS
            && (columns - 1) >> (CHUNK_BITS * depth) >= MAX_TOP_CELLS
        {
            depth += 1;
        }
        let top_width = ((columns - 1) >> (CHUNK_BITS * depth)) + 1;
        let mut chunks: Vec<Interner<[usize; CHUNK_LEN]>> =
            (0..depth).map(|_| Interner::default()).collect();
        chunks.iter_mut().for_each(|level| _ = level.number([0; CHUNK_LEN]));
        let mut tops: Interner<Vec<usize>> = Interner::default();
        let roots = rows.map(|mut cells| {
            for level in &mut chunks {
                cells = gather(&cells, level);
            }
            let mut top = vec![0; top_width];
            cells.into_iter().for_each(|(column, value)| top[column] = value);
            top_width * tops.number(top)
        });
        let name = |suffix: &str| format!("{}_{suffix}", function.to_uppercase());
        let roots = Array::new(&name("ROWS"), roots);
        let mut levels = vec![(tops.items.concat(), top_width)];
        levels.extend(chunks.iter().rev().map(|level| (level.items.concat(), CHUNK_LEN)));
        let level = |(index, (nodes, width)): (usize, (Vec<usize>, usize))| Level {
            nodes: Array::new(&name(&index.to_string()), nodes),
            width,
            shift: CHUNK_BITS * (depth - index),
        };
        Self { function, roots, levels: levels.into_iter().enumerate().map(level).collect() }
    }
}

/// Stores the cells in chunks, and returns the cells of the level above, which say where each chunk
/// starts.
fn gather(
    cells: &[(usize, usize)],
    level: &mut Interner<[usize; CHUNK_LEN]>,
) -> Vec<(usize, usize)> {
    let mut above = Vec::new();
    let mut at = 0;
    while at < cells.len() {
        let (column, mut chunk) = (cells[at].0 >> CHUNK_BITS, [0; CHUNK_LEN]);
        while at < cells.len() && cells[at].0 >> CHUNK_BITS == column {
            chunk[cells[at].0 % CHUNK_LEN] = cells[at].1;
            at += 1;
        }
        above.push((column, CHUNK_LEN * level.number(chunk)));
    }
    above
}
