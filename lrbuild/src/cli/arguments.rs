//! The flags. Their doc comments are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::base::limits::{Limit, Limits};
use crate::codegen::Backend;
use crate::grammar::Algorithm;
use crate::pipeline::Options;

/// An LR parser generator and a workbench for grammars.
///
/// It reads .lr files, LALRPOP (.lalrpop), Yacc (.y, .yy) and textbook notation (.bnf, .txt). The
/// exit status is 0 if all is well, 1 if the grammar or the input is faulty, and 2 for wrong usage.
#[derive(Parser)]
#[command(name = "lrbuild", version, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// How to construct the tables [default: the file's, else ielr, and lalr for Yacc]
    #[arg(long, global = true, ignore_case = true)]
    pub algorithm: Option<Method>,
    /// The form of the output; not every command has them all
    #[arg(long, global = true, default_value = "text")]
    pub format: Format,
    /// The start rule [default: the first]
    #[arg(long, global = true, value_name = "NAME")]
    pub start: Option<String>,
    /// Changes a limit: file-size, nesting, expansion, states or lexer-states
    #[arg(long, global = true, value_name = "NAME=N", value_parser = limit)]
    pub limit: Vec<(Limit, usize)>,
    /// The features that #[cfg] finds enabled, with commas between them
    #[arg(long, global = true, value_name = "LIST", value_delimiter = ',')]
    pub features: Vec<String>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Reports a grammar's faults, and explains its conflicts
    Check {
        grammar: PathBuf,
        /// Does not search for examples of conflicts, or for fixes
        #[arg(long)]
        no_examples: bool,
    },
    /// Runs a grammar on some input, without compiling it
    Parse(Parse),
    /// Writes a self-contained parser in Rust
    Generate {
        grammar: PathBuf,
        /// [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// The form of the parser
        #[arg(long, default_value = "auto")]
        backend: Backend,
        /// Writes nothing, and fails if the file is out of date
        #[arg(long, requires = "output")]
        check: bool,
    },
    /// Formats .lr files in place
    Fmt {
        /// Files, or folders to search [default: from standard input to standard output]
        paths: Vec<PathBuf>,
        /// Writes nothing, and fails if a file is not formatted
        #[arg(long)]
        check: bool,
    },
    /// Runs a language server on standard input and output
    Lsp {
        /// Some editors pass this. There is no other way to connect.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Prints a LALRPOP, grmtools, Yacc or textbook grammar as .lr
    Import(Import),
    /// Says which of LL(1), LR(0), SLR(1), LALR(1) and LR(1) a grammar is, and why not
    Classify { grammar: PathBuf },
    /// Shows one step of the construction
    Show { view: View, grammar: PathBuf },
    /// Prints a grammar for the same language that suits top-down parsing better
    #[command(group = clap::ArgGroup::new("rewrites").required(true).multiple(true))]
    Rewrite {
        grammar: PathBuf,
        /// Removes left recursion, direct and indirect
        #[arg(long, group = "rewrites")]
        left_recursion: bool,
        /// Gives alternatives that start alike one start
        #[arg(long, group = "rewrites")]
        left_factor: bool,
    },
    /// Prints random sentences that the parser accepts, one a line
    Sample {
        grammar: PathBuf,
        /// How many
        #[arg(long, default_value_t = 10)]
        count: usize,
        /// The same seed gives the same sentences
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
    /// Writes one HTML page that shows the construction and steps through a parse
    Report {
        grammar: PathBuf,
        /// [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Prints a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Import {
    pub grammar: PathBuf,
    /// The lexer of a grmtools grammar
    #[arg(long, value_name = "FILE.l")]
    pub lexer: Option<PathBuf>,
    /// The module that `super::` means, or that will hold the code after `%%` [default: crate]
    #[arg(long, value_name = "PATH", value_parser = module)]
    pub module: Option<String>,
}

#[derive(Args)]
pub struct Parse {
    pub grammar: PathBuf,
    /// The text to parse [default: standard input]
    #[arg(group = "input")]
    pub file: Option<PathBuf>,
    /// Parses this text
    #[arg(long, group = "input", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Parses the tokens with these names, such as "NUM + NUM"
    #[arg(long, group = "input", allow_hyphen_values = true)]
    pub tokens: Option<String>,
    /// What to show of the parse; it may be given several times
    #[arg(long, value_delimiter = ',')]
    pub show: Vec<Show>,
    /// Repairs each syntax error, and goes on
    #[arg(long, conflicts_with = "all")]
    pub recover: bool,
    /// Tries every choice, whatever the conflicts and the precedence, and lists the trees
    #[arg(long)]
    pub all: bool,
    /// The most trees that --all lists
    #[arg(long, value_name = "N", default_value_t = 10, requires = "all", value_parser = clap::value_parser!(u16).range(1..))]
    pub max_trees: u16,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Method {
    Lr0,
    Slr,
    Lalr,
    Ielr,
    #[value(alias = "canonical-lr")]
    Lr1,
    Ll1,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Latex,
    Dot,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Show {
    Tree,
    Trace,
    Derivation,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum View {
    /// Nullable, FIRST and FOLLOW
    Sets,
    /// The canonical collection of item sets
    Items,
    /// The item automaton, with its ε-edges
    Nfa,
    /// The LR automaton
    Automaton,
    /// ACTION and GOTO
    Table,
    /// The predictive table
    Ll1,
    /// A recursive-descent recogniser in Rust
    Descent,
    /// Each place where a syntax error can be met, with a shortest text and its message
    Errors,
}

fn limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, value) = text.split_once('=').ok_or("write it as in `states=500000`")?;
    let limit = Limit::from_str(name, true)
        .map_err(|_| "the limits are file-size, nesting, expansion, states and lexer-states")?;
    Ok((limit, value.parse().map_err(|_| format!("`{value}` is not a number"))?))
}

fn module(text: &str) -> Result<String, String> {
    let is_name =
        |name: &str| !name.is_empty() && crate::codegen::api::names::identifier(name) == name;
    match text.split("::").all(|name| is_name(name.trim_start_matches("r#"))) {
        true => Ok(text.to_owned()),
        false => Err("write it as in `syntax::parser`".to_owned()),
    }
}

impl Common {
    pub fn options(&self) -> Options {
        let mut limits = Limits::default();
        self.limit.iter().for_each(|&(limit, value)| limits.set(limit, value));
        Options {
            algorithm: self
                .algorithm
                .and_then(|method| Algorithm::ALL.get(method as usize).copied()),
            limits,
            features: self
                .features
                .iter()
                .flat_map(|list| list.split_whitespace())
                .map(str::to_owned)
                .collect(),
        }
    }

    pub fn is_top_down(&self) -> bool {
        self.algorithm == Some(Method::Ll1)
    }
}
