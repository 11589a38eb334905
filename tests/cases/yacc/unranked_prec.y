%left '+'
%%
e: e '+' e %prec FOO | 'n' %prec FOO;
