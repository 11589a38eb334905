%token A B
%%
s: s A s | s B s | t | 'x' %prec A
%precedence A;
%left B;
t: 'y';
