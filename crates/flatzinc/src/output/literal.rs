//! Values written as MiniZinc literals.

/// A set with gaps and more members than this is written as a union of ranges.
const MAX_LISTED_MEMBERS: u64 = 1 << 16;

pub(super) fn push_bool(out: &mut String, value: bool) {
    out.push_str(if value { "true" } else { "false" });
}

pub(super) fn push_int(out: &mut String, value: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(value));
}

pub(super) fn push_float(out: &mut String, value: f64) {
    match value {
        f64::INFINITY => out.push_str("infinity"),
        f64::NEG_INFINITY => out.push_str("-infinity"),
        // `Debug` gives the shortest exact form, and unlike `Display` always has a dot or an exponent.
        _ => out.push_str(&format!("{value:?}")),
    }
}

pub(super) fn push_range(out: &mut String, (low, high): (i64, i64)) {
    push_bound(out, low);
    out.push_str("..");
    push_bound(out, high);
}

fn push_bound(out: &mut String, bound: i64) {
    match bound {
        i64::MAX => push_float(out, f64::INFINITY),
        i64::MIN => push_float(out, f64::NEG_INFINITY),
        _ => push_int(out, bound),
    }
}

pub(super) fn push_int_set(out: &mut String, ranges: &[(i64, i64)]) {
    let size = ranges.iter().map(|&(low, high)| high.abs_diff(low).saturating_add(1)).fold(0, u64::saturating_add);
    if ranges.len() == 1 || size > MAX_LISTED_MEMBERS {
        push_joined(out, ranges.iter().copied(), " union ", push_range);
    } else {
        out.push('{');
        push_joined(out, ranges.iter().flat_map(|&(low, high)| low..=high), ",", push_int);
        out.push('}');
    }
}

pub(super) fn push_float_set(out: &mut String, ranges: &[(f64, f64)]) {
    if ranges.is_empty() {
        out.push_str("{}");
    }
    push_joined(out, ranges, " union ", |out, &(low, high)| push_joined(out, [low, high], "..", push_float));
}

fn push_joined<T>(
    out: &mut String,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    push: impl Fn(&mut String, T),
) {
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.push_str(separator);
        }
        push(out, item);
    }
}
