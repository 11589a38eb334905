%grmtools{yacckind: Grmtools, recoverer: RecoveryKind::None}
//> a = b , c , ! d ⏎ , ? e
%start Top
%%
Top -> Vec<Entry<'input>>:
      Entry { vec![$1] }
    | Top ',' Entry { $1.push($3); $1 }
    ;
Entry -> Entry<'input>:
      'NAME' '=' 'NAME' { ($lexer.span_str($1.as_ref().unwrap().span()), Some($span), format!("$${}", $lexer.span_str($span))) }
    | 'NAME' { ($lexer.span_str($span), None, String::new()) }
    | '!' 'NAME' {
        match $2 {
            Ok(name) | Err(name) => ($lexer.span_str(name.span()), Some($1.unwrap().span()), String::new()),
        }
    }
    | '?' 'NAME' { ("", None, format!("{:?}", $lexer.line_col($span))) }
    ;
%%
use crate::Entry;
