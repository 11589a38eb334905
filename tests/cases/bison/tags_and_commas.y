%token <std::map<int,
   long>> A, B
%expect 0x0
%%
s: A, B, | B ;
