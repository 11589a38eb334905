/* Yacc as it is really written. %% is only a comment here. */
%{
#include <stdio.h>
static const char *brace = "}%}";  /* it's a string */
%}
%require "3.2"
%define api.value.type {union { int n; }}
%name-prefix="calc"
%pure_parser
%code requires { struct node; }
%union { int n; char *s; }
%parse-param {int *result} {void *scanner}
%token <n> NUM 300 "a {number}" <vector<T*>> ID _("name // or so");
%token STOP 0 "end of file"
%token ARROW "->" use
%type <n> exp
%destructor { free($$); } <s>
%left '+' MINUS
%right "->"
%nonassoc '\\' '\''
%% // the rules
prog.ram
  /* before the colon */
  : lines "end of file"
lines: %empty | lines line-item '\n'
line-item: { begin(); } exp[value] <n>{ $$ = '}'; }[mid] { puts("{ /* "); } '"' { end($value); }
  | error
%token LATE;
exp: exp[a] '+' exp { $$ = $a + $3; // it's fine }
                    }
   | MINUS exp %prec '\\'
   | exp "->"[arrow] exp %expect 0
   | "a {number}" ;
exp: '{' ID '}' | LATE use
