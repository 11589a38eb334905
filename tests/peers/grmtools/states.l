%x COMMENT TEXT
%s TAG
%%
<TAG,COMMENT>/\* <+COMMENT>;
<COMMENT>\*/ <-COMMENT>;
<COMMENT>. ;
<INITIAL>' <TEXT>"OPEN"
<TEXT>' <INITIAL>"CLOSE"
<TEXT>[^']+ "CHARS"
<INITIAL>\[ <+TAG>"["
<TAG>\] <-TAG>"]"
<TAG>[0-9]+ "NUMBER"
[a-z]+ "NAME"
; ";"
\s+ ;
