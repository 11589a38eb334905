%grmtools{yacckind: Original(UserAction), recoverer: RecoveryKind::None}
//> if if a else bb else if ifs
%actiontype usize
%parse-param scale: usize
%token IF ELSE NAME
%expect 1
%%
Top: IF Top { $2 + scale }
   | IF Top ELSE Top { $2 * 3 + $4 * 7 }
   | error { $1 }
   ;
error: NAME { $lexer.span_str($span).len() };
