//! Comparisons as they are written on paper.

/// A comparison of integer expressions with `==`, `!=`, `<`, `<=`, `>` or `>=`, or a chain of such.
///
/// It only borrows its sides. Combine comparisons with the methods of [`Constraint`](crate::Constraint).
///
/// ```
/// use conche_model::{Model, constraint};
///
/// let mut model = Model::new();
/// let [x, y, z] = ["x", "y", "z"].map(|name| model.int(name, 0..=9));
/// model.post(constraint!(x + 2 * y <= z));
/// model.post(constraint!(1 <= x * y < 8).or(constraint!(x == y)));
/// ```
///
/// Rust's own `||` and `&&` do not compile in it:
///
/// ```compile_fail,E0308
/// # let mut model = conche_model::Model::new();
/// # let x = model.int("x", 0..=9);
/// model.post(conche_model::constraint!(x == 1 || x == 2));
/// ```
#[macro_export]
macro_rules! constraint {
    // The state is the sides so far, each with the method that compares it with the next, and the open side.
    (@scan $done:tt [$($side:tt)*] :: < $type:ty > $($rest:tt)*) => {
        $crate::constraint!(@scan $done [$($side)* ::<$type>] $($rest)*)
    };
    (@scan [$($done:tt)*] $side:tt == $($rest:tt)*) => { $crate::constraint!(@scan [$($done)* $side eq] [] $($rest)*) };
    (@scan [$($done:tt)*] $side:tt != $($rest:tt)*) => { $crate::constraint!(@scan [$($done)* $side ne] [] $($rest)*) };
    (@scan [$($done:tt)*] $side:tt <= $($rest:tt)*) => { $crate::constraint!(@scan [$($done)* $side le] [] $($rest)*) };
    (@scan [$($done:tt)*] $side:tt >= $($rest:tt)*) => { $crate::constraint!(@scan [$($done)* $side ge] [] $($rest)*) };
    (@scan [$($done:tt)*] $side:tt < $($rest:tt)*) => { $crate::constraint!(@scan [$($done)* $side lt] [] $($rest)*) };
    (@scan [$($done:tt)*] $side:tt > $($rest:tt)*) => { $crate::constraint!(@scan [$($done)* $side gt] [] $($rest)*) };
    (@scan $done:tt [$($side:tt)*] $next:tt $($rest:tt)*) => {
        $crate::constraint!(@scan $done [$($side)* $next] $($rest)*)
    };
    (@scan [] $side:tt) => { ::core::compile_error!("expected a comparison, such as `x + y <= 3`") };
    (@scan [$first:tt $($done:tt)*] $last:tt) => {{
        let left = $crate::constraint!(@side $first);
        $crate::constraint!(@chain left $($done)* $last)
    }};
    (@side [$($side:tt)*]) => { $crate::Expr::from(&($($side)*)) };
    (@chain $left:ident $method:ident $right:tt) => { $crate::Expr::$method($left, $crate::constraint!(@side $right)) };
    (@chain $left:ident $method:ident $middle:tt $($rest:tt)+) => {{
        let middle = $crate::constraint!(@side $middle);
        $crate::Expr::$method($left, &middle).and($crate::constraint!(@chain middle $($rest)+))
    }};
    ($($tokens:tt)+) => { $crate::constraint!(@scan [] [] $($tokens)+) };
}
