%grmtools{yacckind: Grmtools, recoverer: RecoveryKind::None}
//> 1 + 2 * ( 3 - 4 ) - - 5
%start Top
%avoid_insert "INT"
%epp MINUS "a dash"
%expect-unused Unmatched "UNMATCHED"
%left '+' "MINUS"
%left '*'
%%
/* Sums, and products. */
Top -> Result<u64, ()>:
      Top '+' Top { Ok($1?.wrapping_add($3?)) }
    | Top "MINUS" Top { Ok($1?.wrapping_sub($3?)) } // a difference
    | Top '*' Top { Ok($1?.wrapping_mul($3?)) }
    | 'MINUS' Top %prec '*' { $2.map(u64::wrapping_neg) }
    | Factor { $1 }
    ;

Factor -> Result<u64, ()>:
      '(' Top ')' { $2 }
    | 'INT'
      {
          let v = $1.map_err(|_| ())?;
          number($lexer.span_str(v.span()))
      }
    ;

Unmatched -> (): "UNMATCHED" { };
%%
use crate::support::number;
