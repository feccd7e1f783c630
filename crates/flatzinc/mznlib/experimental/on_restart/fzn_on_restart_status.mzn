% The standard library passes an enum, which MiniZinc warns of if this says `var int`.
predicate fzn_on_restart_status(var $$E: s);
