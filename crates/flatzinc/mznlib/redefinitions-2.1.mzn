predicate float_in(var float: x, float: a, float: b) = x >= a /\ x <= b;

% The compiler leaves a hole between the two floats beside a value, which it may then print alike. Only the whole
% domain tells that they are the ends of a hole.
predicate float_dom(var float: x, array[int] of float: as);
predicate float_dom_reif(var float: x, array[int] of float: as, var bool: b);
