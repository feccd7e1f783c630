% Half reification: where only one direction matters, the compiler uses these.
predicate int_eq_imp(var int: x, var int: y, var bool: r);
predicate int_ne_imp(var int: x, var int: y, var bool: r);
predicate int_le_imp(var int: x, var int: y, var bool: r);
predicate int_lt_imp(var int: x, var int: y, var bool: r);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: r);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: r);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: r);
predicate float_eq_imp(var float: x, var float: y, var bool: r);
predicate float_ne_imp(var float: x, var float: y, var bool: r);
predicate float_le_imp(var float: x, var float: y, var bool: r);
predicate float_lt_imp(var float: x, var float: y, var bool: r);
predicate float_lin_eq_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: r);
predicate float_lin_ne_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: r);
predicate float_lin_le_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: r);
predicate float_lin_lt_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: r);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: r);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: r);
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: r);

% The order of propagation, for the solve item, and a name by which it can refer to a constraint.
annotation engine(string: s);
annotation name(string: s);

% The standard annotation, with a first solution to start from.
annotation relax_and_reconstruct(array[int] of var int: xs, int: percentage, array[int] of int: start);
