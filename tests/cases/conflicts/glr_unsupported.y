%glr-parser
%expect-rr 1
%%
s: a %merge <both> | b %merge <both>
 | 'y' %?{ is_type } 'z';
a: 'x';
b: 'x';
