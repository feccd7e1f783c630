//! The MiniZinc library, which tells the compiler which constraints Conche takes whole.

/// The path and the text of each file of the solver's MiniZinc library. Some lie in folders.
pub const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

#[cfg(test)]
mod tests {
    use super::LIBRARY;

    /// MiniZinc 2.10 matches named arguments by these, and lists what differs under `--warn-non-authoritative-names`.
    #[test]
    fn parameters_have_the_names_of_the_standard_library() {
        let standard = [
            ("bool_clause_", "xs ys r", 1),
            ("fzn_int_set_channel(", "ints sets", 1),
            ("fzn_array_int_union(", "x y", 1),
            ("fzn_all_disjoint(", "xs", 1),
            ("fzn_partition_set(", "xs universe", 1),
        ];
        for (prefix, names, count) in standard {
            let predicates = LIBRARY.iter().flat_map(|(_, text)| text.split("predicate ").skip(1));
            let parameters = |predicate: &str| {
                let named = predicate.split(')').next().unwrap().split(',');
                named.map(|parameter| parameter.split(": ").nth(1).unwrap()).collect::<Vec<_>>().join(" ")
            };
            let found: Vec<_> = predicates.filter(|predicate| predicate.starts_with(prefix)).map(parameters).collect();
            assert_eq!(found, vec![names; count], "{prefix}");
        }
    }
}
