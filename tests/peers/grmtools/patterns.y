%grmtools{yacckind: Grmtools, recoverer: RecoveryKind::None}
//> abc ABC xy "a\\" "b" # rest⏎ <⏎> 1 z  END
%start Top
%%
Top -> Vec<(u8, &'input str)>: Items 'END' { $1 };
Items -> Vec<(u8, &'input str)>: %empty { Vec::new() } | Items Item { $1.push($2); $1 };
Item -> (u8, &'input str):
      'EARLY' { (1, $lexer.span_str($span)) }
    | 'LATE' { (2, $lexer.span_str($span)) }
    | 'FIRST' { (3, $lexer.span_str($span)) }
    | 'Y' { (4, $lexer.span_str($span)) }
    | 'STRING' { (5, $lexer.span_str($span)) }
    | 'ANY' { (6, $lexer.span_str($span)) }
    | 'ONE' { (7, $lexer.span_str($span)) }
    | 'Z' { (8, $lexer.span_str($span)) }
    ;
