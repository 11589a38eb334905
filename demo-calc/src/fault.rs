//! An error in a line, drawn with a caret under its place.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// A long line is shown only this many characters to each side of the place.
const CONTEXT: usize = 36;
const MOST_REPAIRS: usize = 6;

pub struct Fault {
    pub message: String,
    pub span: Range<usize>,
    /// Where the bracket that is still open stands.
    pub opener: Option<usize>,
    pub repairs: Vec<String>,
}

impl Fault {
    /// `number` is that of the line, if the input has several.
    pub fn draw(&self, line: &str, number: Option<usize>) -> String {
        let (before, rest) = line.split_at(self.span.start);
        let (marked, after) = rest.split_at(self.span.len());
        let cut = before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at);
        let shown_to = |end: usize| {
            format!("{}{}", if cut > 0 { "..." } else { "" }, printable(&before[cut..end]))
        };
        let opener = self.opener.filter(|at| (cut..before.len()).contains(at)).map(shown_to);
        let opener = opener.map(|text| format!("  {}- opened here\n", " ".repeat(text.width())));
        let before = shown_to(before.len());
        let (marked, after) = (start_of(marked), start_of(after));
        let place = number.map(|number| format!("line {number}: ")).unwrap_or_default();
        let mut repairs = self.repairs[..self.repairs.len().min(MOST_REPAIRS)].join(", ");
        repairs += if self.repairs.len() > MOST_REPAIRS { ", ..." } else { "" };
        let carets = " ".repeat(before.width()) + &"^".repeat(marked.width().max(1));
        let drawing = format!("  {before}{marked}{after}\n  {carets} {repairs}");
        format!(
            "error: {place}{}\n{}\n{}",
            self.message,
            drawing.trim_end(),
            opener.unwrap_or_default()
        )
    }
}

fn start_of(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((at, _)) => printable(&text[..at]) + "...",
        None => printable(text),
    }
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
