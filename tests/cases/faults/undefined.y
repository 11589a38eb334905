%token NUMBER
%frobnicate 3
%%
s: NUMBR | s '+' t;
