predicate float_ceil(var float: x, var int: y);
predicate float_floor(var float: x, var int: y);
predicate float_round(var float: x, var int: y);
