%grmtools{allow_wholeline_comments, case_insensitive}
%%
// The first rule wins a tie, even over a literal.
[a-c]+ "EARLY"
abc "LATE"
x|xy "FIRST"
y "Y"
\"(\\.|[^"])*\" "STRING"
#.*?$ ;
\<.\> "ANY"
\061 "ONE"
^z\  "Z"
\s* ;
end "END"
