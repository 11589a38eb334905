%x ONE TWO
%%
a\b <ONE>"A"
<ONE>b <TWO>"B"
<TWO>c <INITIAL>;
