% Joins a model of `globals/` to the data of `edges/`. The models end in `_test`, or they would hide library files.
%
% The model states `global(x, y)` with a global constraint, and `plain(x, y)` as a test on constants. MiniZinc's own
% evaluator runs the test on every tuple and prints those that pass, so the truth owes nothing to the solver.

array[int] of set of int: domains; % of the variables; the first is `y`
array[int] of int: places;         % the variable at each place of `x`
int: first;                        % the first index of `x`
bool: is_bounded;                  % if not, the compiler is kept from knowing the domains
enum Context = {Posted, Implied, Reified};
Context: context;

set of int: Indices = first..first + length(places) - 1;
array[int] of int: units = [product([1] ++ [card(domains[j]) | j in 1..i - 1]) | i in 1..length(domains) + 1];

function array[int] of int: decode(int: code) =
  [[value | value in domains[i]][code div units[i] mod card(domains[i]) + 1] | i in index_set(domains)];

test is_solution(array[int] of int: t) =
  let { bool: holds = plain(array1d(Indices, [t[place] | place in places]), t[1]) } in
  if context = Posted then holds elseif context = Implied then holds \/ t[2] = 1 else holds != (t[2] = 1) endif;

constraint trace_stdout(concat([
  let { array[int] of int: t = decode(code) } in if is_solution(t) then show(t) ++ "\n" else "" endif
  | code in 0..units[length(units)] - 1
]));

% `number` keeps the compiler from merging two calls into one variable.
function var int: variable(int: number, set of int: domain, bool: is_known) =
  if is_known then let { var domain: each } in each
  else let { var int: each; constraint pow(2 * each - min(domain) - max(domain), 2) <= pow(card(domain) - 1, 2) } in each
  endif;

array[int] of var int: v = [variable(i, domains[i], is_bounded \/ i = 1) | i in index_set(domains)];
array[int] of var int: xs = array1d(Indices, [v[place] | place in places]);

constraint
  if context = Posted then global(xs, v[1])
  elseif context = Implied then global(xs, v[1]) \/ v[2] = 1
  else global(xs, v[1]) xor v[2] = 1
  endif;

output [show(v)];

% For the models: the place of an index, counted from 1, and a duration for it, of which one varies and one is 0.
function int: rank(int: i) = i - first + 1;
function int: duration(int: i, int: y) = [y, 2, 0, 1][rank(i)];
function var int: duration(int: i, var int: y) = [y, 2, 0, 1][rank(i)];
function int: occurrences(array[int] of int: x, int: value) = length([each | each in x where each = value]);
