//! Chooses the parts of `runtime` that a parser needs, and writes them as nested modules.
//!
//! This is the one place where features are switched on. A feature brings its files, and names the types
//! that the generated functions hand to the driver.

/// This says what a grammar and its back end ask of the run time.
#[derive(Clone, Copy)]
pub struct Features {
    /// The grammar has the built-in lexer. Otherwise the caller supplies the tokens.
    pub lexer: bool,
    pub keywords: bool,
    /// Some soft token can only be decided by asking the stack.
    pub undecided_tokens: bool,
    pub indentation: bool,
    pub stream: bool,
    pub direct: bool,
    pub glr: bool,
    pub repair: bool,
    pub tree: bool,
    pub views: bool,
}

/// This is a file of the run time: its path, its text, and the items that generated code takes from it.
type Part = (&'static str, &'static str, &'static str);

impl Features {
    pub fn engine(self) -> &'static str {
        if self.glr { "Glr" } else { "Lr" }
    }

    pub fn filter(self) -> &'static str {
        if self.indentation { "Indentation" } else { "NoFilter" }
    }

    pub fn linker(self) -> &'static str {
        if self.views { "Linker" } else { "()" }
    }

    /// Returns the expression that makes the helper which direct code asks at a conflict or an
    /// undecided soft token, if it can meet either.
    pub fn decider(self) -> Option<&'static str> {
        match (self.glr, self.lexer) {
            (true, true) => Some("TextSplits::new()"),
            (true, false) => Some("TokenSplits::default()"),
            (false, _) => self.undecided_tokens.then_some("SoftTokenCache::new()"),
        }
    }

    /// Returns the source of the caller's tokens for direct code, which under `%glr` must read ahead.
    pub fn logged_source(self) -> &'static str {
        if self.glr {
            "ReadAhead::new(CallerTokens::new(input.into_iter()))"
        } else {
            "CallerTokens::new(input.into_iter())"
        }
    }

    fn parts(self) -> Vec<Part> {
        let (Self { lexer, direct, glr, repair, .. }, mut parts) = (self, Vec::new());
        macro_rules! add {
            ($is_needed:expr => $($path:literal $(: $items:literal)?),*) => {
                if $is_needed {
                    parts.extend([$(($path, include_str!(concat!("../runtime/", $path, ".rs")), concat!("" $(, $items)?))),*]);
                }
            };
        }
        add!(true => "locator", "feature_vec", "prelude": "*", "tables", "text", "token", "values": "*");
        add!(direct => "direct": "*");

        add!(true => "error/expectation", "error/parse_error": "Failure, action_error", "error/public");
        add!(true => "error/refusal", "error/unexpected", "error/wording");
        add!(lexer => "error/malformed");
        add!(repair => "error/repair");

        add!(true => "parse/driver": "self, Stop", "parse/engine": "Engine, Lr", "parse/sink": "Sink");
        add!(true => "parse/soft_token_cache": "SoftTokenCache", "parse/source": "Source");
        add!(true => "parse/stack": "Stack", "parse/walk");
        add!(!lexer => "parse/caller_tokens": "CallerToken, CallerTokens", "parse/push": "Push");
        add!(!lexer && direct => "parse/token_log": "TokenLog");
        add!(!lexer && (repair || glr && direct) => "parse/read_ahead": "ReadAhead");

        add!(lexer => "lex/fast": "FastLexer, byte_at, each, rescan, rescan_rest, undecided");
        add!(lexer => "lex/filter": "NoFilter", "lex/lexer": "Lexer, Snapshot", "lex/modes");
        add!(lexer => "lex/reparse": "explain", "lex/scanner": "Scanner", "lex/text_source": "TextSource");
        add!(self.keywords => "lex/keywords": "Keywords");
        add!(self.indentation => "lex/indentation": "Indentation", "lex/unclosed_brackets");

        add!(self.stream => "stream/feed": "Stream, reduce_eagerly", "stream/open_lexeme");
        add!(self.stream => "stream/source", "stream/window": "View");

        add!(repair => "repair/apply", "repair/deferred_actions", "repair/edit": "RepairSink", "repair/first_edit");
        add!(repair => "repair/recover": "Outcome, recover", "repair/search", "repair/trial");
        add!(repair && lexer => "repair/text": "source_for_repair");
        add!(repair && !lexer => "repair/caller_tokens");

        add!(glr => "glr/ambiguity", "glr/base", "glr/engine": "Glr", "glr/forest", "glr/live");
        add!(glr => "glr/parses", "glr/readings");
        add!(glr && repair => "glr/repair");
        add!(glr && direct => "glr/decision_cache", "glr/decisions");
        add!(glr && direct && lexer => "glr/direct_text": "TextSplits");
        add!(glr && direct && !lexer => "glr/direct_tokens": "TokenSplits");

        add!(self.tree => "tree/builder": "SavedLeaves, TopLeaf, TreeBuilder", "tree/node", "tree/sink": "Linking, TreeSink");
        add!(self.views => "tree/linker": "Linker, ProductionLinks", "tree/links", "tree/navigate", "tree/views");
        parts
    }

    /// Returns the content of the generated module `runtime`.
    pub fn run_time(self) -> String {
        let (mut imports, mut modules, mut open_folder) = (String::new(), String::new(), "");
        for (path, text, items) in self.parts() {
            let (folder, name) = path.split_once('/').unwrap_or(("", path));
            if folder != open_folder {
                modules += if open_folder.is_empty() { "" } else { "}\n" };
                modules += &format!("\npub mod {folder} {{\n");
                open_folder = folder;
            }
            // Generated code cannot know its own path in the user's crate, so it must reach
            // `runtime` through `super`.
            let text = text.replace(
                "crate::runtime",
                if folder.is_empty() { "super" } else { "super::super" },
            );
            modules += &format!("\npub mod {name} {{\n{text}}}\n");
            if !folder.is_empty() {
                modules += &format!("pub use self::{name}::*;\n");
            }
            if !items.is_empty() {
                imports +=
                    &format!("pub(super) use self::{}::{{{items}}};\n", path.replace('/', "::"));
            }
        }
        format!("{imports}{modules}}}\n")
    }
}
