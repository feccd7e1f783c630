//! The names by which moves, learners and strategies describe themselves.

/// The name of a type, without its path and its parameters.
pub(crate) fn of<T: ?Sized>() -> String {
    let path = std::any::type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or(path).to_owned()
}
