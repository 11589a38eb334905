%%
if 'IF'
else 'ELSE'
[a-z]+ 'NAME'
[ ]+ ;
