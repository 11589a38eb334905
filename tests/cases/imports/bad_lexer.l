%x ONE
%option yylineno
%%
a "A"
b "A"
<ONW>c ;
d { return D; }
