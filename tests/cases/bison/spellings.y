%token A "a" error "oops"
%%
s: "a" | "\x61" | "b" | "\142" | "oops" | '\x000000063' 'c';
