%{
#include <stdint.h>
#define YYMAXDEPTH 10000000
%}
%define api.pure full
%define api.value.type {uint64_t}
%param {const char **at}
%parse-param {uint64_t *result}
%token NUM
%code {
static inline int yylex(YYSTYPE *value, const char **at) {
    const char *next = *at;
    while (*next == ' ' || *next == '\n') next++;
    if (*next < '0' || *next > '9') {
        *at = next + 1;
        return *next;
    }
    uint64_t number = 0;
    while (*next >= '0' && *next <= '9') number = number * 10 + (*next++ - '0');
    *value = number;
    *at = next;
    return NUM;
}
static void yyerror(const char **at, uint64_t *result, const char *message) {}
}
%%
all: e { *result = $1; };
e: e '+' t { $$ = $1 + $3; } | e '-' t { $$ = $1 - $3; } | t;
t: t '*' f { $$ = $1 * $3; } | f;
f: '(' e ')' { $$ = $2; } | NUM;
%%
uint64_t bison_evaluate(const char *text) {
    uint64_t result = 0;
    yyparse(&text, &result);
    return result;
}
