//! The forms of a sheet. In each of them a cell's text stays text.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::Sheet;

/// One long cell does not push a whole column out further than this.
const WIDEST_COLUMN: usize = 60;

impl Sheet {
    fn all_rows(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.header].into_iter().chain(&self.rows)
    }

    fn with_notes(&self, mut text: String, note: impl Fn(&str) -> String) -> String {
        text.extend((!self.notes.is_empty()).then_some('\n'));
        text.extend(self.notes.iter().map(|line| note(line) + "\n"));
        text
    }

    pub fn text(&self) -> String {
        let mut widths = vec![0; self.header.len()];
        for row in self.all_rows() {
            widths
                .iter_mut()
                .zip(row)
                .for_each(|(width, cell)| *width = cell.width().clamp(*width, WIDEST_COLUMN));
        }
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        let mut text = String::new();
        for row in [&self.header, &rule].into_iter().chain(&self.rows) {
            for (cell, width) in row.iter().zip(&widths) {
                text += cell;
                text.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width()) + 2));
            }
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        self.with_notes(text, str::to_owned)
    }

    pub fn markdown(&self) -> String {
        let escape = |text: &str| {
            let is_markup = |c: char| "\\`*_[]<>|&~$!#".contains(c);
            text.chars()
                .flat_map(|c| is_markup(c).then_some('\\').into_iter().chain([c]))
                .collect::<String>()
        };
        let line = |row: &Vec<String>| {
            format!("| {} |\n", row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(" | "))
        };
        let text = line(&self.header)
            + &"|---".repeat(self.header.len())
            + "|\n"
            + &self.rows.iter().map(line).collect::<String>();
        self.with_notes(text, |note| format!("- {}", escape(note)))
    }

    /// A cell that a spreadsheet would run as a formula gets an apostrophe before it.
    pub fn csv(&self) -> String {
        let escape = |cell: &String| {
            let cell = if cell.len() > 1 && cell.starts_with(['=', '+', '-', '@']) {
                format!("'{cell}")
            } else {
                cell.clone()
            };
            if cell.contains([',', '"', ';', '\n']) {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell
            }
        };
        self.all_rows()
            .map(|row| row.iter().map(escape).collect::<Vec<_>>().join(",") + "\n")
            .collect()
    }

    pub fn latex(&self) -> String {
        // The braces keep a `[` or a `*` from being read as part of the `\\` before it.
        let line = |row: &Vec<String>| {
            format!(
                "{{}}{} \\\\\n",
                row.iter().map(|cell| latex(cell)).collect::<Vec<_>>().join(" & ")
            )
        };
        let body: String = self.rows.iter().map(line).collect();
        let text = format!(
            "\\begin{{tabular}}{{{}}}\n{}\\hline\n{body}\\end{{tabular}}\n",
            "l".repeat(self.header.len()),
            line(&self.header)
        );
        self.with_notes(text, |note| format!("{}\\par", latex(note)))
    }

    pub fn json(&self) -> Value {
        json!({ "columns": self.header, "rows": self.rows, "notes": self.notes })
    }
}

/// Each sign that plain LaTeX has, and its command. Any other is written as its code point.
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi \
    πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi \
    ΣSigma ΦPhi ΨPsi ΩOmega ←leftarrow ↔leftrightarrow ⇔Leftrightarrow ↑uparrow ↓downarrow ¬neg \
    ∧wedge ∨vee ∀forall ∃exists ∈in ∪cup ∩cap ⊂subset ⊆subseteq ∅emptyset ≤leq ≥geq ≠neq ≡equiv \
    ×times ÷div ±pm ·cdot ∘circ ⊢vdash ⊤top ⊥bot ⟨langle ⟩rangle …ldots ∞infty §S";

fn latex(text: &str) -> String {
    let escape = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        '`' => "\\textasciigrave{}".into(),
        // Two of these would join into a dash or a quotation mark.
        '-' | '\'' => format!("{character}{{}}"),
        '→' => "$\\to$".into(),
        '⇒' => "$\\Rightarrow$".into(),
        '•' => "$\\bullet$".into(),
        'ε' => "$\\varepsilon$".into(),
        '⟦' => "$[\\![$".into(),
        '⟧' => "$]\\!]$".into(),
        // These two would join the sign after them into `¡` and `¿`.
        '!' | '?' => format!("{character}{{}}"),
        ' '..='~' => character.into(),
        // The accented letters that LaTeX's default font has.
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(character) => character.into(),
        other => match SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(other)) {
            Some(name) => format!("$\\{name}$"),
            None => format!("\\texttt{{U+{:04X}}}", u32::from(other)),
        },
    };
    // LaTeX drops leading blanks, which draw a tree.
    let rest = text.trim_start_matches([' ', '│', '├', '└', '─']);
    let indent = text[..text.len() - rest.len()].chars().count();
    let indent = (indent > 0).then(|| format!("\\hspace*{{{}em}}", indent.div_ceil(2)));
    indent.into_iter().chain(rest.chars().map(escape)).collect()
}
