%nterm spare
%%
s: 'a' %prec P | P;
