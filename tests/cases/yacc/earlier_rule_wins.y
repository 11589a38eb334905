%%
s: a 'x' | b 'x' | dead;
a: 'p';
b: 'n';
a: 'n';
dead: dead 'd';
