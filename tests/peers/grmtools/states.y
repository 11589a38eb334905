%grmtools{yacckind: Grmtools, recoverer: RecoveryKind::None}
//> a ' e /* ' [ f /* b /* c */ d */ 12 ] g ;
%start Top
%%
Top -> Vec<String>: Items ';' { $1 };
Items -> Vec<String>: { Vec::new() } | Items Item { $1.push($2.to_owned()); $1 };
Item -> &'input str:
      'NAME' { $lexer.span_str($1.unwrap().span()) }
    | 'NUMBER' { $lexer.span_str($span) }
    | 'OPEN' 'CHARS' 'CLOSE' { $lexer.span_str($2.unwrap().span()) }
    | '[' Items ']' { $lexer.span_str($span) }
    ;
