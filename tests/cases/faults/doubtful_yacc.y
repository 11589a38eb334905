%define lr.typ ielr
%define lr.type lalr
%define lr.type ielr
%define lr.keep-unreachable-state no
%token A 0 B 0
%token <int C
%expect-rr
%left P Q
%%
s: 'a' %prec P %prec Q | %empty 'b';
