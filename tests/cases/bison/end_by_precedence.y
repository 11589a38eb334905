%left E 0
%%
s: 'a' t;
t: 'b' E | 'b' 'c';
