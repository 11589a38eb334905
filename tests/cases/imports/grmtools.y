%start Expr
%avoid_insert "INT"
%%
Expr -> Result<Vec<&'input str>, ()>:
      Expr '+' Term { let mut all: Vec<&'input str> = $1?; all.push($3?); Ok(all) }
    | Term { Ok(vec![$1?]) }
    ;
Term -> Result<&'input str, ()>: "INT" { Ok(r#"}"#) } ;
%%
fn helper<'a>(text: &'a str) {}
