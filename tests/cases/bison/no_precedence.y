%no-default-prec
%left NO_PRECEDENCE '+'
%expect 1
%%
s: s '+' s | NO_PRECEDENCE;
