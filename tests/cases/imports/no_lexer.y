%start Sum
%avoid_insert "INT"
%%
Sum -> Result<u64, ()>:
      Sum '+' Number { Ok($1? + $3?) } // adds
    | Number { $1 }
    ;

Number -> Result<u64, ()>:
    'INT' {
        let lexeme = $1.map_err(|_| ())?;
        parse($lexer.span_str(lexeme.span()))
    };
