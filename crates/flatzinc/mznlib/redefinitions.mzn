% No `_imp` predicate is declared, though all are read. Given them, MiniZinc 2.6 half-reifies some comparisons of
% optional values that must be whole, and so admits false solutions. Presolve makes the halves that are safe.

% The order of propagation, for the solve item, and a name by which it can refer to a constraint.
annotation engine(string: s);
annotation name(string: s);

% The standard annotation, with a first solution to start from.
annotation relax_and_reconstruct(array[int] of var int: xs, int: percentage, array[int] of int: start);
