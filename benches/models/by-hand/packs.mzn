% Two parts come in packs, one in multiples of 6 and one in multiples of 4 with a spare. Order as many of each as can be.
int: n;
array[1..n] of var 0..5: bolts;
array[1..n] of var 0..5: nuts;
var 50 * n..110 * n: all_bolts;
var 0..110 * n: all_nuts;
constraint all_bolts = sum(i in 1..n)(6 * (1 + i * i * 5 mod 13) * bolts[i]);
constraint all_nuts = 1 + sum(i in 1..n)(4 * (1 + i * i * 7 mod 17) * nuts[i]);
solve minimize abs(all_bolts - all_nuts);
