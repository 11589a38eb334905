//! A random grammar with a random lexer and actions.

use lrbuild_tests::Random;
use lrbuild_tests::random::{Alternative, RandomGrammar, Symbol};

const LITERALS: [&str; 18] = [
    "if",
    "in",
    "do",
    "end",
    "else",
    "interface",
    "a",
    "ab",
    "+",
    "++",
    "+++=",
    "/",
    "*",
    "(",
    ")",
    ".",
    "→",
    "\n",
];
const PATTERNS: [&str; 9] = [
    "[a-z][a-z0-9]*",
    r"[0-9]+(\.[0-9]+)?",
    r#""[^"\\]*(\\.[^"\\]*)*""#,
    r"\p{Greek}+",
    "<[^>]*>",
    "'.'",
    "[A-Z]{2,3}|@+",
    "~[acegikmoq]*",
    "=(-+>)?",
];
const SKIPS: [&str; 5] = [
    r#"r" +""#,
    r#"r"\s+""#,
    r##"r"[ \t]"; %skip r"#[^\n]*""##,
    r#"r" +"; %skip r"/\*.*?\*/""#,
    r#"" "; %skip "{" %push Note; %mode Note { %skip "}" %pop; %skip r"[^}]"; } "#,
];
/// These overlap the others, with the same text or with longer or shorter ones.
const SOFT_PATTERNS: [&str; 5] = ["[a-z]+", "/[^/ ]*/", "[0-9a-z.]+", r"[+*(]{2}", "<[a-z ]*"];

/// What a grammar declares beyond its tokens and rules.
#[derive(Clone, Copy, Default)]
pub struct Declarations {
    pub has_caller_tokens: bool,
    pub has_soft: bool,
    pub has_modes: bool,
    pub has_starts: bool,
    pub has_tree: bool,
    pub has_error: bool,
    pub is_generalised: bool,
    pub has_stream: bool,
}

impl Declarations {
    /// Any run of twelve seeds has each source of tokens with and without each of the others.
    pub fn of(seed: u64) -> Self {
        let has_caller_tokens = seed % 4 == 3;
        Self {
            has_caller_tokens,
            has_soft: seed % 4 < 2,
            has_modes: matches!(seed % 4, 1 | 2),
            has_starts: true,
            has_tree: !has_caller_tokens && !seed.is_multiple_of(3),
            has_error: seed.is_multiple_of(3),
            is_generalised: false,
            has_stream: !has_caller_tokens && seed % 8 < 6,
        }
    }

    /// The same under `%glr`, but that every fifth has none of the others.
    pub fn general(seed: u64) -> Self {
        Self {
            is_generalised: true,
            has_stream: false,
            ..if seed.is_multiple_of(5) { Self::default() } else { Self::of(seed) }
        }
    }
}

#[derive(Clone, Copy)]
pub enum Style {
    /// It names these symbols, by their bits, and perhaps its span.
    Action {
        bound: usize,
        has_span: bool,
    },
    NoAction,
}

pub struct Case {
    pub declarations: Declarations,
    pub shape: RandomGrammar,
    /// The rules that are `pub`. With several, the last is a list of the first, with `;` between.
    pub starts: Vec<usize>,
    soft: Vec<usize>,
    /// Each token's spelling, and whether it has a value.
    tokens: Vec<(String, bool)>,
    types: Vec<Option<&'static str>>,
    pub styles: Vec<Style>,
    pub text: String,
}

impl Case {
    pub fn new(random: &mut Random, declarations: Declarations) -> Self {
        let size =
            if declarations.is_generalised { [3, 4, 6] } else { [4, 8, 16] }[random.below(3)];
        let has_precedence = random.below(2) == 0;
        let mut shape = RandomGrammar::new(random, size, size, has_precedence);
        while declarations.is_generalised && !shape.needs_glr() {
            shape = RandomGrammar::new(random, size, size, has_precedence);
        }
        // Direct code shares rules that differ only in an operator, so some must.
        for rule in (0..shape.rules.len()).filter(|_| random.below(4) == 0).collect::<Vec<_>>() {
            let operand = Symbol::Rule(rule + random.below(shape.rules.len() - rule));
            let operation = |token| Alternative {
                symbols: vec![Symbol::Rule(rule), Symbol::Token(token), operand],
                precedence: None,
            };
            shape.rules[rule].extend((0..shape.token_count).rev().take(3).map(operation));
        }
        let mut pool: Vec<(String, bool)> =
            LITERALS.iter().map(|text| (format!("{text:?}"), false)).collect();
        pool.extend(PATTERNS.iter().map(|text| (format!("r#\"{text}\"#"), true)));
        // Half of the lexers have names and keywords.
        let mut tokens: Vec<(String, bool)> = if random.below(2) == 0 {
            [18, 3, 2, 1, 0].map(|at| pool.remove(at)).into()
        } else {
            Vec::new()
        };
        tokens.extend((0..shape.token_count).map(|_| pool.swap_remove(random.below(pool.len()))));
        tokens.truncate(shape.token_count);
        let mut soft = Vec::new();
        if declarations.has_soft {
            soft.extend((0..tokens.len()).filter(|&at| at == 1 || random.below(3) == 0));
            for (&at, pattern) in
                soft.iter().zip(SOFT_PATTERNS.iter().cycle().skip(random.below(5)))
            {
                if random.below(3) == 0 {
                    tokens[at] = (format!("r#\"{pattern}\"#"), true);
                }
            }
        }
        let mut starts = vec![0];
        if declarations.has_starts {
            // Its sentences can be long, and half of the time they are as deep.
            let (list, separator) = (Symbol::Rule(shape.rules.len()), Symbol::Token(tokens.len()));
            let mut symbols = vec![list, separator, Symbol::Rule(0)];
            if random.below(2) == 0 {
                symbols.reverse();
            }
            starts.extend((1..shape.rules.len()).filter(|_| random.below(4) == 0));
            starts.push(shape.rules.len());
            let alternatives = [vec![Symbol::Rule(0)], symbols];
            shape
                .rules
                .push(alternatives.map(|symbols| Alternative { symbols, precedence: None }).into());
            tokens.push(("\";\"".to_owned(), false));
        }
        let types = shape
            .rules
            .iter()
            .map(|_| [None, Some("String"), Some("String"), Some("Box<str>")][random.below(4)])
            .collect();
        let mut case = Self {
            declarations,
            shape,
            starts,
            soft,
            tokens,
            types,
            styles: Vec::new(),
            text: String::new(),
        };
        case.write(random);
        case
    }

    pub fn type_of(&self, symbol: Symbol) -> Option<&'static str> {
        match symbol {
            Symbol::Token(token) => self.tokens[token].1.then_some("&str"),
            Symbol::Rule(rule) => self.types[rule],
        }
    }

    pub fn can_bind(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Token(_)) && !self.declarations.has_caller_tokens
            || self.type_of(symbol).is_some()
    }

    /// An expression for the caller's token that the digit `text` stands for.
    pub fn supplied_token(&self) -> String {
        let arm = |(at, token): (usize, &(String, bool))| {
            let digit = char::from_digit(at as u32, 36).unwrap();
            format!("\"{digit}\" => Tok::_T{at}{},", if token.1 { "(text)" } else { "" })
        };
        format!(
            "match text {{ {} _ => unreachable!() }}",
            self.tokens.iter().enumerate().map(arm).collect::<String>()
        )
    }

    fn declare_tokens(&self, random: &mut Random) -> String {
        let skips = SKIPS[random.below(SKIPS.len())];
        let all = self.tokens.iter().enumerate();
        if self.declarations.has_caller_tokens {
            let ty = |has_value: bool| if has_value { ": &'input str" } else { "" };
            return all.map(|(at, token)| format!("%token _T{at}{};\n", ty(token.1))).collect();
        }
        let (mut text, mut inner) = (format!("%skip {skips};\n"), String::new());
        for (at, (spelling, has_value)) in all {
            let (mut outer_change, mut inner_change) = ("", "");
            if self.declarations.has_modes {
                outer_change =
                    if at == 0 { " %push Inner" } else { ["", "", "", " %pop"][random.below(4)] };
                inner_change =
                    ["", "", "", " %pop", " %push Inner", " %push Default"][random.below(6)];
            }
            text += &format!("%token _T{at} = {spelling}{outer_change};\n");
            if self.declarations.has_modes && random.below(10) > 0 {
                inner += &format!("%token _T{at}{inner_change};\n");
            }
            if self.declarations.has_starts
                && !has_value
                && random.below(3) < 2 * (self.tokens.len() % 2)
            {
                text += &format!("%nocase _T{at};\n");
            }
        }
        if self.declarations.has_modes {
            text += &format!("%mode Inner {{ %skip r\"[ _]+\"; %skip \"$\" %pop;\n{inner}}}\n");
        }
        text + &self.soft.iter().map(|at| format!("%soft _T{at};\n")).collect::<String>()
    }

    fn write(&mut self, random: &mut Random) {
        let mut text =
            "%context log: Vec<String>; %recover; ".to_owned() + &self.declare_tokens(random);
        let soft = if self.declarations.has_caller_tokens { "" } else { "%soft _T1;\n" };
        text += ["", "", "", "", "", soft, "%max_depth 5;\n", "%algorithm slr;\n"][random.below(8)];
        text += if self.declarations.is_generalised { "%glr;\n" } else { "" };
        text += if self.declarations.has_stream { "%stream;\n" } else { "" };
        text += if self.declarations.has_tree { "%tree;\n" } else { "" };
        let with_placeholder = (0..self.tokens.len())
            .filter(|&at| self.tokens[at].1 && (random.below(8) > 0 || self.declarations.has_tree));
        text.extend(with_placeholder.map(|at| format!("%placeholder _T{at} => {{ \"?\" }};\n")));
        for (directive, tokens) in &self.shape.precedence {
            text += &format!(
                "{directive}{};\n",
                tokens.iter().map(|token| format!(" _T{token}")).collect::<String>()
            );
        }
        let uses_spans = random.below(2) == 0;
        for (rule, alternatives) in self.shape.rules.clone().iter().enumerate() {
            let mut texts = Vec::new();
            for alternative in alternatives {
                let valued: Vec<&str> =
                    alternative.symbols.iter().filter_map(|&symbol| self.type_of(symbol)).collect();
                let needs_action = self.types[rule].is_some_and(|ty| valued != [ty]);
                let style = Style::Action {
                    bound: random.below(16),
                    has_span: uses_spans && random.below(3) == 0,
                };
                self.styles.push(if needs_action || random.below(2) == 0 {
                    style
                } else {
                    Style::NoAction
                });
                let has_dprec = self.declarations.is_generalised && random.below(3) > 0;
                let dprec = has_dprec.then(|| format!(" %dprec {}", 1 + random.below(3)));
                texts.push(self.spell(rule, alternative, &dprec.unwrap_or_default()));
            }
            if self.declarations.has_error && rule + 1 == self.shape.rules.len() {
                let value = self.types[rule].map_or("", |_| " => { \"error\".into() }");
                texts.push(format!("error _T{}{value}", random.below(self.tokens.len())));
            }
            let ty = self.types[rule].map(|ty| format!(": {ty}")).unwrap_or_default();
            text += &format!(
                "{}R{rule}{ty} -> {};\n",
                if self.starts.contains(&rule) { "pub " } else { "" },
                texts.join("\n  | ")
            );
        }
        self.text = text;
    }

    fn spell(&self, rule: usize, alternative: &Alternative, dprec: &str) -> String {
        let number = self.styles.len();
        let Style::Action { bound, has_span } = self.styles[number - 1] else {
            return self.symbols(alternative, 0).0 + dprec;
        };
        let (symbols, mut shown) = self.symbols(alternative, bound);
        shown += if has_span { "@{span:?}" } else { "" };
        let result = ["", "shown", "shown.into_boxed_str()"]
            [self.types[rule].map_or(0, |ty| 1 + usize::from(ty != "String"))];
        let span = if has_span { "span:@span " } else { "" };
        format!(
            "{span}{symbols}{dprec} => {{ let shown = format!(\"({{}}{shown})\", {number}); log.push(shown.clone()); {result} }}"
        )
    }

    fn symbols(&self, alternative: &Alternative, bound: usize) -> (String, String) {
        let (mut text, mut shown) = (String::new(), String::new());
        for (at, &symbol) in alternative.symbols.iter().enumerate() {
            if bound >> at & 1 == 1 && self.can_bind(symbol) {
                text += &format!("value{at}:");
                shown += &format!(" {{value{at}}}");
            }
            text += &match symbol {
                Symbol::Token(token) => format!("_T{token} "),
                Symbol::Rule(rule) => format!("R{rule} "),
            };
        }
        (
            text + &alternative
                .precedence
                .map(|token| format!("%prec _T{token}"))
                .unwrap_or_default(),
            shown,
        )
    }
}
