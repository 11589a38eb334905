// `grammars/declarations.lr` for Bison's GLR parser, with a lexer written by hand.
%glr-parser
%expect-rr 2
%define api.prefix {declarations_}
%define api.value.type {uint64_t}
%code top {
#include <stdint.h>
#include <string.h>
static const char *at;
static uint64_t result;
static int declarations_lex(void);
static void declarations_error(const char *words) { (void)words; }
}
%token NAME NUMBER INT RETURN WHILE
%right '='
%left '+' '<'
%left '*'
%precedence '('
%%
all: block { result = $1; };
block: %empty { $$ = 0; } | block statement { $$ = $1 * 31 + $2; };
statement
    : expr ';' %dprec 1 { $$ = $1 ^ 1; }
    | type declarator ';' %dprec 2 { $$ = $2 ^ 2; }
    | type declarator '=' expr ';' %dprec 2 { $$ = ($2 + $4) ^ 3; }
    | RETURN expr ';' { $$ = $2 ^ 4; }
    | WHILE '(' expr ')' '{' block '}' { $$ = ($3 + $6) ^ 5; }
    ;
type: INT | NAME;
declarator: NAME { $$ = 6; } | '*' declarator { $$ = $2 * 7; } | '(' declarator ')' { $$ = $2 * 9; };
expr: NAME { $$ = 10; }
    | NUMBER { $$ = 11; }
    | '(' expr ')' { $$ = $2 ^ 12; }
    | expr '(' arguments ')' { $$ = $1 * 13 + $3; }
    | expr '=' expr { $$ = $1 * 15 + $3; }
    | expr '+' expr { $$ = $1 * 17 + $3; }
    | expr '<' expr { $$ = $1 * 19 + $3; }
    | expr '*' expr { $$ = $1 * 21 + $3; }
    ;
arguments: expr | arguments ',' expr { $$ = $1 * 23 + $3; };
%%
static int is_digit(char c) { return c >= '0' && c <= '9'; }
static int is_letter(char c) { return (c >= 'a' && c <= 'z') || c == '_'; }

static int declarations_lex(void) {
    while (*at == ' ' || *at == '\n') at++;
    const char *start = at;
    if (is_digit(*at)) {
        while (is_digit(*at)) at++;
        return NUMBER;
    }
    if (!is_letter(*at)) return *at ? *at++ : 0;
    while (is_letter(*at) || is_digit(*at)) at++;
    if (at - start == 3 && !memcmp(start, "int", 3)) return INT;
    if (at - start == 5 && !memcmp(start, "while", 5)) return WHILE;
    return at - start == 6 && !memcmp(start, "return", 6) ? RETURN : NAME;
}

/* 0 if it is refused. */
uint64_t bison_declarations(const char *text) {
    at = text;
    return declarations_parse() == 0 ? result : 0;
}
